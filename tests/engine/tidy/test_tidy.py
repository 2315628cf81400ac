from itertools import pairwise

import looks
import numpy as np
import pytest
import shapely
from checker import faults
from shapely import LineString, Point, Polygon, affinity, box
from shapes import BOUNDS, random_shape, rule

from small_pieces.engine import AlignedBox, ConvexBed, NotchedBed, RotatedBox, partition, partition_into
from small_pieces.engine.fabrication import Joints, assemble, partition_for_joints
from small_pieces.engine.geometry.repair import repair

SQUARE_BED, OBLONG_BED = RotatedBox(220), RotatedBox(250, 210)


def board(width, height):
    return box(-width / 2, -height / 2, width / 2, height / 2)


def oval(width, height):
    return affinity.scale(Point(0, 0).buffer(0.5, quad_segs=30), width, height)


def star(points, *radii):
    corners = 1j * np.resize(radii, points) * np.exp(2j * np.pi * np.arange(points) / points)
    return Polygon(np.column_stack([corners.real, corners.imag]))


def repeated(hole, columns, rows, pitch):
    places = np.indices((columns, rows)).reshape(2, -1).T - (np.array([columns, rows]) - 1) / 2
    return [affinity.translate(hole, *place) for place in places * pitch]


def cut(shape, bound=SQUARE_BED, **guides):
    """The pieces of a tidy cut, which must be a sound one."""
    result = partition(shape, bound, tidy=True, effort="draft", **guides)
    assert result.tidy
    assert faults(shape, result.pieces, bound) == []
    return list(result.pieces)


def test_the_judge_sees_what_is_amiss():
    halves = [Polygon([(-2, 0), (0, 0), (1, 3), (-2, 3)]), Polygon([(0, 0), (2, 0), (2, 3), (1, 3)])]
    assert len(looks.oblique(halves)) == 1
    assert not looks.keeps(halves, looks.mirror())
    assert not looks.are_radial_or_concentric([box(1, 1, 2, 2), box(2, 1, 3, 2)])
    assert looks.parted([box(0, 1, 1, 2), box(-1, 1, 0, 2)], halves) == 1


@pytest.mark.parametrize(
    ("width", "height", "count"), [(800, 400, 8), (660, 440, 6), (1000, 470, 15), (2060, 1380, 70)]
)
def test_a_board_is_an_even_grid_without_a_strip(width, height, count):
    pieces = cut(board(width, height))
    assert shapely.area(pieces) == pytest.approx([width * height / count] * count)
    assert not len(looks.oblique(pieces))


def test_a_rounded_board_as_high_as_the_bed_is_one_row():
    assert len(cut(board(770, 200).buffer(25), OBLONG_BED)) == 4


@pytest.mark.parametrize(("diameter", "sectors", "count"), [(400, 4, 4), (470, 5, 6)])
def test_a_disc_is_cut_about_its_centre(diameter, sectors, count):
    pieces = cut(oval(diameter, diameter))
    assert len(pieces) == count
    assert looks.are_radial_or_concentric(pieces)
    assert looks.keeps(pieces, looks.turn(360 / sectors))


def test_a_star_keeps_its_points_round_a_polygon():
    pieces = cut(star(16, 400, 220), OBLONG_BED)
    assert len(pieces) == 10
    assert looks.keeps([piece for piece in pieces if piece.distance(Point(0, 0)) > 1], looks.turn(45))
    assert looks.keeps(pieces, looks.mirror())


@pytest.mark.parametrize(
    "shape", [star(8, 400, 200), star(4, 260, 400), Polygon([(0, 0), (380, 380), (0, 500), (-380, 380)])]
)
def test_oblique_edges_do_not_lead_the_rows_away_from_an_upright_mirror(shape):
    assert looks.keeps(cut(shape), looks.mirror())


def test_a_vast_wall_is_an_even_grid():
    assert shapely.area(cut(board(4400, 3570), AlignedBox(220))) == pytest.approx([220 * 210] * 340)


def test_a_headland_is_not_left_as_a_scrap():
    assert looks.smallest_share(cut(oval(4400, 3700), AlignedBox(220))) > 0.25


def test_one_blade_is_cut_and_repeated():
    blade = Polygon([(0, 0), (450, 0), (380, 220), (0, 150)])
    pieces = cut(shapely.union_all([looks.turn(angle)(blade) for angle in (0, 90, 180, 270)]))
    assert looks.keeps(pieces, looks.turn(90))


