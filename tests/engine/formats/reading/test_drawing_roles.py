import re

import numpy as np
import pytest
import shapely
from shapely import box

from small_pieces.engine import PartitionError
from small_pieces.engine.artwork import dump, load
from small_pieces.engine.formats.reading import read_drawing
from small_pieces.engine.formats.reading.drawings.fonts import find_font

INKSCAPE = 'xmlns:inkscape="http://www.inkscape.org/namespaces/inkscape"'
PAGE = f'width="400mm" height="300mm" viewBox="0 0 400 300" {INKSCAPE}'


def line(data, colour="red", more=""):
    return f'<path d="{data}" fill="none" stroke="{colour}" stroke-width=".1" {more}/>'


def fill(data, colour="black", more=""):
    return f'<path d="{data}" fill="{colour}" {more}/>'


def layer(name, body):
    return f'<g inkscape:groupmode="layer" inkscape:label="{name}">{body}</g>'


OUTER, INNER, WHOLE_PAGE = "M50 50H350V250H50Z", "M100 100H150V150H100Z", "M0 0H400V300H0Z"
PLATE = line(OUTER)


@pytest.fixture
def read(svg_file):
    return lambda body, page=PAGE, head="", **options: read_drawing(svg_file(body, page, head), **options)


def counts(drawing):
    """Area, islands and holes."""
    parts = drawing.shape.geoms
    return pytest.approx(drawing.shape.area, rel=2e-4), len(parts), sum(len(part.interiors) for part in parts)


@pytest.mark.parametrize(
    "wrapped",
    [
        layer("02 ENGRAVE", "{}"),
        layer("Cut", layer("scoreLines", "{}")),
        '<g id="Etch_x0020_1">{}</g>',
        '<g id="a" data-name="Gravur">{}</g>',
    ],
)
def test_a_layers_name_makes_marks(read, wrapped):
    drawing = read(PLATE + wrapped.format(line(INNER, "blue")))
    (mark,) = drawing.marks
    assert (counts(drawing), drawing.warnings, mark.colour) == ((60_000, 1, 0), (), "#0000ff")
    assert mark.geometry.hausdorff_distance(box(50, 100, 100, 150).exterior) < 1e-9


def test_zones_seams_and_guides_scale_with_the_shape(read):
    body = (
        layer("Keep out", line(INNER))
        + layer("Seams", line("M200 0V300"))
        + layer("Cut guide", line(WHOLE_PAGE))
    )
    drawing = read(PLATE + body, size=600)
    assert drawing.avoid.bounds == pytest.approx((100, 200, 200, 300))
    assert drawing.seams.bounds == pytest.approx((300, -100, 300, 500))
    assert [each.role for each in drawing.layers] == ["avoid", "seam", "ignore", "cut"]
    assert '"Cut guide" was left out' in drawing.warnings[0]


def test_the_user_outranks_a_name(read):
    assert counts(read(PLATE + layer("Engrave", line(INNER)), layers={"ENGRAVE": "cut"})) == (57_500, 1, 1)


def test_a_file_with_only_engraving_is_still_cut(read):
    drawing = read(layer("Engrave", PLATE))
    assert counts(drawing) == (60_000, 1, 0) and "names were disregarded" in drawing.warnings[0]


@pytest.mark.parametrize(
    "layers, cause",
    [
        ({"Cuts": "cut"}, 'no layer or colour "Cuts". It has "Cut", "#ff0000"'),
        ({"Cut": "burn"}, "'mark', 'avoid'"),
    ],
)
def test_unknown_keys_and_roles(read, layers, cause):
    with pytest.raises(PartitionError, match=cause):
        read(layer("Cut", PLATE), layers=layers)


