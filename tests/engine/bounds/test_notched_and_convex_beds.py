import numpy as np
import pytest
import shapely
from checker import fill
from shapely import Polygon, affinity, box
from shapes import random_shape, star

from small_pieces.engine import ConvexBed, PartitionError, partition
from small_pieces.engine.bounds import NotchedBed

SQUARE = box(0, 0, 64, 64)
CORNER = NotchedBed(SQUARE, (box(0, 0, 9, 14),))
BEDS = {
    "corner": CORNER,
    "unturned": NotchedBed(SQUARE, (box(0, 0, 9, 14),), rotate=False),
    "two corners": NotchedBed(SQUARE, (box(0, 60, 9, 64), box(58, 0, 64, 7))),
    "side": NotchedBed(SQUARE, (box(20, 56, 40, 70),)),
    "inside": NotchedBed(SQUARE, (box(10, 10, 12, 12),), rotate=False),
}
each_bed = pytest.mark.parametrize("bed", BEDS.values(), ids=BEDS)


def on_bed(bed, piece):
    """Whether the piece's hull, where the bed places it, is inside the polygon and outside each area."""
    hull = affinity.translate(bed.place(piece).apply(piece.convex_hull), 32, 32).buffer(-1e-6)
    return SQUARE.contains(hull) and not any(map(hull.intersects, bed.excluded))


@each_bed
def test_a_piece_fits_at_its_own_scale_and_not_above(bed):
    for seed in range(4):
        piece = star(np.random.default_rng(seed))
        exact = affinity.scale(piece, *[1 / bed.fill(piece)] * 2)
        assert bed.fits(exact) and on_bed(bed, exact) and 1 - 1e-9 < bed.rough_fill(exact) < 1.05
        assert not bed.fits(larger := affinity.scale(exact, 1.0001, 1.0001)) and not on_bed(bed, larger)


@each_bed
def test_tiles_and_containers_lie_on_the_bed(bed):
    for outline in map(Polygon, (*bed.tiles, *bed.containers.outlines)):
        assert bed.fill(outline) == pytest.approx(1, abs=0.05) and on_bed(bed, outline)
        assert outline.area <= bed.largest_area


@each_bed
def test_every_piece_of_a_cut_keeps_out_of_the_areas(bed):
    shape = random_shape(2)
    pieces = partition(shape, bed, effort="draft").pieces
    assert all(on_bed(bed, piece) for piece in pieces) and len(pieces) > 1


def test_sampling_the_lines_past_a_corner_loses_little():
    for angle in np.radians(np.arange(1, 90, 7)):
        along = 200 * np.array([np.sin(angle), -np.cos(angle)])
        piece = SQUARE & Polygon([np.add((9, 14), along), np.subtract((9, 14), along), (300, 300)])
        assert BEDS["unturned"].fill(piece) < 1.02 and not CORNER.rules_out(piece)


@pytest.mark.parametrize("corners", [3, 4, 5, 6, 9, 16, 40])
def test_a_convex_bed_of_any_number_of_sides_is_measured_rightly(corners):
    rng = np.random.default_rng(corners)
    angles = (np.arange(corners) + rng.uniform(-0.2, 0.2, corners)) * 2 * np.pi / corners
    outline = Polygon(np.column_stack([50 * np.cos(angles), 35 * np.sin(angles)]))
    piece, bed = star(rng), ConvexBed(outline)
    if corners < 10:  # The checker tries every three sides.
        assert bed.fill(piece) == pytest.approx(fill(piece, bed), rel=1e-8)
    exact = affinity.scale(piece, *[1 / bed.fill(piece)] * 2)
    assert bed.bed().buffer(1e-6).contains(bed.place(exact).apply(exact))
    assert not bed.rules_out(affinity.rotate(outline, rng.uniform(0, 360)))
    assert bed.rules_out(affinity.scale(outline, 1.1, 1.1))


@pytest.mark.parametrize("areas", [SQUARE, [shapely.Point(1, 1)], [SQUARE], [box(0, 0, 1, 1)] * 17])
def test_bad_excluded_areas_are_refused(areas):
    with pytest.raises(PartitionError, match="excluded areas"):
        NotchedBed(SQUARE, areas)


@pytest.mark.parametrize("area", [box(0, 0, 160, 300), box(130, 130, 170, 170), box(0, 0, 200, 200)])
def test_an_excluded_area_may_cover_the_middle_of_the_bed(area):
    shape, bed = box(0, 0, 500, 400), NotchedBed(box(0, 0, 300, 300), (area,))
    pieces = partition(shape, bed, effort="draft").pieces
    assert shapely.union_all(pieces).symmetric_difference(shape).area < 1e-6
    assert all(bed.bed().buffer(1e-6).covers(bed.place(piece).apply(piece)) for piece in pieces)
