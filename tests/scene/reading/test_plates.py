import bpy
import numpy as np
import pytest
from forms import (
    HOLE,
    OUTER,
    SIGN,
    assert_reads_as_sign,
    assert_same,
    clean,
    converted,
    curve,
    mesh,
    read,
    solidified,
    soup,
    text,
)
from mathutils import Euler, Matrix
from shapely import box

from small_pieces.engine import PartitionError
from small_pieces.engine.formats.reading.meshes import read_solid

pytestmark = pytest.mark.usefixtures("blender")


def faces_of(obj):
    data = converted(obj).data
    return [np.array([data.vertices[index].co for index in face.vertices]) for face in data.polygons]


@pytest.mark.parametrize("thickness", [1e-4, 0.004, 0.9])
def test_solidify(thickness):
    outline = assert_reads_as_sign(solidified(clean(), thickness), thickness=thickness)
    assert outline.frame.origin[2] == pytest.approx(-thickness)


def test_thickness_is_in_world_units():
    obj = solidified(clean())
    obj.scale.z = -2
    assert assert_reads_as_sign(obj, thickness=0.008).frame.origin[2] == pytest.approx(0, abs=1e-8)


@pytest.mark.parametrize("turn", [(0, 0, 0), (np.pi / 2, 0, 0), (0.5, -0.3, 0.2)])
@pytest.mark.parametrize("ascii_format", [False, True])
def test_imported_stl(turn, ascii_format, tmp_path):
    obj = solidified(clean())
    obj.rotation_euler = turn
    bpy.ops.wm.stl_export(filepath=str(tmp_path / "sign.stl"), ascii_format=ascii_format)
    bpy.ops.wm.stl_import(filepath=str(tmp_path / "sign.stl"))
    assert_reads_as_sign(bpy.context.object, thickness=0.004)


def test_a_plate_far_away():
    obj = converted(solidified(clean()))
    obj.data.transform(Matrix.Translation((1000, 500, 3)) @ Euler((0.5, -0.3, 0.2)).to_matrix().to_4x4())
    assert_reads_as_sign(obj, thickness=0.004, warning="far from the origin", within=2e-4)


def test_unmerged_faces_with_mixed_normals():
    faces = [face[:: (-1) ** index] for index, face in enumerate(faces_of(solidified(clean())))]
    assert_reads_as_sign(soup(faces), thickness=0.004)


def test_loop_cuts_in_the_sides():
    obj = solidified(clean())
    obj.modifiers.new("Cuts", "SUBSURF").subdivision_type = "SIMPLE"
    assert_reads_as_sign(obj, thickness=0.004)


def test_a_box_is_read_through_its_thinnest_side():
    bpy.ops.mesh.primitive_cube_add(size=1, scale=(0.66, 0.01, 0.44))
    outline = read(bpy.context.object)
    assert_same(outline.shape, box(0, 0, 0.66, 0.44))
    assert outline.thickness == pytest.approx(0.01)


@pytest.mark.parametrize("options", [{}, {"filled": False}, {"dimensions": "3D"}])
def test_extruded_curve(options):
    obj = curve(OUTER, HOLE, **options)
    obj.data.extrude, obj.data.twist_mode = 0.002, "Z_UP"
    assert assert_reads_as_sign(obj, thickness=0.004).frame.origin[2] == pytest.approx(-0.002)


def test_solidified_curve():
    assert_reads_as_sign(solidified(curve(OUTER, HOLE)), thickness=0.004)


@pytest.mark.parametrize("as_mesh", [False, True])
def test_extruded_text(as_mesh):
    obj = text("Bad 8")
    twin = read(converted(obj)).shape
    obj.data.extrude = 0.05
    outline = read(converted(obj) if as_mesh else obj)
    assert_same(outline.shape, twin)
    assert outline.thickness == pytest.approx(0.1)


def test_a_plate_open_on_one_side_is_reported():
    faces = [face for face in faces_of(solidified(clean())) if face[:, 2].min() < -0.001]
    assert_reads_as_sign(soup(faces), thickness=0.004, warning="hole in")


def test_two_sheets_are_no_plate():
    square = np.array([(0, 0, 0), (1, 0, 0), (1, 1, 0), (0, 1, 0)])
    with pytest.raises(PartitionError, match="not flat"):
        read(soup([square, np.add(square, (0, 0, 0.1))]))


def test_a_folded_sheet_is_refused():
    vertices = [(0, 0, 0), (1, 0, 0), (1, 1, 0), (0, 1, 0), (1, 0, 1), (1, 1, 1)]
    with pytest.raises(PartitionError, match="not flat"):
        read(mesh(vertices, [(0, 1, 2, 3), (1, 4, 5, 2)]))


def test_plates_side_by_side():
    halves = [solidified(clean(SIGN & half)) for half in (box(0, 0, 0.2, 1), box(0.2, 0, 1, 1))]
    assert_reads_as_sign(*halves, thickness=0.004)


@pytest.mark.parametrize("degrees, is_plate", [(0.05, True), (0.5, False)])
def test_a_leaning_side_is_judged_as_in_a_file(degrees, is_plate, tmp_path):
    obj = converted(solidified(clean(box(0, 0, 0.3, 0.2)), 0.02))
    obj.data.transform(Matrix.Shear("XY", 4, (np.tan(np.radians(degrees)), 0)))
    bpy.ops.wm.stl_export(filepath=str(tmp_path / "leaning.stl"), export_selected_objects=False)
    assert (read(obj).solid is None, read_solid(tmp_path / "leaning.stl").solid is None) == (is_plate,) * 2


def test_a_plate_in_edit_mode():
    obj = converted(solidified(clean()))
    bpy.context.view_layer.objects.active = obj
    bpy.ops.object.mode_set(mode="EDIT")
    bpy.ops.mesh.select_all(action="SELECT")
    assert_reads_as_sign(obj, thickness=0.004)