GUESSES = {
    "second colour": (PLATE + line(INNER, "blue"), "#0000ff=mark", 57_500, 60_000),
    "border": (line(WHOLE_PAGE, "#999") + PLATE + line(INNER), "#999999=ignore", 62_500, 57_500),
    "background": (fill(WHOLE_PAGE, "#eee") + fill(OUTER), "#eeeeee=ignore", 120_000, 60_000),
    "stroked hole": (fill(OUTER) + fill(INNER, more='stroke="red"'), "#ff0000=cut", 60_000, 57_500),
    "all stroked": (f'<g stroke="red">{fill(OUTER)}{fill(INNER)}</g>', "#ff0000=cut", 60_000, 57_500),
    "fill in an outline": (PLATE + fill(INNER), "#000000=cut", 60_000, 57_500),
    "fill on a fill": (fill(OUTER) + fill(INNER, "lime"), "#00ff00=cut", 60_000, 57_500),
    "white stroke": (fill(OUTER) + line(INNER, "white"), "#ffffff=cut", 60_000, 57_500),
    "white fill": (fill(OUTER) + fill(INNER, "white"), "#ffffff=mark", 57_500, 60_000),
    "outline on a fill": (fill(OUTER) + line(INNER), "#ff0000=mark", 57_500, 60_000),
}


@pytest.mark.parametrize("case", GUESSES)
def test_the_flag_that_a_warning_names_settles_the_guess(read, case):
    body, flag, guessed, settled = GUESSES[case]
    drawing = read(body)
    assert drawing.shape.area == pytest.approx(guessed)
    assert f'--layer "{flag}"' in " ".join(drawing.warnings)
    drawing = read(body, layers=dict([flag.split("=")]))
    assert (drawing.shape.area, drawing.warnings) == (pytest.approx(settled), ())


@pytest.mark.parametrize(
    "body, area",
    [(line(WHOLE_PAGE) + line(INNER), 117_500), (fill(OUTER, "tan") + PLATE + line(INNER), 57_500)],
)
def test_plain_plates_need_no_warning(read, body, area):
    drawing = read(body)
    assert (counts(drawing), drawing.warnings, drawing.marks) == ((area, 1, 1), (), ())


def test_white_rubs_out_engraving(read):
    drawing = read(PLATE + layer("Engrave", fill(INNER) + fill("M110 110h10v10h-10z", "white")))
    assert [mark.geometry.area for mark in drawing.marks] == pytest.approx([2400])


def test_score_lines_that_cross_cut_nothing(read):
    drawing = read(PLATE + line("M150 40V260M250 40V260M40 100H360M40 200H360", "blue"))
    assert counts(drawing) == (60_000, 1, 0)
    assert [(mark.cuts, mark.geometry.length) for mark in drawing.marks] == [(False, pytest.approx(1000))]


def test_a_hinge_stays_cut(read):
    drawing = read(PLATE + line("M190 50V140M190 160V250M195 60V240ZM200 50V140M200 160V250"))
    assert counts(drawing) == (60_000, 1, 0)
    assert [(mark.cuts, mark.geometry.length) for mark in drawing.marks] == [(True, pytest.approx(540))]


def test_staggered_slits_are_no_broken_outline(read):
    drawing = read(PLATE + line("M190 60V240M195 50V145M195 155V250M200 60V240"))
    assert drawing.warnings == ("4 open lines were kept, to slit the part.",)


def test_filled_parts_that_touch_are_parted_on_request(read):
    body = f'<g stroke="red">{fill("M50 50H200V250H50Z")}{fill("M200 50H350V250H200Z")}</g>'
    assert '--layer "#ff0000=cut"' in read(body).warnings[0]
    assert counts(read(body, layers={"#ff0000": "cut"})) == (60_000, 2, 0)


def test_a_slit_that_is_drawn_twice_is_kept(read):
    (slit,) = read(PLATE + line("M200 60V240M200.01 60V240.01")).marks
    assert slit.cuts and slit.geometry.bounds == pytest.approx((150, 10, 150, 190), abs=0.02)


