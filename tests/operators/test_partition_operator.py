import math

import pytest
import shapely
from checker import faults
from scenes import ELL, PANEL, add, cut, outline, record, select, solid_volume, world_points

from small_pieces import engine

FLOAT32 = 2e-6
CLIPPED_BED = shapely.Polygon([(2, 2), (2.4, 2), (2.4, 2.2), (2.3, 2.3), (2, 2.3)])
RULES = [
    ({"bound": "ALIGNED_BOX", "width": 0.3, "height": 0.2}, engine.AlignedBox(0.3, 0.2)),
    ({"bound": "ROTATED_BOX", "width": 0.25, "height": 0.21}, engine.RotatedBox(0.25, 0.21)),
    ({"bound": "DISK", "diameter": 0.26}, engine.Disk(0.13)),
    ({"bound": "STRAIGHT_DIAMETER", "diameter": 0.3}, engine.StraightDiameter(0.3)),
    ({"bound": "GEODESIC_DIAMETER", "diameter": 0.33}, engine.GeodesicDiameter(0.33)),
    ({"bound": "PERIMETER", "perimeter": 0.9}, engine.Perimeter(0.9)),
]

pytestmark = pytest.mark.usefixtures("blender")


@pytest.mark.parametrize(("arguments", "bound"), RULES, ids=[rule[0]["bound"] for rule in RULES])
def test_pieces_tile_the_shape_and_fit(arguments, bound):
    add(ELL)
    assert not faults(ELL, [outline(piece) for piece in cut(**arguments)], bound, FLOAT32)


def test_the_paper_method_gives_valid_pieces_and_more_of_them():
    add(ELL)
    fewest = len(cut())
    pieces = cut(method="PAPER")
    assert not faults(ELL, [outline(piece) for piece in pieces], engine.AlignedBox(0.22), FLOAT32)
    assert len(pieces) > fewest


def test_pieces_are_named_numbered_and_selected_and_the_source_is_hidden(blender):
    source = add()
    pieces = cut()
    assert [piece.name for piece in pieces] == [f"Panel 0{number}" for number in range(1, 7)]
    assert set(blender.data.collections["Panel pieces"].objects) == set(pieces)
    assert blender.context.object == pieces[0]
    assert source.hide_get() and source.hide_render and len(source.data.vertices) == 4
    assert record(pieces[0]).summary == "6 pieces (optimal)"


def test_neighbours_differ_in_colour():
    add(ELL)
    pieces = cut()
    touching = [
        (a, b)
        for a in pieces
        for b in pieces
        if a != b and (outline(a).buffer(1e-5) & outline(b)).area > 1e-8
    ]
    assert touching
    assert all(a.active_material.diffuse_color[:] != b.active_material.diffuse_color[:] for a, b in touching)


def test_flat_pieces_face_one_way_and_solidify_cleanly():
    add(ELL)
    for piece in cut():
        assert all(face.normal.z > 0.999 for face in piece.data.polygons)
        piece.modifiers.new("Solidify", "SOLIDIFY").thickness = 0.004
        assert solid_volume(piece) == pytest.approx(outline(piece).area * 0.004, rel=1e-4)


def test_a_thickness_makes_watertight_solids():
    add(ELL)
    assert sum(solid_volume(piece) for piece in cut(thickness=0.005)) == pytest.approx(ELL.area * 0.005, 1e-5)


def test_a_plate_keeps_its_thickness_and_place_unless_told_otherwise():
    add().modifiers.new("Solidify", "SOLIDIFY").thickness = 0.004
    heights = world_points(cut()[0])[:, 2]
    assert (heights.min(), heights.max()) == pytest.approx((-0.004, 0), abs=1e-7)
    assert solid_volume(cut(thickness=0.01)[0]) == pytest.approx(0.22 * 0.22 * 0.01, rel=1e-4)


@pytest.mark.parametrize("rotation", [(0.4, -0.7, 1.1), (math.pi / 2, 0, 0), (0, math.pi / 2, 0.3)])
def test_pieces_lie_where_a_transformed_shape_does(rotation):
    source = add(ELL)
    source.location, source.rotation_euler, source.scale = (0.3, -0.2, 0.1), rotation, (-1.2, 0.8, 1)
    pieces = cut()
    assert not faults(ELL, [outline(piece, source.matrix_world) for piece in pieces], None, FLOAT32)


