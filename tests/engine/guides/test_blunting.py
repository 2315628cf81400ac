import numpy as np
import pytest
import shapely
from checker import faults
from guide_checks import crossed, feathers
from shapely import LineString, Point, Polygon, box

from small_pieces.engine import AlignedBox
from small_pieces.engine.basics.steps import finish
from small_pieces.engine.geometry.parts import split
from small_pieces.engine.guides.zoning import zones_of
from small_pieces.engine.quality.feathers import Feathers
from small_pieces.engine.quality.sturdiness import Sturdiness
from small_pieces.engine.search import EFFORTS
from small_pieces.engine.search.blunting import blunted
from small_pieces.engine.search.context import Context
from small_pieces.engine.search.repolishing import forced, recut
from small_pieces.engine.search.tips import sharp_tips

WIDTH, SEAM = 5, LineString([(100, -1), (100, 201)])
NEEDLE = Polygon([(0, 0), (160, 0), (85, 200), (0, 200)])
WALL = box(0, 0, 160, 200) - Point(126, 100).buffer(25)


def cut(shape):
    return sorted(split(shape, [SEAM]), key=lambda piece: piece.centroid.x)


def context_of(shape, bed, zones=()):
    finder, zones = Feathers(shape, WIDTH), finish(zones_of(shape, zones, bed, 0, WIDTH))
    return Context(bed, EFFORTS["normal"], Sturdiness(shape, WIDTH), np.random.default_rng(0), zones, finder)


def mended(shape, bed, flaws=None, zones=()):
    context = context_of(shape, bed, zones)
    pieces = finish(blunted(cut(shape), flaws or context.feathers.on(cut(shape))[1], context))
    assert faults(shape, pieces, bed) == []
    return pieces


def test_a_needle_goes_to_a_neighbour_that_has_room():
    left, right = mended(NEEDLE, AlignedBox(120, 200))
    assert len(feathers(NEEDLE, cut(NEEDLE), WIDTH)) == 1
    assert feathers(NEEDLE, [left, right], WIDTH) == []
    assert 0 < left.area - cut(NEEDLE)[0].area < 3 * WIDTH**2


@pytest.mark.parametrize("shape", [NEEDLE, WALL], ids=["needle", "wall"])
def test_a_seam_swerves_into_a_neighbour_that_is_full(shape):
    left, right = mended(shape, AlignedBox(100, 200))
    assert len(feathers(shape, cut(shape), WIDTH)) == 1
    assert feathers(shape, [left, right], WIDTH) == []
    assert 0 < right.area - cut(shape)[1].area < 7 * WIDTH**2


def test_other_seams_make_room_where_both_pieces_at_a_feather_are_full():
    shape, bed = box(0, 0, 260, 200) - Point(128, 100).buffer(25), AlignedBox(100, 200)
    pieces = split(shape, [LineString([(x, -1), (x, 201)]) for x in (100, 200)])
    context = context_of(shape, bed)
    flaws = [feather for own in context.feathers.on(pieces) for feather in own]
    assert (len(flaws), finish(blunted(pieces, flaws, context, wholly=True))) == (1, pieces)
    better = finish(forced(pieces, flaws, context))
    assert (faults(shape, better, bed), context.feathers.on(better)) == ([], [[], [], []])


def test_a_seam_that_wraps_round_a_letter_goes_straight_past_its_other_side():
    shape, letter, bed = box(0, 0, 220, 260), box(90, 50, 200, 193), AlignedBox(250, 220)
    pieces = split(shape, [LineString([(30, 261), (85, 45), (221, 45)])])
    better = finish(recut(pieces, context_of(shape, bed, [letter])))
    assert (faults(shape, better, bed), crossed([letter], better)) == ([], [])
    assert shapely.intersection(*better).length == pytest.approx(220)


def test_no_zone_is_entered_to_mend_a_needle():
    zone = box(80, 120, 98.5, 170)
    assert crossed([zone], mended(NEEDLE, AlignedBox(100, 200), zones=[zone])) == []


@pytest.mark.parametrize("mirror", [1, -1])
@pytest.mark.parametrize(("angle", "count"), [(42, 1), (48, 1), (55, 0), (90, 0)])
def test_a_seam_that_meets_the_outline_under_50_degrees_bends_to_meet_it_squarely(angle, count, mirror):
    rise = 50 / np.tan(np.radians(angle))
    corners = np.array([(50, 0), (150, 0), (150, 100 - rise), (50, 100 + rise)])
    shape = Polygon(corners if mirror > 0 else corners * (1, -1) + (0, 200))
    tips = sharp_tips(cut(shape), WIDTH)
    assert len(tips) == count
    if tips:
        left, right = mended(shape, AlignedBox(200), tips)
        seam = shapely.line_merge(left & right)
        assert sharp_tips([left, right], WIDTH) == []
        assert seam.length - (100 - 1.3 * WIDTH / np.sin(np.radians(angle))) == pytest.approx(1.3 * WIDTH)
