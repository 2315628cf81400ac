import numpy as np
import pytest
import shapely
from scenes import ELL, add, cut, outline, record, select, snapshot, world_points

from small_pieces.scene.results.records import FORMAT_VERSION, sources_of

pytestmark = pytest.mark.usefixtures("blender")

EDITS = {
    "vertex": lambda piece: setattr(piece.data.vertices[0].co, "x", 0.5),
    "modifier": lambda piece: piece.modifiers.new("Bevel", "BEVEL"),
    "move": lambda piece: setattr(piece.location, "z", 1),
    "material": lambda piece: piece.data.materials.clear(),
}


def test_remove_brings_back_the_scene_as_it_was(blender):
    add()
    before = snapshot()
    cut()
    cut(width=0.4)
    blender.ops.small_pieces.lay_out()
    blender.ops.small_pieces.remove()
    assert snapshot() == before


def test_running_again_replaces_the_pieces(blender):
    add()
    pieces = cut()
    record(pieces[0]).explode, pieces[1].name = 0.5, "Renamed"
    select(pieces[2])
    assert [piece.name for piece in cut(width=0.44)] == ["Panel 01", "Panel 02"]
    assert (len(blender.data.objects), len(blender.data.meshes), len(blender.data.collections)) == (3, 3, 1)


@pytest.mark.parametrize("edit", EDITS)
def test_an_edited_piece_is_not_deleted_without_asking(blender, edit):
    add()
    EDITS[edit](cut()[2])
    before = snapshot()
    for operator in (cut, blender.ops.small_pieces.remove):
        with pytest.raises(RuntimeError, match='"Panel 03" has been edited'):
            operator()
    assert snapshot() == before


@pytest.mark.parametrize(("answer", "left"), [("KEEP", 1), ("DELETE", 0)])
def test_the_answer_about_edited_pieces_is_followed(blender, answer, left):
    add()
    EDITS["modifier"](cut()[2])
    assert [piece.name for piece in cut(edited=answer)] == [f"Panel 0{number}" for number in range(1, 7)]
    blender.ops.small_pieces.remove()
    assert sum(bool(obj.modifiers) for obj in blender.data.objects) == len(blender.data.objects) - 1 == left


def test_explode_opens_the_seams_and_closes_them_again():
    add(ELL)
    pieces = cut()
    before = [world_points(piece).tolist() for piece in pieces]
    record(pieces[0]).explode = 0.5
    assert min(outline(pieces[0]).distance(outline(other)) for other in pieces[1:]) > 0.001
    record(pieces[0]).explode = 0
    assert [world_points(piece).tolist() for piece in pieces] == before


# The strip lies askew and fits only diagonally, so that a turn the wrong way takes it off its bed.
@pytest.mark.parametrize(
    "shape", [ELL, shapely.LineString([(0, 0), (0.5, 0.35)]).buffer(0.01, cap_style="flat")]
)
def test_each_piece_is_laid_flat_on_a_bed_of_its_own_and_put_back(blender, shape):
    add(shape).rotation_euler = (1.2, 0.3, 0.5)
    pieces = cut(bound="ROTATED_BOX", width=0.3, height=0.15, thickness=0.004)
    before = snapshot(), [world_points(piece).tolist() for piece in pieces]
    blender.ops.small_pieces.lay_out()
    beds = record(pieces[0]).beds
    lines = [shapely.LineString(world_points(beds)[list(edge.vertices), :2]) for edge in beds.data.edges]
    rooms = [bed.buffer(1e-6) for bed in shapely.polygonize(lines).geoms]
    assert [sum(room.contains(outline(piece)) for piece in pieces) for room in rooms] == [1] * len(pieces)
    heights = np.concatenate([world_points(piece)[:, 2] for piece in pieces])
    assert np.ptp(heights) == pytest.approx(0.004, abs=1e-6)
    blender.ops.small_pieces.lay_out()
    assert (snapshot(), [world_points(piece).tolist() for piece in pieces]) == before


def test_select_takes_all_the_pieces_of_one_shape(blender):
    add(ELL, "Other")
    cut()
    add()
    pieces = cut()
    select(pieces[3])
    blender.ops.small_pieces.select()
    assert set(blender.context.selected_objects) == set(pieces)


def test_settings_and_links_survive_renaming_saving_and_reopening(blender, tmp_path):
    source = add()
    blender.context.scene.small_pieces.width = 0.3
    cut()[0].small_pieces.cut.name, source.name = "Mine", "Door"
    blender.ops.wm.save_as_mainfile(filepath=str(tmp_path / "door.blend"))
    blender.ops.wm.read_homefile(use_empty=True, use_factory_startup=True)
    blender.ops.wm.open_mainfile(filepath=str(tmp_path / "door.blend"))
    settings, collection = blender.context.scene.small_pieces, blender.data.collections["Mine"]
    assert settings.width == pytest.approx(0.3)
    assert settings.version == collection.small_pieces.version == FORMAT_VERSION
    assert sources_of(collection) == [blender.data.objects["Door"]]
    assert [piece.name for piece in cut(width=0.44)] == ["Door 01", "Door 02"]
    assert len(blender.data.objects) == 3


def test_a_cut_from_a_newer_version_is_not_misread():
    add()
    record(cut()[0]).version = FORMAT_VERSION + 1
    with pytest.raises(RuntimeError, match="newer Small Pieces"):
        cut()


def test_undo_takes_the_cut_back(blender):
    add()
    blender.ops.ed.undo_push()
    before = snapshot()[:2]
    blender.ops.small_pieces.partition("EXEC_DEFAULT", True, effort="DRAFT")
    blender.ops.ed.undo()
    assert snapshot()[:2] == before
