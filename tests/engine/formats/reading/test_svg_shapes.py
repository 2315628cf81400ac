from math import pi

import numpy as np
import pytest
import shapely
from shapely import box

from small_pieces.engine import PartitionError

PLATE = '<rect width="60" height="40"/>'
OUTER, INNER, INNER_REVERSED = "M0 0H60V40H0Z", "M10 5H30V15H10Z", "M10 5V15H30V5Z"
FRAME = box(0, 0, 60, 40) - box(10, 25, 30, 35)
LINES = '<g fill="none" stroke="red" stroke-width=".1">{}</g>'


def assert_is(drawing, shape, *warnings, within=1e-9):
    assert shapely.hausdorff_distance(drawing.shape, shape) <= within
    assert drawing.shape.area == pytest.approx(shape.area, abs=within * shape.length)
    assert len(drawing.warnings) == len(warnings), drawing.warnings
    assert all(part in whole for part, whole in zip(warnings, drawing.warnings, strict=True))


@pytest.mark.parametrize(
    "page, millimetres",
    [
        ('width="200mm" height="100mm"', 200),
        ('width="20cm" height="10cm"', 200),
        ('width="10in" height="5in"', 254),
        ('width="720pt" height="360pt"', 254),
        ('width="60pc" height="30pc"', 254),
        ('width=" 2E2MM " height="100mm"', 200),
        ('width="200mm"', 200),
        ('height="100mm" width="100%"', 200),
        ('width="200mm" height="900mm"', 200),
        ('width="960px" height="480px"', 254),
        ('width="960" height="480"', 254),
        ('width="100%" height="100%"', 2 * 25.4 / 96),
        ("", 2 * 25.4 / 96),
    ],
)
def test_true_size(drawn, page, millimetres):
    drawing = drawn('<rect x="7" y="7" width="2" height="1"/>', f'{page} viewBox="7,7 2 1"')
    in_pixels = ["96 to the inch"] * ("960" in page or millimetres < 1)
    assert_is(drawing, box(0, 0, millimetres, millimetres / 2), *in_pixels)


def test_without_a_viewbox_units_are_pixels(drawn):
    assert_is(drawn('<rect width="96" height="50%"/>', 'width="9cm" height="8cm"'), box(0, 0, 25.4, 40))


def test_a_stretched_page(drawn):
    page = 'width="200mm" height="50mm" viewBox="0 0 100 100" preserveAspectRatio="none"'
    assert_is(drawn(PLATE, page), box(0, 0, 120, 20))


def test_size_scales_the_longer_side(drawn):
    assert_is(drawn(PLATE, "", size=900), box(0, 0, 900, 600))


@pytest.mark.parametrize(
    "body",
    [
        f'<path d="{OUTER}{INNER_REVERSED}"/>',
        f'<path d="{OUTER}{INNER}" fill-rule="evenodd"/>',
        f'<g style="fill-rule: evenodd"><path d="{OUTER}{INNER}"/></g>',
        '<path d="m0,0 60.,0 0,4e1-60,0zm10 5v10h20v-10"/>',
        f'<g transform="translate(60 40) rotate(180)">'
        f'<path transform="matrix(-1 0 0 -1 60 40)" d="{OUTER}{INNER_REVERSED}"/></g>',
        '<path transform="scale(2,-1) translate(0,-40)" d="M0 0H30V40H0ZM5 25V35H15V25Z"/>',
        f'<g transform="skewX(30)"><path style="transform:skewX(-30deg)" d="{OUTER}{INNER_REVERSED}"/></g>',
        '<path d="M0 0H60V5H0Z"/><path d="M0 15V40H60V15Z"/><path d="M0 0H10V40H0Z"/>'
        '<path d="M30 0V30H60V0Z"/>',
        LINES.format(f'<path d="{OUTER}{INNER}"/>'),
        LINES.format(f'<path d="{OUTER}{INNER}"/><circle cx="40" cy="30" r="1e-11"/>'),
        LINES.format(f'<polygon points="10,5 30,5 30,15 10,15"/>{PLATE}{PLATE}'),
        f'<g stroke="#000" stroke-width=".1" fill-opacity="0.02">{PLATE}<path d="{INNER}"/></g>',
        f'<g stroke="#000" stroke-width=".1" fill="#fff">{PLATE}<path d="{INNER}"/></g>',
        f'<path fill="white" d="{OUTER}{INNER_REVERSED}"/>',
        f'<path fill="url(#shine)" stroke="red" stroke-width="3" d="{OUTER}{INNER_REVERSED}"/>',
        f'<clipPath id="c"><path clip-rule="evenodd" d="{OUTER}{INNER}"/></clipPath>'
        '<circle r="99" clip-path="url(#c)"/>',
    ],
)
def test_ways_to_draw_a_frame(drawn, body):
    assert_is(drawn(body), FRAME)


