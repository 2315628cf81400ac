import bpy
import numpy as np
import pytest
from forms import SIGN, assert_same, clean, converted, read, solidified, text
from mathutils import Euler, Matrix
from scenes import solid_volume
from shapely import Point, box

from small_pieces.engine import PartitionError, RotatedBox
from small_pieces.engine.solids import details
from small_pieces.scene.reading import NotCoplanarError, read_outline

pytestmark = pytest.mark.usefixtures("blender")


def read_with(*objects, **options):
    return read_outline(objects, bpy.context.evaluated_depsgraph_get(), **options)


def block(size, at=(0, 0, 0), material=None):
    bpy.ops.mesh.primitive_cube_add(size=1, location=at)
    bpy.context.object.scale = size
    if material:
        bpy.context.object.data.materials.append(bpy.data.materials.new(material))
    return bpy.context.object


@pytest.mark.parametrize("kind", ["uv_sphere", "cone", "torus"])
def test_any_closed_mesh_is_a_solid(kind):
    getattr(bpy.ops.mesh, f"primitive_{kind}_add")()
    assert read(bpy.context.object).solid.volume == pytest.approx(solid_volume(bpy.context.object), rel=1e-5)


def test_the_monkeys_open_eyes_are_closed():
    bpy.ops.mesh.primitive_monkey_add()
    assert any('4 holes in "Suzanne" were closed' in warning for warning in read(bpy.context.object).warnings)


@pytest.mark.parametrize("thickness, depth", [(0.0005, 0.1), (0.02, 0.5), (0.01, 0.04), (0.01, 0.005)])
def test_a_pocket_is_never_flattened(thickness, depth):
    pocket = Point(0.5, 0.1).buffer(0.003, 3)
    obj, cutter = solidified(clean(), thickness), solidified(clean(pocket), 0.05)
    cutter.location.z = 0.05 - depth * thickness
    obj.modifiers.new("Pocket", "BOOLEAN").object = cutter
    outline = read(obj)
    assert_same(outline.shape, SIGN)
    assert outline.warnings == ()
    assert np.unique(outline.solid.surface.vertices[:, 2]) / thickness == pytest.approx(
        [0, 1 - depth, 1], 1e-3
    )


@pytest.mark.parametrize("thickness", [0.0008, 0.02])
def test_a_bevel_is_kept(thickness):
    obj = solidified(clean(), thickness)
    obj.modifiers.new("Bevel", "BEVEL").width = thickness / 5
    assert read(obj).solid.volume == pytest.approx(solid_volume(obj), rel=1e-5)


@pytest.mark.parametrize("extrude, bevel", [(0.05, 0.005), (0, 0.0005), (0.0003, 0.0002)])
def test_bevelled_text(extrude, bevel):
    obj = text("Sign")
    flat = read(obj).shape
    obj.data.extrude, obj.data.bevel_depth = extrude, bevel
    outline = read(obj)
    assert outline.warnings == ()
    assert outline.solid.height == pytest.approx(2 * (extrude + bevel), rel=1e-3)
    assert flat.area < outline.solid.volume / outline.solid.height < flat.area + bevel * flat.length


def test_a_stepped_plate_is_not_read_from_its_edge():
    profile = solidified(clean(box(0, 0, 0.66, 0.004) | box(0, 0, 0.3, 0.008)), 0.44)
    obj = converted(profile)
    obj.data.transform(Matrix.Rotation(np.pi / 2, 4, "X"))
    for stepped in (profile, obj):
        outline = read(stepped)
        assert_same(outline.shape, box(0, 0, 0.66, 0.44))
        assert outline.solid.volume == pytest.approx(0.44 * 0.004 * 0.96, rel=1e-5)


def test_a_taper_lies_on_its_wide_side():
    bpy.ops.mesh.primitive_cone_add(radius1=0.99, radius2=1, depth=0.02)
    assert read(bpy.context.object).solid.lying == "It lies on its +Z side, with -Z up."
    assert read_with(bpy.context.object, up="z").solid.lying == "It lies on its -Z side, with +Z up."