@pytest.mark.parametrize(("width", "height", "count"), [(400, 300, 4), (900, 420, 8)])
def test_a_frame_is_cut_square_and_alike_at_each_corner(width, height, count):
    pieces = cut(board(width, height) - board(width - 70, height - 70))
    assert len(pieces) == count
    assert not len(looks.oblique(pieces))
    assert looks.keeps(pieces, looks.mirror()) and looks.keeps(pieces, looks.mirror(0))


@pytest.mark.parametrize("seed", range(8))
def test_tilting_and_rounding_change_neither_count_nor_symmetry(seed):
    rng = np.random.default_rng(seed)
    width, height, tilt = rng.uniform((500, 260, -40), (900, 480, 40))
    arch = oval(width, 2 * height) & box(-width, 0, width, height) | box(-width / 2, -120, width / 2, 0)
    tee = box(-width / 2, 0, width / 2, height / 2) | box(-height / 3, -height, height / 3, 0)
    shape = [board(width, height).buffer(30), oval(width, height), arch, tee][seed % 4]
    count = len(cut(shape))
    rounded = shapely.transform(shape, lambda points: (points + 0.03).round(1))
    for design, angle in ((looks.turn(tilt)(shape), tilt), (rounded, 0)):
        pieces = cut(design)
        assert len(pieces) == count
        assert looks.keeps(pieces, looks.mirror(90 + angle)) or (
            seed % 4 < 2 and looks.keeps(pieces, looks.mirror(angle))
        )
        assert not len(looks.oblique(pieces, angle))
        assert looks.smallest_share(pieces) > 0.3
        assert (looks.junction_gaps(pieces) > 25).all()


def test_a_seam_that_goes_on_from_an_uneven_edge_leaves_no_hair():
    pieces = cut(
        Polygon([(0, 0), (840, 0), (840, 420), (530, 420.1), (420, 420), (420.1, 530), (420, 630), (0, 630)])
    )
    assert len(pieces) == 10
    assert all(piece.area > 0.99 * piece.convex_hull.area for piece in pieces)


def test_a_piece_spans_a_mirror_line_whose_sides_differ_by_a_hair():
    rail = box(0, -83.7, 1000, 83.72) | Polygon([(0, -174), (150, -80), (150, 80), (0, 174)])
    assert len(cut(rail, AlignedBox(250, 210))) == 5


def test_a_winding_limb_is_cut_square_across():
    along = np.linspace(0, 900, 120)
    path = LineString(np.column_stack([along, 160 * np.sin(along / 110)]))
    pieces = cut(path.buffer(20))
    assert np.abs(np.diff(looks.stretches(pieces))) == pytest.approx(40, abs=1)
    assert looks.smallest_share(pieces) > 0.7


@pytest.mark.parametrize("bound", BOUNDS, ids=rule)
def test_any_shape_under_any_rule(bound):
    for seed in range(BOUNDS.index(bound) % 2, 6, 2):
        cut(repair(random_shape(seed)).shape, bound)
    assert looks.keeps(cut(oval(130, 70), bound), looks.mirror())


@pytest.mark.parametrize("rotate", [True, False])
def test_beds_of_other_shapes(rotate):
    assert not len(looks.oblique(cut(oval(800, 450), ConvexBed(star(6, 140), rotate))))
    bed = NotchedBed(box(0, 0, 256, 256), (box(0, 0, 18, 28),), rotate)
    pieces = partition(board(714, 512), bed, tidy=True).pieces
    assert [np.ptp(np.reshape(piece.bounds, (2, 2)), axis=0) for piece in pieces] == [
        pytest.approx((238, 256))
    ] * 6


@pytest.mark.parametrize("seed", range(3))
def test_a_sign_is_cut_between_its_lines_and_upright_between_letters(seed):
    rng, letters = np.random.default_rng(seed), []
    for bottom in (-150, 30):
        ends = np.cumsum(rng.uniform(50, 110, 7)) - 300
        letters += [box(left + 4, bottom, right - 4, bottom + 120) for left, right in pairwise(ends)]
    pieces = cut(board(800, 400), avoid=letters)
    ends = looks.stretches(pieces).imag
    assert looks.parted(letters, pieces) == 0
    assert not len(looks.oblique(pieces))
    assert (np.abs(ends[np.ptp(ends, axis=1) < 1e-6]) < 20).all()


def test_seams_slant_only_between_letters_that_overlap():
    letters = [affinity.skew(letter, 15) for letter in repeated(board(130, 150), 5, 1, 145)]
    pieces = cut(board(800, 200), avoid=letters)
    slants = looks.oblique(pieces)
    assert (len(pieces), len(slants), looks.parted(letters, pieces)) == (5, 4, 0)
    assert np.abs(slants.imag).max() <= 100


