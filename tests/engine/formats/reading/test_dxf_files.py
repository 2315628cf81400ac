from math import pi

import ezdxf
import pytest
import shapely
from shapely import box

from small_pieces.engine import PartitionError
from small_pieces.engine.formats.reading import read_drawing
from small_pieces.engine.formats.reading.drawings.fonts import find_font

PLATE = [(0, 0), (300, 0), (300, 200), (0, 200)]
HOLE = [(10, 10), (60, 10), (60, 30), (10, 30)]
FRAME = box(0, 0, 300, 200) - box(10, 10, 60, 30)


@pytest.fixture
def document():
    return ezdxf.new(units=4)


@pytest.fixture
def model(document):
    """With a plate already drawn."""
    document.modelspace().add_lwpolyline(PLATE, close=True)
    return document.modelspace()


@pytest.fixture
def read(document, tmp_path):
    def saved(edit=bytes, **options):
        document.saveas(path := tmp_path / "plate.DXF")
        path.write_bytes(edit(path.read_bytes()))
        return read_drawing(path, **options)

    return saved


def hole_of(drawing):
    return box(0, 0, 300, 200) - drawing.shape


@pytest.mark.parametrize("form", ["asc", "bin"])
@pytest.mark.parametrize("version", ["R12", "R2000", "R2018"])
def test_versions_and_forms(tmp_path, version, form):
    document = ezdxf.new(version, units=0)
    for corners in (PLATE, HOLE):
        document.modelspace().add_polyline2d(corners, close=True, dxfattribs={"layer": "Größe"})
    document.saveas(tmp_path / "plate.dxf", fmt=form)
    drawing = read_drawing(tmp_path / "plate.dxf")
    assert drawing.shape.equals(FRAME)
    assert drawing.layers[0].key == "Größe"
    assert "no unit" in drawing.warnings[0] and "--units" in drawing.warnings[0]


def ring_of_arcs(model):
    model.add_arc((50, 50), 20, 270, 90)
    model.add_arc((-50, 50), 20, -90, 90, dxfattribs={"extrusion": (0, 0, -1)})


def rational_circle(model):
    model.add_circle((50, 50), 20).to_spline()


CURVES = {
    "circle": (lambda model: model.add_circle((50, 50), 20), 400 * pi),
    "arcs, one mirrored": (ring_of_arcs, 400 * pi),
    "ellipse": (lambda model: model.add_ellipse((50, 50), (12, 16), 0.5), 200 * pi),
    "bulges": (lambda model: model.add_lwpolyline([(30, 50, 1), (70, 50, 1)], "xyb", close=True), 400 * pi),
    "inward bulge": (
        lambda model: model.add_lwpolyline([(30, 30, -1), (70, 30), (70, 70), (30, 70)], "xyb", close=True),
        1600 - 200 * pi,
    ),
    "rational spline": (rational_circle, 400 * pi),
    "spline with corners": (
        lambda m: m.add_open_spline([(30, 30), (70, 30), (70, 70), (30, 70), (30, 30)], 1),
        1600,
    ),
}


@pytest.mark.parametrize("case", CURVES)
def test_curves(model, read, case):
    draw, area = CURVES[case]
    draw(model)
    drawing = read()
    assert hole_of(drawing).area == pytest.approx(area, rel=1e-3)
    assert (hole_of(drawing).centroid.x, drawing.warnings) == (pytest.approx(50), ())


def test_nested_mirrored_and_stretched_blocks(document, model, read):
    document.blocks.new("hole", base_point=(5, 5)).add_circle((15, 5), 5)
    document.blocks.new("turned").add_blockref("hole", (0, 0), {"rotation": 90})
    model.add_blockref("turned", (100, 100), {"xscale": 2, "yscale": -3})
    assert hole_of(read()).bounds == pytest.approx((90, 55, 110, 85))