SHARED = {
    "two loops": ("M50 50H200V250H50ZM200 50H350V250H200Z", 2),
    "rounded apart": ("M50 50H200V250H50ZM200.0001 50H350V250H200.0001Z", 2),
    "rounded together": ("M50 50H200.004V250H50ZM200 50H350V250H200Z", 2),
    "three sides": ("M50 50H200V250H50ZM200 50H350V250H200", 2),
    "a row of three-sided parts": ("M50 50H200V250H50ZM200 50H280V250H200M280 50H350V250H280", 3),
    "a line across": (f"{OUTER}M200 50.05V249.95", 2),
    "a line that overshoots": (f"{OUTER}M200 45V255", 2),
    "loose lines": ("M50 50H350M50 250H350M50 50V250M200 50V250M350 50V250", 2),
    "a grid": (f"{OUTER}M200 50V250M280 50V250M50 170H350M50 210H350", 9),
    "loops within their sheet": (f"{OUTER}M50 50H200V250H50ZM200 50H350V250H200Z", 2),
    "fingers": ("M50 50H200V100h9v50h-9V250H50ZM200 50V100h9v50h-9V250H350V50Z", 2),
}


@pytest.mark.parametrize("angle", [0, 17])
@pytest.mark.parametrize("case", SHARED)
def test_parts_that_share_a_cut_line(read, case, angle):
    data, parts = SHARED[case]
    drawing = read(line(data + INNER + "M300 100h20v20h-20z", more=f'transform="rotate({angle} 200 150)"'))
    assert (counts(drawing), drawing.marks) == ((57_100, parts, 2), ())
    assert 1e-3 < drawing.shape.geoms[0].distance(shapely.MultiPolygon(drawing.shape.geoms[1:].geoms)) < 0.02


@pytest.mark.parametrize("loop", ["C99.9 100 100 99.9 100 100", "h-.1v-.1h.1z M100 100"])
def test_corner_loops_make_no_pinholes(read, loop):
    assert counts(read(PLATE + line(f"M110 100H100{loop}V110H110V100")))[1:] == (1, 1)


def test_a_stray_hair_is_no_part(read):
    drawing = read(fill(OUTER) + fill("M0 0h.01v2H0z"))
    assert counts(drawing) == (60_000, 1, 0) and "1 speck" in drawing.warnings[0]


def test_a_gap_is_placed_and_the_flag_closes_it(read):
    body = line("M52 50H350V250H50V50" + INNER)
    with pytest.raises(PartitionError, match=r"gap of 2 mm at \(51.00, 50.00\) mm") as error:
        read(body)
    width = float(re.search(r"--close-gaps ([\d.]+\d)", str(error.value))[1])
    assert counts(read(body, close_gaps=width)) == (57_500, 1, 1)


def test_two_gaps_in_a_rectangle(read):
    body = line("M52 50H350V148M350 152V250H50V50" + INNER)
    with pytest.raises(PartitionError, match=r"2 gaps, the widest of 4 mm at \(350.00, 150.00\)"):
        read(body)
    assert counts(read(body, close_gaps=5)) == (57_500, 1, 1)


def test_a_distant_stray_line_costs_no_detail(read):
    hole = "M100 100h4M104 100.001v4M104 104h-4M100 104.001v-4"
    assert counts(read(PLATE + line(hole + "M90000 0v5"))) == (59_984, 1, 1)


def test_a_jigsaw_has_all_its_tiles(read):
    down = "".join(f"M{50 + 60 * n} 50" + "c20 10 -20 20 0 25" * 8 for n in range(1, 5))
    across = "".join(f"M50 {50 + 50 * n}" + "c10 9 20 -9 30 0" * 10 for n in range(1, 4))
    assert sum(part.area > 2000 for part in read(PLATE + line(down + across)).shape.geoms) == 20


def test_closing_the_gap_in_a_hole_leaves_a_hinge_alone(read):
    body = PLATE + line("M101 100H150V150H100V100M200 60V240M201 60V240M210 60V149M210 150V240")
    assert "gap of 1 mm at (100.50, 100.00)" in " ".join(read(body).warnings)
    drawing = read(body, close_gaps=2)
    assert (counts(drawing), len(drawing.marks[0].geometry.geoms)) == ((57_500, 1, 1), 4)