def test_nonzero_fills_a_loop_that_runs_the_same_way(drawn):
    assert_is(drawn(f'<path d="{OUTER}{INNER}"/>'), box(0, 0, 60, 40))


@pytest.mark.parametrize("error", [0, 0.005])
@pytest.mark.parametrize("seed", range(4))
def test_loose_segments_in_any_order_and_some_doubled(drawn, seed, error):
    random = np.random.default_rng(seed)
    rings = [np.array(ring.segmentize(10).coords) * (1, -1) + (0, 40) for ring in shapely.get_rings(FRAME)]
    sides = [ring[index : index + 2] for ring in rings for index in range(len(ring) - 1)]
    sides = random.permutation(sides + sides[::5]) + random.uniform(-error, error, (32, 2, 2))
    lines = [
        '<line x1="{}" y1="{}" x2="{}" y2="{}"/>'.format(*random.permutation(side).flat) for side in sides
    ]
    assert_is(
        drawn(f'<g stroke="#000" stroke-width=".1">{"".join(lines)}</g>'), FRAME, within=3 * error + 1e-9
    )


@pytest.mark.parametrize("path", ["M0 .01V40H60V0H-.02", "M0 .01V40H60V0H20M40 0H0", "M30 .01H60V40H0V0H40"])
def test_ends_that_stop_short_of_a_line(drawn, path):
    drawing = drawn(LINES.format(f'<path d="{path}{INNER}"/>'))
    assert drawing.shape.symmetric_difference(FRAME).area < 2


def test_a_curve_drawn_twice_makes_no_hole(drawn):
    twice = "M10 5H25Q30 5 30 10V15H10V5M40 20Q50 20 50 30M40.001 20Q50 20.01 50 30.001"
    (plate,) = drawn(LINES.format(f'<path d="{OUTER}{twice}"/>')).shape.geoms
    assert len(plate.interiors) == 1


def test_an_outline_with_a_gap_is_refused(drawn):
    with pytest.raises(PartitionError, match="not closed"):
        drawn(LINES.format(f'<path d="M2 0H60V40H0V0{INNER}"/>'))


@pytest.mark.parametrize(
    "body, area",
    [
        ('<circle cx="50" cy="50" r="20"/>', 400 * pi),
        ('<ellipse rx="20" ry="10" transform="translate(50 50) skewX(40) rotate(20)"/>', 200 * pi),
        ('<rect width="60" height="40" rx="10"/>', 2000 + 100 * pi),
        ('<rect width="60" height="40" rx="99" ry="99"/>', 600 * pi),
        ('<path d="M10 50a20 10 90 1120 0z"/>', 100 * pi),
        ('<path d="M10 50a1 1 0 0 0 40 0z"/>', 200 * pi),
        ('<path d="M0 0A0 0 0 0 0 40 0V10z"/>', 200),
        ('<path d="M0 30Q15 0 30 30T60 30z"/>', 600),
        ('<path d="M0 30C0 0 20 0 20 30S40 60 40 30z"/>', 720),
        ('<path d="M0 30C0 0 20 0 20 30T40 30z"/>', 360),
        ('<path d="M0 30Q15 0 30 30S60 30 60 30z"/>', 300),
        ('<polyline points="0 0 40 0 40 10"/>', 200),
    ],
)
def test_curves(drawn, body, area):
    assert drawn(body).shape.area == pytest.approx(area, rel=1e-3)


def test_small_holes_stay_round(drawn):
    (plate,) = drawn(
        LINES.format('<rect width="2000" height="90"/><circle cx="9" cy="9" r="1"/>')
    ).shape.geoms
    assert shapely.Polygon(plate.interiors[0]).area == pytest.approx(pi, rel=5e-3)


@pytest.mark.parametrize(
    "body",
    [
        '<defs><rect id="a" width="30" height="40"/></defs><use href="#a"/><use xlink:href="#a" x="30"/>',
        '<use href="#a" transform="scale(2 1)" x="10"/><rect id="a" width="20" height="40"/>',
        '<symbol id="a" viewBox="0 0 3 2"><rect width="9" height="9"/></symbol>'
        '<use href="#a" width="60" height="40"/>',
        '<svg x="5" y="5" width="60" height="40" viewBox="0 0 3 2"><rect width="3" height="2"/></svg>',
        f'<switch><foreignObject requiredExtensions="x"/><g>{PLATE}</g><circle r="80"/></switch>',
        f'<marker><circle r="80"/></marker><pattern><circle r="80"/></pattern>'
        f'<mask><circle r="80"/></mask><a>{PLATE}</a>',
        '<clipPath id="c" clipPathUnits="objectBoundingBox"><rect width=".5" height="1"/></clipPath>'
        '<rect x="9" width="120" height="40" clip-path="url(\'#c\')"/>',
        f'<clipPath id="c">{PLATE}</clipPath><g clip-path="url(#c)">{LINES.format(PLATE)}</g>',
    ],
)
def test_structure(drawn, body):
    assert_is(drawn(body), box(0, 0, 60, 40))