@pytest.mark.parametrize("location", [(0, 0, 0), (1000, -1000, 3)])
@pytest.mark.parametrize(("unit", "bed"), [(1, 0.22), (0.001, 220), (0.0254, 220 / 25.4)])
def test_an_exact_fit_survives_float32(blender, unit, bed, location):
    blender.context.scene.unit_settings.scale_length = unit
    add(shapely.box(0, 0, 3 * bed, 2 * bed)).location = location
    pieces = cut(width=bed)
    assert len(pieces) == 6
    assert max(max(piece.dimensions) for piece in pieces) <= bed * (1 + FLOAT32)


@pytest.mark.parametrize(("system", "scale", "size"), [("METRIC", 0.001, 1000), ("NONE", 0.5, 1)])
def test_the_default_bed_is_in_millimetres_at_any_unit_scale(blender, system, scale, size):
    units = blender.context.scene.unit_settings
    units.system, units.scale_length = system, scale
    add(shapely.box(0, 0, 0.5 * size, 0.42 * size))
    assert len(cut(bound="ROTATED_BOX")) == 4


def test_the_margin_comes_off_each_side_of_the_bed():
    add()
    assert len(cut(width=0.23, margin=0.005)) == 6
    assert not faults(PANEL, list(map(outline, cut(margin=0.01))), engine.AlignedBox(0.2), FLOAT32)


def test_a_call_does_not_depend_on_an_earlier_one(blender):
    def made(pieces):
        return [world_points(piece).tolist() for piece in pieces]

    add(ELL)
    first = made(cut(bound="ROTATED_BOX"))
    cut(width=0.4, height=0.1, margin=0.01, thickness=0.004, joint="PUZZLE", labels=True, seed=3)
    blender.context.scene.small_pieces.width = 0.1
    assert made(cut(bound="ROTATED_BOX")) == first


def test_the_sidebar_s_settings_are_used_when_asked_for(blender):
    add()
    settings = blender.context.scene.small_pieces
    settings.width, settings.height, settings.thickness = 0.33, 0.44, 0.002
    pieces = cut(bound="ALIGNED_BOX", use_sidebar=True)
    assert [tuple(piece.dimensions) for piece in pieces] == [pytest.approx((0.33, 0.44, 0.002), 1e-5)] * 2


@pytest.mark.parametrize("method", ["FEWEST", "PAPER"])
@pytest.mark.parametrize(
    ("arguments", "shares"), [({"parts": 3}, [1, 1, 1]), ({"areas": "1, 1, 2"}, [1, 1, 2])]
)
def test_the_area_rule(method, arguments, shares):
    add(ELL)
    areas = sorted(outline(piece).area for piece in cut(bound="AREA", method=method, **arguments))
    assert areas == pytest.approx([ELL.area * share / sum(shares) for share in shares], rel=1e-4)


def test_an_object_can_be_the_bed(blender):
    bed, shape = add(CLIPPED_BED, "Bed"), add(ELL)
    select(shape, bed)
    pieces = cut(bound="OBJECT", bed_object="Bed")
    assert not faults(ELL, list(map(outline, pieces)), engine.ConvexBed(CLIPPED_BED), 10 * FLOAT32)
    assert bed.visible_get()


def test_a_piece_count_gives_the_smallest_pieces_and_says_if_they_do_not_fit():
    add()
    pieces = cut(count=6, width=0.44)
    assert [max(piece.dimensions) for piece in pieces] == pytest.approx([0.22] * 6, rel=1e-3)
    assert "50%" in record(pieces[0]).summary and not record(pieces[0]).warnings
    assert "too large for the bed" in record(cut(count=2)[0]).warnings


