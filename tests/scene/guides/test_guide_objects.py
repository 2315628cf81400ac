"""Objects that steer seams. The panel is 400 x 200 mm, and the bed takes 300 mm of it."""

import bpy
import pytest
import shapely
from scenes import add, cut, outline, record, select

pytestmark = pytest.mark.usefixtures("blender")

PANEL = shapely.box(0, 0, 0.4, 0.2)
LOGO = shapely.box(0.13, 0.02, 0.27, 0.18)


def link(name, data):
    obj = bpy.data.objects.new(name, data)
    bpy.context.scene.collection.objects.link(obj)
    return obj


def curve(points, closed=False, bevel=0.0):
    data = bpy.data.curves.new("Guide", "CURVE")
    data.dimensions, data.bevel_depth = "3D", bevel
    spline = data.splines.new("POLY")
    spline.points.add(len(points) - 1)
    spline.use_cyclic_u = closed
    for point, (x, y) in zip(spline.points, points, strict=True):
        point.co = (x, y, 0.3, 1)
    return link("Guide", data)


def pencil(points, closed=False):
    if bpy.app.version < (4, 3):
        data = bpy.data.grease_pencils.new("Guide")
        stroke = data.layers.new("Lines").frames.new(1).strokes.new()
        stroke.points.add(len(points))
        stroke.points.foreach_set("co", [value for x, y in points for value in (x, y, 0)])
        stroke.use_cyclic = closed
    else:
        data = getattr(bpy.data, "grease_pencils_v3", bpy.data.grease_pencils).new("Guide")
        drawing = data.layers.new("Lines").frames.new(1).drawing
        drawing.add_strokes([len(points)])
        for point, (x, y) in zip(drawing.strokes[0].points, points, strict=True):
            point.position = (x, y, 0)
        drawing.strokes[0].cyclic = closed
    return link("Guide", data)


def wall(points):
    (x0, y0), (x1, y1) = points
    mesh = bpy.data.meshes.new("Guide")
    mesh.from_pydata([(x0, y0, -1), (x1, y1, -1), (x1, y1, 1), (x0, y0, 1)], [], [range(4)])
    return link("Guide", mesh)


def block():
    bpy.ops.mesh.primitive_cube_add(size=1, location=(0.2, 0.1, 0), scale=(0.14, 0.16, 0.5))
    bpy.context.object.name = "Guide"


def widths(pieces):
    return [round(1000 * piece.dimensions.x) for piece in pieces]


def whole(pieces, zone):
    return any(outline(piece).covers(zone.buffer(-1e-5)) for piece in pieces)


ZONES = {
    "face": lambda: add(LOGO, "Guide"),
    "curve": lambda: curve(LOGO.exterior.coords[:-1], closed=True),
    "solid": block,
    "pencil": lambda: pencil(LOGO.exterior.coords[:-1], closed=True),
    "loop left open": lambda: pencil([*LOGO.exterior.coords[:-1], (0.26, 0.02)]),
}
LINE = [(0.11, -0.1), (0.11, 0.3)]
LINES = {"curve": curve, "bevelled": lambda line: curve(line, bevel=0.01), "pencil": pencil, "wall": wall}


def test_without_guides_the_seam_crosses_the_logo():
    add(PANEL)
    assert not whole(cut(width=0.3), LOGO)


@pytest.mark.parametrize("kind", ZONES)
def test_a_zone_stays_whole(kind):
    ZONES[kind]()
    add(PANEL)
    pieces = cut(width=0.3, avoid="Guide")
    assert len(pieces) == 2 and whole(pieces, LOGO) and not record(pieces[0]).warnings


def test_text_in_a_collection_is_avoided_on_a_tilted_shape(blender):
    blender.ops.object.text_add()
    text, panel, group = blender.context.object, add(PANEL), blender.data.collections.new("Lettering")
    text.data.body, text.data.size, text.parent, text.location = "H", 0.2, panel, (0.13, 0.03, 0.05)
    group.objects.link(text)
    panel.rotation_euler = (1.1, 0.2, 0.7)
    pieces = cut(width=0.3, avoid="Lettering")
    (left, bottom, _), (right, top, _) = text.bound_box[0], text.bound_box[6]
    bar = shapely.LineString(
        [(0.14 + left, 0.03 + (bottom + top) / 2), (0.12 + right, 0.03 + (bottom + top) / 2)]
    )
    assert any(outline(piece, panel.matrix_world).covers(bar) for piece in pieces)


@pytest.mark.parametrize("kind", LINES)
def test_a_line_is_followed(kind):
    LINES[kind](LINE)
    add(PANEL)
    assert widths(cut(width=0.3, seams="Guide")) == [110, 290]


def test_marked_edges_are_followed_when_asked():
    mesh = bpy.data.meshes.new("Panel")
    mesh.from_pydata([(x, y, 0) for x in (0, 0.11, 0.4) for y in (0, 0.2)], [], [(0, 2, 3, 1), (2, 4, 5, 3)])
    select(link("Panel", mesh))
    assert "No edge is marked" in record(cut(width=0.5, marked_seams=True)[0]).warnings
    next(edge for edge in mesh.edges if set(edge.vertices) == {2, 3}).use_seam = True
    mesh.update()
    assert widths(cut(width=0.5)) == [400]
    assert widths(cut(width=0.5, marked_seams=True)) == [110, 290]


def test_a_cut_remembers_its_guide_and_the_guide_stands_for_the_cut():
    guide = curve(LINE)
    add(PANEL)
    cut(width=0.3, seams="Guide")
    guide.name, guide.location.x = "Renamed", 0.05
    select(guide)
    assert widths(cut(width=0.3)) == [160, 240]
    assert widths(cut(width=0.5, seams="")) == [400]


@pytest.mark.parametrize("kind", ["SEAM", "ZONE"])
def test_an_added_guide_is_ready_to_move(blender, kind):
    add(PANEL).rotation_euler.x = 1
    sidebar = blender.context.scene.small_pieces
    blender.ops.small_pieces.add_guide(kind=kind)
    guide = blender.context.object
    guide.location.x = 0.15 if kind == "SEAM" else 0.2
    pieces = cut(width=0.3, height=0.3, use_sidebar=True)
    assert len(pieces) == 2 and guide.visible_get() and not record(pieces[0]).warnings
    assert widths(pieces) == [150, 250] if kind == "SEAM" else not 170 < min(widths(pieces)) < 230
    sidebar.avoid = sidebar.seams = ""
    assert len(cut(width=0.5, height=0.3, use_sidebar=True)) == 1


def test_a_selected_guide_is_not_cut_and_that_is_said():
    select(add(PANEL), curve(LINE))
    pieces = cut(width=0.3, seams="Guide")
    assert widths(pieces) == [110, 290] and '"Guide" guides the seams' in record(pieces[0]).warnings


def test_a_guide_that_shows_nothing_is_reported():
    link("Empty mesh", bpy.data.meshes.new("Empty mesh"))
    link("Axes", None)
    add(PANEL)
    assert "shows nothing" in record(cut(width=0.3, avoid="Empty mesh")[0]).warnings
    with pytest.raises(RuntimeError, match='"Axes" cannot guide'):
        cut(avoid="Axes")
