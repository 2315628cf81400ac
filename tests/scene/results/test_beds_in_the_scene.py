"""What Lay Out shows is what export writes, on the machine's own bed."""

import numpy as np
import pytest
import shapely
import trimesh
from scenes import ELL, PANEL, add, cut, outline, record, select, snapshot, world_points

pytestmark = pytest.mark.usefixtures("blender")

STRIP = shapely.LineString([(0, 0), (1.2, 0.7)]).buffer(0.01, cap_style="flat")


def shadow(path):
    faces = shapely.polygons(trimesh.load(path).triangles[:, :, :2])
    return shapely.union_all(faces[shapely.area(faces) > 1e-9])


def shown_beds(blender, piece):
    """What lies on each bed of the scene, in millimetres from its front left corner."""
    beds = record(piece).beds
    lines = [shapely.LineString(world_points(beds)[list(edge.vertices), :2]) for edge in beds.data.edges]
    rooms = sorted(
        shapely.polygonize(lines).geoms, key=lambda room: (-round(room.bounds[1], 3), room.bounds[0])
    )
    outlines = [outline(obj) for obj in blender.data.objects if obj.small_pieces.cut]
    held = [shapely.union_all([o for o in outlines if room.buffer(1e-6).covers(o)]) for room in rooms]
    assert sum(shapely.area(held)) == pytest.approx(sum(shapely.area(outlines)))
    return [
        shapely.transform(shape, lambda points, room=room: 1000 * (points - room.bounds[:2]))
        for shape, room in zip(held, rooms, strict=True)
    ]


def assert_written_as_shown(blender, piece, folder, **arguments):
    blender.ops.small_pieces.export(directory=str(folder), format="STL", **arguments)
    written = [shadow(path) for path in sorted(folder.glob("*.stl"))]
    for file, bed in zip(written, shown_beds(blender, piece), strict=True):
        assert (file ^ bed).area < 1e-4 * bed.area


@pytest.mark.parametrize("joint", ["NONE", "DOVETAIL", "KEY"])
def test_nested_beds_are_exported_as_they_are_shown(blender, tmp_path, joint):
    add(STRIP).rotation_euler = (1.2, 0.3, 0.5)
    pieces = cut(bound="ROTATED_BOX", thickness=0.003, nest=True, joint=joint)
    before = snapshot(), [world_points(piece).tolist() for piece in pieces]
    blender.ops.small_pieces.lay_out()
    beds = len(shown_beds(blender, pieces[0]))
    assert beds < len(pieces) and f"{beds} bed" in record(pieces[0]).summary
    assert_written_as_shown(blender, pieces[0], tmp_path, nest=True)
    blender.ops.small_pieces.lay_out()
    assert (snapshot(), [world_points(piece).tolist() for piece in pieces]) == before


def test_single_pieces_are_exported_as_they_are_shown(blender, tmp_path):
    add(ELL)
    pieces = cut(bound="ROTATED_BOX", thickness=0.003, margin=0.005)
    blender.ops.small_pieces.lay_out()
    assert_written_as_shown(blender, pieces[0], tmp_path)
    assert all(
        shapely.box(5, 5, 245, 205).buffer(1e-3).covers(shadow(path)) for path in tmp_path.glob("*.stl")
    )


def test_a_piece_slid_on_its_bed_is_exported_there_unless_it_collides(blender, tmp_path):
    select(add(shapely.box(0, 0, 0.05, 0.04), "A"), add(shapely.box(0.1, 0, 0.15, 0.04), "B"))
    pieces = cut(bound="ROTATED_BOX", thickness=0.003, nest=True)
    blender.ops.small_pieces.lay_out()
    middles = [world_points(obj).mean(axis=0) for obj in (record(pieces[0]).beds, *pieces)]
    pieces[0].location.xy = np.array(pieces[0].location.xy) + (middles[0] - middles[1] + 0.05)[:2]
    pieces[0].rotation_euler.z = 0.3
    assert_written_as_shown(blender, pieces[0], tmp_path / "moved", nest=True)
    pieces[0].location.x += 0.06
    with pytest.raises(RuntimeError, match="cannot be made as they are laid out"):
        blender.ops.small_pieces.export(directory=str(tmp_path / "off"), format="STL", nest=True)
    assert not (tmp_path / "off").exists()