def test_a_seam_moves_aside_before_it_bends():
    zone = Point(0, 0).buffer(30)
    pieces = cut(board(400, 200), AlignedBox(300), avoid=zone)
    assert (len(pieces), len(looks.stretches(pieces)), looks.parted([zone], pieces)) == (2, 1, 0)


def test_a_seam_bends_only_at_the_zone_that_it_cannot_pass():
    zones = [Point(-15, 60).buffer(28), Point(15, -10).buffer(28), Point(-15, -75).buffer(22)]
    pieces = cut(board(400, 200), AlignedBox(220), avoid=zones)
    bends = looks.oblique(pieces)
    assert (len(pieces), looks.parted(zones, pieces)) == (2, 0) or not len(bends)
    assert shapely.dwithin(shapely.points(bends.real, bends.imag), shapely.multipolygons(zones), 5).all()


def test_a_zone_that_fits_only_when_turned_is_a_piece_of_its_own():
    letter = Polygon([(-70, -68), (70, -68), (8, 68), (-8, 68)])
    pieces = cut(board(500, 300), RotatedBox(130, 180), avoid=letter)
    (own,) = [piece for piece in pieces if piece.contains(letter)]
    assert letter.buffer(8).contains(own)


def test_a_zone_too_large_for_the_bed_is_crossed_straight():
    assert not len(looks.oblique(cut(board(800, 400), avoid=oval(640, 300) - oval(540, 200))))


def test_a_clock_is_cut_between_its_numerals_and_round_its_axle():
    numerals = [looks.turn(30 * hour)(box(-15, 140, 15, 180)) for hour in range(12)]
    axle = Point(0, 0).buffer(5)
    pieces = cut(oval(400, 400) - axle, avoid=numerals)
    assert (len(pieces), looks.parted([*numerals, axle], pieces)) == (5, 0)
    assert looks.are_radial_or_concentric(pieces)


@pytest.mark.parametrize(
    ("hole", "columns", "rows", "pitch", "tilt", "count"),
    [(board(38, 38), 13, 9, 42, 0, 6), (board(38, 38), 11, 9, 42, 25, 6), (oval(6, 6), 23, 15, 25.4, 0, 6)],
)
def test_a_pattern_is_cut_between_its_rows(hole, columns, rows, pitch, tilt, count):
    holes = [looks.turn(tilt)(one) for one in repeated(hole.simplify(0.3), columns, rows, pitch)]
    pieces = cut(looks.turn(tilt)(board(columns * pitch, rows * pitch)) - shapely.multipolygons(holes))
    assert (len(pieces), looks.parted(holes, pieces), len(looks.oblique(pieces, tilt))) == (count, 0, 0)


def test_a_honeycomb_is_cut_along_its_walls():
    places = [((x + y % 2 / 2 - 4.25) * 41, (y - 3.5) * 35.5) for x in range(9) for y in range(8)]
    holes = [affinity.translate(star(6, 21), *place) for place in places]
    assert looks.parted(holes, cut(board(400, 310) - shapely.multipolygons(holes), OBLONG_BED)) == 0


def test_drawn_seams_are_kept_and_twins_are_cut_alike():
    pieces = cut(oval(1000, 520), seams=[LineString([(x, -300), (x, 300)]) for x in (-100, 100)])
    assert not any(
        piece.bounds[0] < x - 1e-6 and x + 1e-6 < piece.bounds[2] for piece in pieces for x in (-100, 100)
    )
    assert looks.keeps(pieces, looks.mirror())
    assert not len(looks.oblique(pieces))


def test_room_for_joints_keeps_the_look():
    joints = Joints("dovetail", 8, 0.2)
    result = partition_for_joints(board(660, 400), SQUARE_BED, joints, tidy=True)
    assert not len(looks.oblique(result.pieces))
    assert looks.keeps(result.pieces, looks.mirror())
    assert all(SQUARE_BED.fits(part.outline) for part in assemble(result, joints).parts)


def test_a_given_count_can_be_tidy():
    pieces = partition_into(oval(600, 600), 4, RotatedBox(1), tidy=True).pieces
    assert looks.keeps(pieces, looks.turn(90))


def test_the_fewest_pieces_are_tidy_if_that_takes_no_more():
    assert looks.keeps(partition(oval(400, 400), SQUARE_BED).pieces, looks.turn(90))
