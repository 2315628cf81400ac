"""Section 5 and the compact method: pieces of exact areas."""

import checker
import numpy as np
import pytest
import shapely
from paper_shapes import AWKWARD, tripod
from shapes import random_shape

from small_pieces.engine import PartitionError, partition_by_area
from small_pieces.engine.paper.holes import simple_parts, slit
from small_pieces.engine.paper.sweep import swept
from small_pieces.engine.paper.triangles import without_flat_triangles
from small_pieces.engine.paper.wall import hamiltonian_cycle

METHODS = pytest.mark.parametrize("method", ["paper", "compact"])


def island(seed):
    return max(shapely.get_parts(random_shape(seed)), key=lambda part: part.area)


def cut(shape, shares, method):
    """The pieces, once they are known to tile the shape and have the areas in order."""
    pieces = partition_by_area(shape, shares, method=method).pieces
    assert not checker.faults(shape, pieces)
    assert shapely.area(pieces) / shape.area == pytest.approx(np.divide(shares, sum(shares)), rel=0, abs=1e-9)
    return pieces


@METHODS
@pytest.mark.parametrize("name", AWKWARD)
@pytest.mark.parametrize("shares", [[1], [1, 1], [1] * 6, [5, 1e-4, 2]], ids=str)
def test_awkward_shapes_give_the_areas(name, shares, method):
    assert len(cut(AWKWARD[name], shares, method)) == len(shares)


@METHODS
@pytest.mark.parametrize("seed", range(18))
def test_random_shapes_give_the_areas(seed, method):
    shares = np.random.default_rng(seed).uniform(0.1, 1, 2 + seed % 7)
    assert len(cut(island(seed), shares, method)) == len(shares)


@METHODS
def test_rings_that_touch_but_for_rounding_give_the_areas(method):
    shell = [(55, 17), (30, 50), (0, 50), (0, 90), (100, 80), (np.nextafter(40, 50), 60), (80, 50), (60, 10)]
    shape = shapely.Polygon(shell, [[(40, 53), (40, 60), (32.5, 57.5), (33, 52)]])
    for count in range(2, 7):
        assert len(cut(shape, [1] * count, method)) == count


def test_the_wall_is_a_tree_and_the_cycle_visits_every_triangle():
    polygon = tripod()
    corners, cycle = len(polygon.exterior.coords) - 1, hamiltonian_cycle(slit(polygon))
    assert len(cycle.areas) + corners == 6 * corners - 12
    assert cycle.areas.sum() == pytest.approx(polygon.area)
    nodes = len(set(cycle.wall.tolist()))
    assert nodes + corners == 3 * corners - 5
    assert len(cycle.wall) - 1 == 2 * (nodes - 1)
    assert polygon.contains_properly(shapely.LineString(cycle.points[cycle.wall]))


def test_the_medians_cut_a_triangle_into_sixths():
    pieces = cut(shapely.Polygon([(0, 0), (6, 0), (0, 6)]), [1] * 6, "paper")
    assert pieces[0].hausdorff_distance(shapely.Polygon([(0, 0), (3, 0), (2, 2)])) < 1e-9


@pytest.mark.parametrize("seed", range(24))
def test_the_sweep_triangulates(seed):
    polygon = island(seed)
    mesh = without_flat_triangles(swept(polygon))
    assert not checker.faults(polygon, list(shapely.polygons(mesh.points[mesh.triangles])))
    assert mesh.areas.min() > 0


def test_many_corners_give_many_areas():
    angles = np.linspace(0, 2 * np.pi, 21_000, endpoint=False)
    flower = shapely.Polygon(((3 + np.sin(7 * angles)) * [np.cos(angles), np.sin(angles)]).T)
    pieces = partition_by_area(flower, [1] * 200, method="paper").pieces
    assert shapely.area(pieces) == pytest.approx(flower.area / 200)


@pytest.mark.parametrize("seed", [1, 3, 4, 7, 9])
def test_holes_are_cut_away_in_simple_parts(seed):
    parts = simple_parts(island(seed))
    assert not checker.faults(island(seed), parts)
    assert not any(part.interiors for part in parts)


@pytest.mark.parametrize("side", [2, 3, 4])
@pytest.mark.parametrize("angle", [0, 20])
def test_a_square_gets_seams_like_the_grid_s(side, angle):
    square = shapely.affinity.rotate(shapely.box(0, 0, 1, 1), angle)
    assert checker.seam_length(square, cut(square, [1] * side**2, "compact")) == pytest.approx(2 * (side - 1))


def test_compact_seams_are_far_shorter_than_the_paper_s():
    def seams(method):
        shapes = [tripod().segmentize(2), AWKWARD["spiral"], AWKWARD["comb"].segmentize(2)]
        return sum(checker.seam_length(shape, cut(shape, [1] * 8, method)) for shape in shapes)

    assert seams("compact") <= seams("paper") / 3


def test_half_of_three_arms_takes_one_straightened_seam():
    shape = tripod().segmentize(2)
    first, second = cut(shape, [1, 1], "compact")
    assert checker.seam_length(shape, [first, second]) < 1.1 * 50  # little more than the third arm
    assert shapely.get_num_coordinates(shapely.line_merge(first & second)) <= 5


@METHODS
def test_islands_get_the_areas_that_add_up_to_them(method):
    shape = shapely.box(0, 0, 7, 1) | shapely.box(0, 2, 6, 3)
    pieces = cut(shape, [3, 5, 3, 2], method)
    assert [piece.centroid.y > 1.5 for piece in pieces] == [True, False, True, False]


@METHODS
@pytest.mark.parametrize("shares", [[1], [1, 1], [1] * 40], ids=len)
def test_islands_that_cannot_give_the_areas_are_explained(shares, method):
    with pytest.raises(PartitionError, match=r"2 separate islands.*0\.6666666667, 0\.3333333333"):
        partition_by_area(shapely.box(0, 0, 2, 1) | shapely.box(0, 2, 1, 3), shares, method=method)
