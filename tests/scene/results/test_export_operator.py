import math

import numpy as np
import pytest
import readers
import trimesh

# A right trapezium in millimetres. It has no mirror image among its turns.
CORNERS = np.array([(0, 0, 0), (400, 0, 0), (400, 100, 0), (0, 150, 0)])
AREA = 50_000


def cut(bpy, unit=0.001, rotation=(0, 0, 0), name="Sign", thickness=4, **options):
    """Two pieces, selected. `unit` is a millimetre in Blender units."""
    mesh = bpy.data.meshes.new(name)
    mesh.from_pydata((CORNERS * unit).tolist(), [], [range(4)])
    source = bpy.data.objects.new(name, mesh)
    source.rotation_euler, source.location = rotation, (1, 2, 3)
    bpy.context.collection.objects.link(source)
    bpy.ops.object.select_all(action="DESELECT")
    source.select_set(True)
    bpy.context.view_layer.objects.active = source
    sizes = {"width": 250 * unit, "height": 210 * unit, "thickness": thickness * unit}
    bpy.ops.small_pieces.partition(bound="ALIGNED_BOX", effort="DRAFT", **sizes, **options)
    return sorted(bpy.context.selected_objects, key=lambda piece: piece.name)


def export(bpy, folder, file_format="STL", **options):
    assert bpy.ops.small_pieces.export(directory=str(folder), format=file_format, **options) == {"FINISHED"}


def bodies(bpy, folder):
    export(bpy, folder)
    return [trimesh.load_mesh(path) for path in sorted(folder.glob("*.stl"))]


def assert_as_cut(found, thickness=4):
    assert len(found) == 2 and all(body.is_volume for body in found)
    assert sum(body.volume for body in found) == pytest.approx(thickness * AREA, rel=1e-5)
    assert found[0].extents[1:] == pytest.approx((150, thickness), abs=1e-3)
    for body in found:
        assert (body.bounds[0] > -1e-4).all() and (body.bounds[1] < (250.0001, 210.0001, 99)).all()
        assert (body.center_mass[:2] < body.bounds.mean(axis=0)[:2]).all()  # heavy at the lower left


@pytest.mark.parametrize("unit_scale", [1, 0.001, 0.0254])
def test_files_are_in_millimetres_at_any_unit_scale(blender, tmp_path, unit_scale):
    blender.context.scene.unit_settings.scale_length = unit_scale
    cut(blender, unit=0.001 / unit_scale)
    assert_as_cut(bodies(blender, tmp_path))


@pytest.mark.parametrize("rotation", [(math.pi / 2, 0, 0), (0.4, 0.3, 1), (math.pi, 0, 0)], ids=str)
def test_pieces_lie_flat_also_with_their_transforms_applied(blender, tmp_path, rotation):
    cut(blender, rotation=rotation)
    before = bodies(blender, tmp_path / "before")
    blender.ops.object.transform_apply()
    after = bodies(blender, tmp_path / "after")
    for one, other in zip(before, after, strict=True):
        assert one.is_volume and one.extents[2] == pytest.approx(4, abs=1e-3)
        assert other.vertices == pytest.approx(one.vertices, abs=2e-3)


def test_moving_exploding_and_laying_out_change_nothing(blender, tmp_path):
    first, _ = cut(blender)
    export(blender, tmp_path / "before", "SVG")
    first.location.x += 1
    first.small_pieces.cut.small_pieces.explode = 0.5
    blender.ops.small_pieces.lay_out()
    export(blender, tmp_path / "after", "SVG")
    for path in (tmp_path / "before").iterdir():
        assert path.read_bytes() == (tmp_path / "after" / path.name).read_bytes()