@pytest.mark.parametrize(
    "head, page, inches",
    [
        ("<!-- Generator: Adobe Illustrator 27.0.0 -->", 'viewBox="0 0 720 720"', 10),
        ("<!-- Generator: Adobe Illustrator 27.0.0 -->", 'width="5in" viewBox="0 0 720 720"', 5),
        ("<!-- Adobe Illustrator -->", f'width="720" {INKSCAPE} inkscape:version="1.2 (a)"', 7.5),
        ("", f'width="720" height="720" {INKSCAPE} inkscape:version="0.48.4 r9939"', 8),
        ("", f'width="8in" height="8in" {INKSCAPE} inkscape:version="0.91"', 8),
    ],
)
def test_pixels_go_by_the_program(read, head, page, inches):
    assert read('<rect width="720" height="720"/>', page, head).shape.bounds[2] == pytest.approx(
        25.4 * inches
    )


def test_units_hold_over_the_page(read):
    assert read(PLATE, units="cm").shape.bounds[2] == pytest.approx(3000)


FRAME = box(0, 0, 300, 200) - box(50, 100, 100, 150)
SHOWN = {
    "inherited clip rule": (
        f'<g clip-rule="evenodd"><clipPath id="c">{fill(OUTER + INNER)}</clipPath></g>'
        + fill(WHOLE_PAGE, more='clip-path="url(#c)"'),
        FRAME,
    ),
    "mask": (
        f'<mask id="m">{fill(OUTER, "white")}{fill(INNER)}</mask>' + fill(WHOLE_PAGE, more='mask="url(#m)"'),
        FRAME,
    ),
    "alpha mask": (
        f'<mask id="m" style="mask-type:alpha">{fill(OUTER)}</mask>'
        + fill(WHOLE_PAGE, more='mask="url(#m)"'),
        box(0, 0, 300, 200),
    ),
    "clip of itself": (
        f'<clipPath id="c" clip-path="url(#c)">{fill(OUTER)}</clipPath>'
        + fill(WHOLE_PAGE, more='clip-path="url(#c)"'),
        box(0, 0, 300, 200),
    ),
    "em": (
        '<g style="font: bold 20px x"><rect font-size="50%" width="30em" height="40ex"/></g>',
        box(0, 0, 300, 200),
    ),
    "stretched stroke": (
        '<path d="M5 9H35" transform="scale(10 1)" stroke="red" stroke-width="8"/>',
        box(0, 0, 300, 8),
    ),
    "origin on the page": (
        fill("M0 0h9v300H0z")
        + fill("M9 0h50v10H9z", more='transform="scale(1 -1)" transform-origin="center"'),
        box(0, 0, 9, 300) | box(9, 0, 59, 10),
    ),
    "origin in the shape": (
        fill("M0 0h9v300H0z")
        + fill(
            "M9 0h50v10H9z",
            more='style="transform:scale(2);transform-box:fill-box;transform-origin:top left"',
        ),
        box(0, 0, 9, 300) | box(9, 280, 109, 300),
    ),
}


@pytest.mark.parametrize("case", SHOWN)
def test_what_a_browser_shows(read, case):
    body, shape = SHOWN[case]
    assert read(body, reading="painted").shape.symmetric_difference(shape).area < 1e-6


def test_a_pattern_is_reported(read):
    assert "1 pattern" in read('<pattern id="p"/>' + fill(OUTER, "url(#p)")).warnings[0]


def test_text(read):
    def sign(font, anchor="start", **options):
        text = f'<text x="200" y="150" font-size="40" font-family="{font}" text-anchor="{anchor}">'
        return read(PLATE + text + " H <tspan>H</tspan> </text>", **options)

    assert 'font "No Such" is not installed' in sign("'No Such'").warnings[0]
    if find_font(["sans-serif"]) is None:
        pytest.skip("no font is installed")
    left, middle = (sign("No Such, sans-serif", anchor).marks[0].geometry for anchor in ("start", "middle"))
    assert 150 < left.bounds[0] < 155 and left.bounds[1::2] == pytest.approx((100, 129), abs=1)
    assert middle.centroid.x == pytest.approx(150, abs=0.2)
    assert sign("sans-serif", layers={"#000000": "cut"}).shape.area == pytest.approx(60_000 - left.area)


def test_open_parts_close_on_each_other_in_turn(read):
    sides = "M0 0H400V100H0Z", "M400 100V200H0V100", "M50 199.999V280H170V199.999", "M60 280V300H90V280"
    drawing = read("".join(map(line, sides)))
    assert counts(drawing) == (90_200, 4, 0)