def test_an_array_takes_the_layer_of_its_block(document, model, read):
    document.blocks.new("dash").add_line((0, 0), (0, 5))
    model.add_blockref("dash", (100, 20), {"layer": "Etch", "rotation": 90, "yscale": 2}).grid(
        (2, 3), (30, 40)
    )
    (mark,) = read().marks
    assert (mark.layer, mark.geometry.length) == ("Etch", pytest.approx(60))
    assert mark.geometry.bounds == pytest.approx((60, 20, 100, 100))


def test_a_hatch_is_material_alone_and_engraving_on_a_plate(document, read):
    model = document.modelspace()
    for corners in (PLATE, HOLE):
        hatch = model.query("HATCH").first or model.add_hatch()
        hatch.paths.add_polyline_path(corners)
    assert read().shape.equals(FRAME)
    model.add_lwpolyline(box(0, 0, 400, 400).exterior.coords)
    drawing = read()
    assert (drawing.shape.area, drawing.marks[0].geometry.area) == pytest.approx((160_000, FRAME.area))


def test_dimensions_and_hidden_layers_are_left_out_with_a_note(document, model, read):
    model.add_linear_dim((0, -20), (0, 0), (300, 0)).render()
    document.layers.add("Old").freeze()
    document.layers.add("Spare").off()
    model.add_circle((150, 100), 50, {"layer": "Old"})
    model.add_lwpolyline(HOLE, close=True, dxfattribs={"layer": "Spare"})
    drawing = read()
    assert drawing.shape.area == 60_000
    assert "1 dimension was left out" in drawing.warnings[0] and '"Old", "Spare"' in drawing.warnings[1]
    assert read(layers={"spare": "cut"}).shape.equals(FRAME)


def test_centre_lines_cut_nothing(document, model, read):
    document.linetypes.add("CENTER", [2.0, 1.25, -0.25, 0.25, -0.25])
    for ends in (((-9, 100), (309, 100)), ((150, -9), (150, 209))):
        model.add_line(*ends, {"linetype": "CENTER"})
    drawing = read()
    assert drawing.shape.equals(box(0, 0, 300, 200))
    assert not drawing.marks[0].cuts


def test_a_face_that_stands_up(document, read):
    document.modelspace().add_polyline3d([(x, 7, y) for x, y in PLATE], close=True)
    assert read().shape.equals(box(0, 0, 300, 200))


@pytest.mark.parametrize(
    "code, units, width, doubted",
    [
        (4, None, 300, False),
        (1, None, 7620, True),
        (1, "mm", 300, False),
        (6, None, 300, True),
        (0, "cm", 3000, False),
    ],
)
def test_units(document, model, read, code, units, width, doubted):
    document.units = code
    drawing = read(units=units)
    assert drawing.shape.bounds[2] == pytest.approx(width)
    assert ["--units" in warning for warning in drawing.warnings] == [True] * doubted


@pytest.mark.parametrize("kind", ["text", "mtext"])
def test_text_becomes_outlines_where_its_font_is_installed(document, model, read, kind):
    style = document.styles.add("Sign", font="no such font.ttf")
    if kind == "text":
        model.add_text("HH", height=20, dxfattribs={"style": "Sign", "insert": (50, 80)})
    else:
        model.add_mtext("HH", {"style": "Sign", "insert": (50, 100), "char_height": 20})
    assert 'font "no such font.ttf" is not installed' in read().warnings[0]
    if (font := find_font(["sans-serif"])) is None:
        pytest.skip("no font is installed")
    style.dxf.font = font
    (mark,) = read().marks
    assert len(mark.geometry.geoms) == 2
    assert mark.geometry.bounds[1::2] == pytest.approx((80, 100), abs=0.5)