def test_a_flat_piece_needs_a_thickness_and_a_modifier_gives_one(blender, tmp_path):
    pieces = cut(blender, thickness=0)
    with pytest.raises(RuntimeError, match=r'STL needs a thickness.*"Sign 01"'):
        export(blender, tmp_path)
    assert not list(tmp_path.iterdir())
    for piece in pieces:
        piece.modifiers.new("Plate", "SOLIDIFY").thickness = 0.003
    assert_as_cut(bodies(blender, tmp_path), thickness=3)


def test_a_hole_drilled_later_is_in_every_format(blender, tmp_path):
    first, _ = cut(blender, labels=True)
    blender.ops.mesh.primitive_cube_add(size=0.02, location=first.location)
    first.modifiers.new("Hole", "BOOLEAN").object = blender.context.object
    first.select_set(True)
    (body,) = bodies(blender, tmp_path)
    assert body.is_volume and body.euler_number == 0
    for suffix in ("svg", "dxf"):
        export(blender, tmp_path, suffix.upper())
        path = tmp_path / f"Sign-01.{suffix}"
        (hole,) = readers.cut_shape(path).interiors
        assert hole.length == pytest.approx(80, rel=1e-4) and readers.LAYERS[suffix](path)["labels"]


def test_edits_count_while_still_in_edit_mode(blender, tmp_path):
    cut(blender)
    blender.ops.object.mode_set(mode="EDIT")
    blender.ops.mesh.select_all(action="SELECT")
    blender.ops.transform.resize(value=(1, 1, 2))
    assert_as_cut(bodies(blender, tmp_path), thickness=8)
    assert blender.context.mode == "EDIT_MESH"


def test_mirrored_pieces_are_mirrored_and_not_inside_out(blender, tmp_path):
    for piece in cut(blender):
        piece.scale.x = -1
    for body in bodies(blender, tmp_path):
        assert body.is_volume and np.prod((body.center_mass - body.bounds.mean(axis=0))[:2]) < 0


def test_edits_that_spoil_a_piece_are_reported(blender, tmp_path, capfd):
    first, second = cut(blender)
    first.scale = (2, 2, 2)
    second.data.polygons[0].flip()
    second.data.update()
    assert bodies(blender, tmp_path)[0].extents[1:] == pytest.approx((300, 8), abs=1e-3)
    said = "".join(capfd.readouterr())
    assert 'too small for "Sign 01"' in said and '"Sign 02" is not watertight' in said


def test_jointed_and_labelled_pieces_of_two_shapes_export_together(blender, tmp_path):
    pieces = cut(blender, joint="PUZZLE", labels=True) + cut(blender, name="sign", joint="DOVETAIL")
    for piece in pieces:
        piece.select_set(True)
    pieces[1].name = "SIGN/01"
    export(blender, tmp_path, "THREE_MF")
    names = [name for path in tmp_path.glob("*.3mf") for name, *_ in readers.three_mf_objects(path)]
    assert sorted(names) == sorted(piece.name for piece in pieces)
    assert [body.is_volume for body in bodies(blender, tmp_path)] == [True] * 4
    assert len({path.name.casefold() for path in tmp_path.iterdir()}) == 10


def test_no_call_remembers_an_earlier_one(blender, tmp_path):
    cut(blender)
    export(blender, tmp_path, "DXF", kerf=0.001, overwrite=True)
    with pytest.raises(RuntimeError, match="already exist"):
        export(blender, tmp_path, "DXF")
    export(blender, tmp_path, "SVG")
    with_kerf, plain = (readers.cut_shape(tmp_path / f"Sign-01.{suffix}") for suffix in ("dxf", "svg"))
    assert with_kerf.area - plain.area == pytest.approx(plain.length / 2 + 1, abs=0.3)


def test_a_missing_selection_or_folder_is_named(blender, tmp_path):
    with pytest.raises(RuntimeError, match="No piece is selected"):
        export(blender, tmp_path)
    cut(blender)
    for folder, cause in (("", "No folder"), ("//out", "not saved")):
        with pytest.raises(RuntimeError, match=cause):
            export(blender, folder)
