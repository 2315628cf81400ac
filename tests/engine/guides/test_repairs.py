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
from small_pieces.engine.search.context import Context
from small_pieces.engine.search.repairs.accepting import Repair, repaired
from small_pieces.engine.search.repairs.blunting import BLUNT

WIDTH, SEAM = 5, LineString([(100, -1), (100, 201)])
NEEDLE = Polygon([(0, 0), (160, 0), (85, 200), (0, 200)])
WALL = box(0, 0, 160, 200) - Point(126, 100).buffer(25)


def cut(shape):
    return sorted(split(shape, [SEAM]), key=lambda piece: piece.centroid.x)


def context_of(shape, bed, zones=()):
    finder, zones = Feathers(shape, WIDTH), finish(zones_of(shape, zones, bed, 0, WIDTH))
    return Context(bed, EFFORTS["normal"], Sturdiness(shape, WIDTH), np.random.default_rng(0), finder, zones)


def mended(shape, bed, zones=()):
    context = context_of(shape, bed, zones)
    pieces = finish(repaired(cut(shape), context.feathers.on(cut(shape))[1], BLUNT, context))
    assert faults(shape, pieces, bed) == []
    return sorted(pieces, key=lambda piece: piece.centroid.x)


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


def test_no_zone_is_entered_to_mend_a_needle():
    zone = box(80, 120, 98.5, 170)
    assert crossed([zone], mended(NEEDLE, AlignedBox(100, 200), zones=[zone])) == []


def halved_at(x):
    return split(box(0, 0, 160, 200), [LineString([(x, -1), (x, 201)])])


def unbuildable():
    yield None
    shapely.intersection(Polygon([(0, 0), (1, 1), (1, 0), (0, 1)]), box(0, 0, 1, 0.7))


@pytest.mark.parametrize(
    ("proposals", "taken"),
    [
        ([halved_at(80)], True),
        ([None, halved_at(150), halved_at(80)], True),
        ([halved_at(150)], False),
        ([halved_at(80)[:1]], False),
        ([[halved_at(80)[0], *split(halved_at(80)[1], [LineString([(-1, 99), (161, 99)])])]], False),
        (unbuildable(), False),
    ],
    ids=["better", "better at last", "too large", "a piece lost", "a piece more", "GEOS fails"],
)
def test_only_a_proposal_that_is_sound_and_better_is_taken(proposals, taken):
    shape, bed = box(0, 0, 160, 200), AlignedBox(100, 200)
    slanted = split(shape, [LineString([(70, -1), (90, 201)])])
    repair = Repair(lambda *_: iter(proposals), most=1)
    pieces = finish(repaired(slanted, [Point(10, 10)], repair, context_of(shape, bed)))
    assert faults(shape, pieces, bed) == []
    assert shapely.intersection(*pieces).length == 200 if taken else pieces is slanted