SAVED_OTHERWISE = {
    "byte-order mark": lambda data: b"\xef\xbb\xbf" + data,
    "UTF-16": lambda data: data.decode().encode("utf-16"),
    "legacy code page": lambda data: data.decode().encode("cp1252"),
    "old Mac lines": lambda data: b"\r".join(data.splitlines()),
    "spaces and blank lines": lambda data: b"\n" + b" \r\n".join(data.splitlines()) + b"\n\n\x1a",
    "decimal commas": lambda data: data.replace(b".0", b",0"),
    "no end mark": lambda data: data[: data.rindex(b"  0")],
}


@pytest.mark.parametrize("case", SAVED_OTHERWISE)
def test_ways_of_saving(model, read, case):
    model.add_lwpolyline(HOLE, close=True, dxfattribs={"layer": "Größe"})
    assert read(SAVED_OTHERWISE[case], layers={"größe": "cut"}).shape.equals(FRAME)


HANDWRITTEN = {
    "polyline": ("LWPOLYLINE 8 0 90 4 70 1 10 0 20 0 10 40 20 0 10 40 20 20 10 0 20 20", 800),
    "ellipse": ("ELLIPSE 5 0 8 0 10 0 20 0 11 40 21 0 40 0.5 41 0 42 6.28318", 800 * pi),
    "spline": (
        "SPLINE 5 xyz 8 0 71 1 40 0 40 0 40 1 40 2 40 3 40 3 10 0 20 0 10 40 20 0 10 0 20 40 10 0 20 0",
        800,
    ),
    "circle": ("CIRCLE 5 1 8 0 10 0 20 0 40 20 0 CIRCLE 5 1 8 0 10 0 20 0 40 10", 300 * pi),
}


@pytest.mark.parametrize("header", ["", "9 $INSBASE 10 0 20 0", "9 $ACADVER 1 AC1006", "9 $ACADVER 1 AC1015"])
@pytest.mark.parametrize("case", HANDWRITTEN)
def test_files_from_simple_exporters(tmp_path, case, header):
    """They have no tables, no subclass markers, and careless handles."""
    entity, area = HANDWRITTEN[case]
    header = header and f"0 SECTION 2 HEADER {header} 0 ENDSEC"
    words = f"{header} 0 SECTION 2 ENTITIES 0 {entity} 0 ENDSEC 0 EOF".split()
    (tmp_path / "part.dxf").write_text("\n".join(words))
    assert read_drawing(tmp_path / "part.dxf").shape.area == pytest.approx(area, rel=1e-3)


def test_a_newer_entity_in_a_whole_r12_file(tmp_path):
    document = ezdxf.new("R12")
    document.layers.add("Old", color=1).freeze()
    document.blocks.new("hole").add_polyline2d([(10, 5), (20, 5), (20, 15), (10, 15)], close=True)
    document.modelspace().add_blockref("hole", (0, 0))
    document.modelspace().add_circle((30, 10), 5, {"layer": "Old"})
    document.saveas(path := tmp_path / "part.dxf")
    added = "\n".join(["ENTITIES", "0", *HANDWRITTEN["polyline"][0].split()])
    path.write_text(path.read_text().replace("ENTITIES", added))
    assert read_drawing(path).shape.area == 700


def test_closed_splines(model, read):
    model.add_spline([(30, 30), (70, 30), (70, 70), (30, 70)]).closed = True
    model.add_spline().set_closed([(130, 30, 0), (190, 30, 0), (190, 90, 0), (130, 90, 0)])
    (plate,) = read().shape.geoms
    through_points, periodic = sorted(map(shapely.Polygon, plate.interiors), key=lambda hole: hole.bounds)
    assert through_points.covers(box(31, 31, 69, 69))
    # In the middle of a span the two far control points weigh 1/48 each.
    assert periodic.bounds == pytest.approx((132.5, 32.5, 187.5, 87.5), abs=0.02)


