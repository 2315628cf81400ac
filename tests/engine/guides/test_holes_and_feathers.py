import pytest
import shapely
from checker import faults
from guide_checks import crossed, drilled, feathers, holes_of
from shapely import Point, Polygon, box
from shapes import BOUNDS, random_shape, rule

from small_pieces.engine import AlignedBox, RotatedBox, partition
from small_pieces.engine.quality.feathers import Feathers


@pytest.mark.parametrize("bound", BOUNDS, ids=rule)
def test_small_holes_stay_whole_with_a_wall(bound):
    shape = drilled(75, 45, 15, 1.5)
    result = partition(shape, bound, effort="draft")
    assert faults(shape, result.pieces, bound) == []
    assert crossed(shapely.polygons(shape.interiors), result.pieces, wall=result.min_width) == []
    assert result.zones.covers(Point(7.5, 7.5).buffer(1.4 + 0.9 * result.min_width))


def test_the_default_is_12_percent_of_the_bed_and_can_be_set():
    def is_whole(across, **options):
        shape = box(0, 0, 400, 200) - Point(200, 100).buffer(across / 2)
        return holes_of(partition(shape, AlignedBox(200), effort="draft", **options).pieces) == 1

    assert [is_whole(23), is_whole(25)] == [True, False]
    assert [is_whole(23, whole_holes=0), is_whole(25, whole_holes=25)] == [False, True]


@pytest.mark.parametrize("pitch", [12.5, 50 / 1.5])
def test_the_default_yields_on_a_perforated_sheet(pitch):
    shape = drilled(300, 200, pitch, 2)
    result = partition(shape, AlignedBox(50 if pitch > 20 else 100, 100), effort="draft")
    free = partition(shape, result.bound, effort="draft", whole_holes=0)
    cut = len(shape.interiors) - holes_of(result.pieces)
    assert (len(result.pieces), free.warnings) == (len(free.pieces), ())
    assert [(fault.kind.name, fault.count) for fault in result.faults] == [("CUT_PATTERN", cut)][:cut]


@pytest.fixture(scope="module", params=[AlignedBox(235), RotatedBox(235)], ids=rule)
def drawer(request):
    cells = [box(x + 2, y + 2, x + 40, y + 40) for x in range(0, 630, 42) for y in range(0, 294, 42)]
    shape = Polygon(box(0, 0, 630, 294).exterior, shapely.get_exterior_ring(cells))
    return cells, shape, partition(shape, request.param, whole_holes=60)


def test_a_drawer_lattice_is_cut_along_the_middle_of_its_walls(drawer):
    cells, shape, result = drawer
    assert faults(shape, result.pieces, result.bound) == []
    assert (len(result.pieces), holes_of(result.pieces), result.warnings) == (6, 105, ())
    assert crossed(cells, result.pieces, wall=1.4) == []


def test_the_pieces_of_a_drawer_lattice_are_rectangles(drawer):
    *_, result = drawer
    assert all(Polygon(piece.exterior).area > 0.99 * piece.envelope.area for piece in result.pieces)
    assert all(piece.exterior.length < 1.001 * piece.envelope.length for piece in result.pieces)


def test_a_hole_that_no_piece_can_hold_is_reported():
    result = partition(
        box(0, 0, 300, 300) - box(50, 50, 250, 250), AlignedBox(160), whole_holes=400, effort="draft"
    )
    assert "1 of 1 hole" in result.warnings[0]


@pytest.mark.parametrize(
    ("corners", "count"),
    [
        ([(50, 0), (50, 100)], 0),
        ([(0, 0), (100, 100)], 0),
        ([(40, 0), (100, 20)], 1),
        ([(0, 98), (100, 98)], 1),
    ],
    ids=["square", "at 45 degrees", "needle", "thin wall"],
)
def test_what_counts_as_a_feather(corners, count):
    shape = box(0, 0, 100, 100) | box(100, 50, 130, 51)
    pieces = list(shapely.polygonize([shape.boundary | shapely.LineString(corners)]).geoms)
    assert sum(map(len, Feathers(shape, 5).on(pieces))) == count


def test_a_feather_is_found_on_a_piece_that_was_first_seen_without_its_neighbour():
    wall, above, beside = box(0, 0, 100, 2) | box(0, 0, 50, 50), box(50, 2, 100, 50), box(-50, 0, 0, 50)
    finder = Feathers(box(-50, 0, 100, 50), 5)
    pieces = list(shapely.polygonize([shapely.union_all(shapely.boundary([wall, above, beside]))]).geoms)
    assert sum(map(len, finder.on([piece for piece in pieces if not piece.equals(above)]))) == 0
    assert sum(map(len, finder.on(pieces))) == 1


def test_an_even_grid_leaves_no_thin_wall_beside_a_window():
    shape, bound = box(0, 0, 400, 200) - box(201, 60, 300, 140), AlignedBox(220)
    result = partition(shape, bound)
    assert (len(result.pieces), feathers(shape, result.pieces, result.min_width)) == (2, [])


def test_a_grid_leaves_no_needle_on_a_slanting_edge():
    shape, bound = Polygon([(0, 0), (400, 0), (400, 200), (225, 200), (180, 60), (0, 60)]), AlignedBox(235)
    result = partition(shape, bound)
    assert (len(result.pieces), feathers(shape, result.pieces, result.min_width)) == (2, [])


@pytest.mark.parametrize("seed", [0, 1, 2, 7, 8])
def test_random_shapes_get_no_feathers(seed):
    shape, bound = random_shape(seed), BOUNDS[seed % len(BOUNDS)]
    result = partition(shape, bound)
    assert feathers(shape, result.pieces, result.min_width) == []