@pytest.mark.parametrize("seed", range(6))
def test_open_parts_stay_apart_wherever_they_end_on_the_shared_line(read, seed):
    ends = (np.arange(12) * 33 + np.random.default_rng(seed).integers(5, 25, 12)).reshape(-1, 2)
    tabs = [f"M{left} 199.999V280H{right}V199.999" for left, right in ends]
    drawing = read("".join(map(line, ["M0 0H400V100H0Z", "M400 100V200H0V100", *tabs])))
    assert len(drawing.shape.geoms) == 8


BORDERED = {
    "small parts": (line(WHOLE_PAGE) + line(INNER) + line("M200 100H260V150H200Z"), 5_500),
    "four lines": (
        "".join(map(line, ("M0 0H400", "M400 0V300", "M400 300H0", "M0 300V0"))) + line("M50 50H250V100H50Z"),
        10_000,
    ),
    "touching": (line("M50 50H350V250H50Z") + line("M50 150L200 50L350 150L200 250Z"), 30_000),
    "along a side": (line("M50 50H350V250H50Z") + line("M50 50H200V150H50Z"), 15_000),
}


@pytest.mark.parametrize("case", BORDERED)
def test_a_border_in_the_parts_colour_can_be_set_aside(read, case):
    body, area = BORDERED[case]
    assert any('--layer "border=ignore"' in warning for warning in read(body).warnings)
    assert "border" in [layer.key for layer in read(body).layers]
    parts = read(body, layers={"border": "ignore"})
    assert (parts.shape.area, parts.warnings) == (pytest.approx(area), ())


def test_a_plate_with_bolt_holes_is_no_border(read):
    assert read(line(WHOLE_PAGE) + line("M10 10H20V20H10Z") + line("M380 10H390V20H380Z")).warnings == ()


def test_pixels_to_the_inch_can_be_set(read):
    drawing = read(line("M0 0H720V360H0Z"), 'width="100%" height="100%" viewBox="0 0 800 800"', dpi=72)
    assert (drawing.shape.bounds, drawing.warnings) == (pytest.approx((0, 0, 254, 127)), ())
    assert "not used" in read(PLATE, dpi=72).warnings[0]
    with pytest.raises(PartitionError, match="greater than zero"):
        read(PLATE, dpi=0)


def test_a_drawing_knows_its_place_on_the_page(read):
    assert read(line(INNER)).corner == pytest.approx((100, 150))
    assert read(line(INNER), size=100).corner == pytest.approx((200, 300))


def plies(drawing):
    return [(ply.material, round(ply.shape.area)) for ply in drawing.stack.plies]


def test_layers_stack_as_they_are_drawn(read):
    engraving = layer("Engrave", line("M60 125H140", "blue"))
    drawing = read(
        layer("Board", PLATE + line("M300 60H310V70H300Z")) + layer("Logo", line(INNER)) + engraving
    )
    assert plies(drawing) == [("Board", 59_900), ("Logo", 2_500)]
    assert [ply.marks[0].geometry.length for ply in drawing.stack.plies] == pytest.approx([40, 40])
    assert load(dump(drawing.artwork)) == drawing.artwork


def test_colours_stack_and_white_is_a_hole_in_the_fill_under_it(read):
    counter, dot = fill("M110 110H120V120H110Z", "white"), fill("M130 130H140V140H130Z")
    body = fill(WHOLE_PAGE, "white") + fill(OUTER) + fill(INNER, "red") + counter + dot
    assert plies(read(body)) == [("#000000", 60_000), ("#ff0000", 2_400), ("#000000", 100)]
    assert read(fill(OUTER) + fill(INNER, "white")).stack is None


def test_clips_that_double_at_each_level_are_refused_by_name(read):
    clipped = '<rect width="400" height="100" clip-path="url(#c{})"/>'
    clips = "".join(f'<clipPath id="c{n + 1}">{2 * clipped.format(n)}</clipPath>' for n in range(30))
    with pytest.raises(PartitionError, match="leads to more than the limit"):
        read(f'<clipPath id="c0"><rect width="400" height="100"/></clipPath>{clips}{clipped.format(30)}')