def test_calls_that_do_not_ask_get_a_file_a_piece_and_others_nest_at_export(blender, tmp_path):
    add(STRIP)
    pieces = cut(thickness=0.003, bound="ROTATED_BOX")
    for name, arguments in {"apart": {}, "nested": {"nest": True}}.items():
        blender.ops.small_pieces.export(directory=str(tmp_path / name), format="STL", **arguments)
    counts = [len(list((tmp_path / name).glob("*.stl"))) for name in ("apart", "nested")]
    assert counts[0] == len(pieces) > counts[1] and "bed" not in record(pieces[0]).summary


def test_pieces_that_fill_their_beds_exactly_can_be_nested(blender, tmp_path):
    add(PANEL).location = (3, 1, 0)
    pieces = cut(thickness=0.003)
    blender.ops.small_pieces.lay_out(nest=True)
    blender.ops.small_pieces.export(directory=str(tmp_path), format="STL", nest=True)
    assert len(list(tmp_path.glob("*.stl"))) == len(pieces) == 6


@pytest.mark.parametrize("nest", [False, True])
def test_the_excluded_corner_stays_free(blender, tmp_path, nest):
    add(ELL)
    blender.ops.small_pieces.use_machine(name="Bambu Lab P1, X1")
    blender.ops.small_pieces.partition(use_sidebar=True, effort="DRAFT", thickness=0.003)
    blender.ops.small_pieces.export(directory=str(tmp_path), format="STL", nest=nest)
    bed = (shapely.box(0, 0, 256, 256) - shapely.box(0, 0, 18, 28)).buffer(1e-3)
    hulls = [part.convex_hull for path in tmp_path.glob("*.stl") for part in shapely.get_parts(shadow(path))]
    assert len(hulls) == len(blender.context.selected_objects) and all(map(bed.covers, hulls))


def test_keys_lie_in_their_sockets_and_are_exported_with_their_quantity(blender, tmp_path):
    add(ELL)
    before = snapshot()
    pieces = cut(bound="ROTATED_BOX", joint="KEY", thickness=0.003)
    keys = [obj for obj in blender.data.objects if obj.small_pieces.is_key]
    whole = shapely.union_all([outline(piece) for piece in pieces])
    assert keys and all(0.00005 < outline(key).distance(whole) < 0.00021 for key in keys)
    blender.ops.small_pieces.export(directory=str(tmp_path), format="STL")
    assert sum(int(path.stem.rpartition("x")[2]) for path in tmp_path.glob("*key*.stl")) == len(keys)
    blender.ops.small_pieces.remove()
    assert snapshot() == before


def test_a_router_bit_gets_relief_at_the_joints(blender, tmp_path):
    add(shapely.box(0, 0, 0.4, 0.2))
    cut(joint="DOVETAIL", joint_size=0.015)
    for name, bit in {"plain": 0, "relieved": 0.003}.items():
        blender.ops.small_pieces.export(directory=str(tmp_path / name), format="SVG", bit=bit)
    plain, relieved = (
        (tmp_path / name / "Panel-01.svg").read_text().count("L") for name in ("plain", "relieved")
    )
    assert relieved > plain + 10


def test_the_fit_test_is_exported(blender, tmp_path):
    blender.ops.small_pieces.fit_test(directory=str(tmp_path), joint="PUZZLE", clearance=0.0003)
    (file,) = tmp_path.glob("*.stl")
    assert len(shapely.get_parts(shadow(file))) == 10 and "0.3" in next(tmp_path.glob("*.csv")).read_text()