def test_a_plate_stood_on_edge_is_still_a_plate():
    outline = read_with(block((0.6, 0.4, 0.01)), up="y")
    assert outline.solid is None
    assert (*outline.shape.bounds[2:], outline.thickness) == pytest.approx((0.6, 0.01, 0.4))


@pytest.mark.parametrize("turn", [(0, 0, 0), (np.pi / 2, 0, 0), (0.5, -0.3, 0.2)])
@pytest.mark.parametrize("sunk", [0, 0.002, -0.00003])
def test_letters_on_a_board_are_one_body_and_each_a_detail(turn, sunk):
    board, letters = block((1, 0.3, 0.006), (0.4, 0.05, -0.003)), text("B O 8")
    letters.data.size, letters.data.extrude, letters.location.z = 0.2, 0.002, 0.002 - sunk
    area = read(letters).shape.area
    bpy.context.view_layer.update()
    for obj in (board, letters):
        obj.matrix_world = Matrix.Translation((3, 2, 1)) @ Euler(turn).to_matrix().to_4x4() @ obj.matrix_world
    outline = read(letters, board)
    assert outline.warnings == ()
    assert len(outline.solid.surface.connected()) == 1
    assert outline.solid.volume == pytest.approx(0.3 * 0.006 + area * (0.004 - sunk), rel=1e-3)
    assert len(details(outline.solid, RotatedBox(0.25, 0.21))) == 3
    corner = board.matrix_world @ board.data.vertices[0].co
    assert outline.frame.origin == pytest.approx(corner, abs=1e-5)


def test_an_inlay_keeps_its_material():
    plate, inlay = block((1, 0.3, 0.01), material="White"), block((0.1, 0.1, 0.002), (0, 0, 0.004), "Red")
    inlay.data.materials[0].diffuse_color = (1, 0, 0, 1)
    solid = read(plate, inlay).solid
    assert [(material.name, material.colour) for material in solid.materials][1] == ("Red", "#ff0000")
    assert [body.volume for body in solid.bodies.values()] == pytest.approx([0.003 - 2e-5, 2e-5], rel=1e-4)
    assert solid.lying == "It lies on its -Z side, with +Z up."


def test_an_inlay_of_the_same_material_is_reported():
    outline = read(block((1, 0.3, 0.01)), block((0.1, 0.1, 0.002), (0, 0, 0.004)))
    assert outline.solid is None
    assert "wholly within another" in outline.warnings[0]


def test_flat_faces_of_several_materials_are_reported():
    obj = clean()
    for name in ("White", "Red"):
        obj.data.materials.append(bpy.data.materials.new(name))
    obj.data.polygons[0].material_index = 1
    assert "several materials" in read(obj).warnings[0]


def test_plates_of_different_thickness_are_one_solid():
    plates = block((0.5, 1, 0.004), (0, 0, 0.002)), block((0.5, 1, 0.006), (0.5, 0.1, 0.003))
    solid = read(*plates).solid
    assert (solid.volume, len(solid.surface.connected())) == (pytest.approx(0.005, rel=1e-5), 1)


def test_an_object_in_the_air_is_refused():
    with pytest.raises(NotCoplanarError, match="touches no other object"):
        read(block((1, 1, 0.01)), block((0.1, 0.1, 0.01), (0, 0, 0.2)))


@pytest.mark.parametrize("cuts", [10, 160])
def test_terrain_gets_a_base(cuts):
    bpy.ops.mesh.primitive_grid_add(x_subdivisions=cuts, y_subdivisions=cuts, size=1)
    obj = bpy.context.object
    points = np.array([vertex.co for vertex in obj.data.vertices])
    points[:, 2] = 0.05 * np.sin(2 * np.pi * points[:, 0]) * np.cos(2 * np.pi * points[:, 1])
    obj.data.vertices.foreach_set("co", points.ravel())
    obj.data.update()
    outline = read_with(obj, thickness=0.003)
    assert_same(outline.shape, box(0, 0, 1, 1))
    assert outline.solid.volume == pytest.approx(0.003 - points[:, 2].min(), rel=1e-4)


def test_a_solid_in_edit_mode_is_refused():
    bpy.ops.mesh.primitive_cone_add(enter_editmode=True)
    with pytest.raises(PartitionError, match="leave Edit Mode"):
        read(bpy.context.object)