@pytest.mark.parametrize(
    "rules",
    [
        ".b{display:none}",
        "g .a.b, x {display:none}",
        "svg > g > circle{display:none;}",
        "#c{display:none} .a{display:inline}",
        ".a{display:none!important} #c{display:inline}",
        "<![CDATA[/* rect{display:none} */ @font-face{src:url(x)} circle{visibility:hidden}]]>",
        "circle{display:none} g rect, svg > circle{display:inline} g rect{display:none}",
    ],
)
def test_style_sheets(drawn, rules):
    drawing = drawn(
        f'{PLATE}<g><circle id="c" class="a b" r="80" display="inline"/></g><style>{rules}</style>'
    )
    assert_is(drawing, box(0, 0, 60, 40), "1 hidden item")


@pytest.mark.parametrize(
    "extra, warning",
    [
        ('<g style="display:none"><circle r="80"/></g>', "1 hidden item was left out"),
        ('<g visibility="hidden"><circle r="80"/></g>', "1 hidden item was left out"),
        ('<g opacity="0"><circle r="80"/></g>', "1 unpainted path was left out"),
        ("<text>Hi <tspan>you</tspan></text><text>!</text><text/>", "2 text objects were left out"),
        ('<image href="data:image/png;base64,AAAA"/>', "1 image was left out"),
        ('<use href="#missing"/>', "1 link was left out"),
        ('<rect width="9" height="9" mask="url(#m)"/>', "1 mask was left out"),
        ("<style>rect:hover{fill:none}</style>", "style rules were not followed"),
        ("<style>@media print{rect{display:none}}</style>", "style rules were not followed"),
        ('<rect x="80" width=".01" height=".01"/>', "1 speck was left out"),
        ('<path stroke="red" fill="none" d="M6 5H55V35H5V6"/>', "Lines in #ff0000 were read as marks"),
        ('<path stroke="red" d="M70 0V9"/>', "1 open line was left out"),
        ('<circle cx="9" cy="9" r="5" fill="red"/>', "Fills in #ff0000 lie on a part"),
    ],
)
def test_what_is_left_out_is_said(drawn, extra, warning):
    drawing = drawn(f'<g stroke-width=".1">{PLATE}{extra}</g>')
    assert_is(drawing, box(0, 0, 60, 40), warning)


def test_white_is_the_page(drawn):
    body = f'<rect width="100%" height="100%" fill="#FFF"/>{PLATE}<path fill="white" d="{INNER}"/>'
    assert_is(drawn(body), FRAME, "2 white shapes")
    assert_is(drawn(body, reading="painted"), box(0, 0, 100, 100))


def test_colour_over_white_over_colour(drawn):
    body = f'{PLATE}<rect x="10" y="5" width="40" height="10" fill="white"/><path d="M30 0H55V20H30Z"/>'
    assert_is(drawn(body), FRAME, "1 white shape")


def test_outlines_on_a_filled_plate_are_holes(drawn):
    assert_is(drawn(PLATE + LINES.format(f'<path d="{INNER}"/>')), FRAME, "cut out of it")


def test_a_fill_within_an_outline(drawn):
    body = LINES.format(PLATE) + f'<path d="{INNER}"/>'
    assert_is(drawn(body), box(0, 0, 60, 40), 'read "outlines"')
    assert_is(drawn(body, reading="outlines"), FRAME)


def test_wide_strokes(drawn):
    body = '<rect x="2" y="2" width="56" height="36" fill="none" stroke="red" stroke-width="4"/>'
    assert_is(drawn(body), box(0, 0, 56, 36), 'read "painted"')
    assert_is(drawn(body, reading="painted"), box(0, 0, 60, 40) - box(4, 4, 56, 36))


def test_shapes_off_the_page_are_kept_and_reported(drawn):
    drawing = drawn(PLATE + '<rect x="200" width="10" height="40"/>')
    assert_is(drawing, box(0, 0, 60, 40) | box(200, 0, 210, 40), "off the page")


@pytest.mark.parametrize(
    "body, cause",
    [
        ("", "no filled shape"),
        ("<text>Sign</text>", "Convert text to paths"),
        ('<path d="M1 1z"/>', "no filled"),
    ],
)
def test_nothing_to_cut(drawn, body, cause):
    with pytest.raises(PartitionError, match=cause):
        drawn(body)