@pytest.mark.parametrize("joint", ["DOVETAIL", "PUZZLE"])
def test_jointed_and_labelled_pieces_fit_the_bed_with_their_tabs(joint):
    plate = shapely.box(0, 0, 0.512, 0.324)
    add(plate)
    pieces = cut(width=0.256, joint=joint, thickness=0.004, labels=True)
    outlines = list(map(outline, pieces))
    assert max(max(piece.dimensions) for piece in pieces) <= 0.256 * (1 + FLOAT32)
    assert all(shape.convex_hull.area > 1.001 * shape.area for shape in outlines)
    assert min(outlines[0].distance(other) for other in outlines[1:]) == pytest.approx(0.0002, rel=0.02)
    for piece, shape in zip(pieces, outlines, strict=True):
        assert 1e-9 < shape.area * 0.004 - solid_volume(piece) < 1e-7


def test_edit_mode_cuts_the_selected_faces_and_keeps_cuts_of_other_faces(blender):
    blender.ops.mesh.primitive_cube_add(size=0.44)
    cube = blender.context.object
    for side in (0, 5, 5):
        cube.hide_set(False)
        select(cube)
        blender.ops.object.mode_set(mode="EDIT")
        blender.ops.mesh.select_all(action="DESELECT")
        blender.ops.object.mode_set(mode="OBJECT")
        cube.data.polygons[side].select = True
        blender.ops.object.mode_set(mode="EDIT")
        pieces = cut()
        assert len(pieces) == 4 and blender.context.mode == "OBJECT"
    assert world_points(pieces[0])[:, 2] == pytest.approx(0.22)
    assert len(blender.data.collections) == 2
    assert len(cut(width=0.44)) == 1


@pytest.mark.parametrize("kind", ["text", "curve", "meshes"])
def test_other_edit_modes(blender, kind):
    if kind == "text":
        blender.ops.object.text_add()
        blender.context.object.data.size = 0.1
    elif kind == "curve":
        blender.ops.curve.primitive_bezier_circle_add(radius=0.1)
    else:
        select(add(shapely.box(0, 0, 0.1, 0.1), "A"), add(shapely.box(0.1, 0, 0.2, 0.1), "B"))
    sources = blender.context.selected_objects
    blender.ops.object.mode_set(mode="EDIT")
    if kind == "meshes":
        blender.ops.mesh.select_all(action="SELECT")
    assert len(cut()) == (4 if kind == "text" else 1)
    assert [(source.mode, source.hide_get()) for source in sources] == [("OBJECT", True)] * len(sources)


def test_several_objects_are_one_shape_unless_cut_separately(blender):
    select(add(shapely.box(0, 0, 0.1, 0.1), "A"), add(shapely.box(0.05, 0, 0.2, 0.1), "B"))
    assert len(cut()) == 1
    assert [piece.name for piece in cut(separately=True)] == ["A 01", "B 01"]
    assert len(blender.data.collections) == 2


def test_a_long_name_that_is_not_ascii_keeps_the_numbers():
    add(name="看板" * 10)
    assert [piece.name[-3:] for piece in cut()] == [f" 0{number}" for number in range(1, 7)]


def test_pieces_go_beside_their_source_unless_that_is_hidden(blender):
    source, outer, inner = add(), blender.data.collections.new("Outer"), blender.data.collections.new("Inner")
    blender.context.scene.collection.children.link(outer)
    outer.children.link(inner)
    inner.objects.link(source)
    blender.context.scene.collection.objects.unlink(source)
    select(source)
    assert cut()[0].small_pieces.cut in inner.children.values()
    blender.ops.small_pieces.remove()
    outer.hide_viewport = True
    assert [piece.visible_get() for piece in cut()] == [True] * 6


def test_a_linked_source_and_shared_data_are_left_alone(blender, tmp_path):
    blender.data.libraries.write(str(tmp_path / "library.blend"), {add()})
    blender.ops.wm.read_homefile(use_empty=True, use_factory_startup=True)
    with blender.data.libraries.load(str(tmp_path / "library.blend"), link=True) as (_, wanted):
        wanted.objects = ["Panel"]
    source = wanted.objects[0]
    twin = blender.data.objects.new("Twin", source.data)
    for obj in (source, twin):
        blender.context.scene.collection.objects.link(obj)
    select(source)
    assert len(cut()) == 6
    assert twin.visible_get() and not source.visible_get() and len(twin.data.vertices) == 4
    blender.ops.small_pieces.remove()
    assert source.visible_get()