@pytest.mark.parametrize(
    "edit, cause",
    [
        (lambda data: b"", "not DXF"),
        (lambda data: b"\x89PNG\r\n\x1a\n\0\0", "not DXF"),
        (lambda data: b"AC1032\0\0", "DWG"),
        (lambda data: b"AutoCAD Binary DXF\r\n\x1a\0\0\0SECT", "damaged"),
        (lambda data: data[: data.index(b"300.0")], "cut short"),
        (lambda data: data.replace(b"300.0", b"3x0.0"), r'Line [\d,]+ has "3x0.0"'),
        (lambda data: data.replace(b"300.0", b"nan"), "not a finite number"),
        (lambda data: data.replace(b"300.0", b"1e200"), "too large"),
        (lambda data: data + b" " * 50_000_000, "larger than the limit"),
    ],
)
def test_damage_is_refused(model, read, edit, cause):
    with pytest.raises(PartitionError, match=cause):
        read(edit)


@pytest.mark.parametrize(
    "copies, levels, cause",
    [(10, 9, "entities"), (1, 300, "nest deeper"), (10, 4, "corners"), (1, 0, "itself")],
)
def test_blocks_past_a_limit(document, model, read, copies, levels, cause):
    block = document.blocks.new("0")
    block.add_lwpolyline(shapely.Point(0, 0).buffer(9, 100).exterior.coords)
    for level in range(levels):
        block = document.blocks.new(str(level + 1))
        for copy in range(copies):
            block.add_blockref(str(level), (copy, 0))
    if not levels:
        block.add_blockref("0", (0, 0))
    model.add_blockref(block.name, (0, 0))
    with pytest.raises(PartitionError, match=cause):
        read()


def test_a_huge_array_is_refused(document, model, read):
    document.blocks.new("empty")
    model.add_blockref("empty", (0, 0)).grid((30_000, 30_000), (1, 1))
    with pytest.raises(PartitionError, match="entities"):
        read()


@pytest.mark.parametrize(("style", "area"), [(0, 60_000 - 16_000 + 4_000), (1, 60_000 - 16_000), (2, 60_000)])
def test_a_hatchs_style_says_which_islands_count(document, read, style, area):
    hatch = document.modelspace().add_hatch()
    hatch.dxf.hatch_style = style
    for loop in (box(0, 0, 300, 200), box(50, 50, 210, 150), box(70, 70, 150, 120)):
        hatch.paths.add_polyline_path(loop.exterior.coords[:-1])
    assert read().shape.area == pytest.approx(area)


@pytest.mark.parametrize("repeated", [0, 1])
def test_a_closed_spline_through_fit_points_has_no_corner(document, read, repeated):
    points = list(shapely.Point(0, 0).buffer(100, 2).exterior.coords)[: 8 + repeated]
    document.modelspace().add_spline(points).closed = True
    shape = read().shape
    assert shape.hausdorff_distance(shape.centroid.buffer(100, 256)) < 0.2


def test_a_layer_that_does_not_plot_is_left_out_unless_it_is_all(document, model, read):
    document.layers.add("Sketch").dxf.plot = 0
    model.add_lwpolyline(HOLE, close=True, dxfattribs={"layer": "Sketch"})
    assert hole_of(read()).is_empty and "set not to plot" in read().warnings[0]
    assert read(layers={"Sketch": "cut"}).shape.equals(FRAME)
    document.layers.get("0").dxf.plot = 0
    assert read().shape.equals(FRAME)


def test_each_copy_of_an_arrayed_block_has_its_attributes(document, model, read):
    if (font := find_font(["sans-serif"])) is None:
        pytest.skip("no font is installed")
    document.styles.add("Plain", font=font)
    document.blocks.new("Tag").add_circle((0, 0), 2)
    insert = model.add_blockref("Tag", (50, 50)).grid((1, 3), (0, 80))
    insert.add_attrib("N", "I", (60, 50), dxfattribs={"height": 10, "style": "Plain"})
    (mark,) = read().marks
    lefts = sorted(part.bounds[0] for part in mark.geometry.geoms)
    assert [left - lefts[0] for left in lefts] == pytest.approx([0, 80, 160])
