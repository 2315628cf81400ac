import numpy as np
import pytest
import shapely
from checker import faults, seam_length
from shapely import LineString, Point, box
from shapes import BOUNDS, random_shape, rule

from small_pieces.engine import AlignedBox, Disk, Partition, Progress, RotatedBox, partition
from small_pieces.engine.basics.steps import finish
from small_pieces.engine.geometry.graph import components
from small_pieces.engine.geometry.parts import polygons
from small_pieces.engine.geometry.repair import repair
from small_pieces.engine.partitioning.delivery import Delivery
from small_pieces.engine.partitioning.workspace import Workspace
from small_pieces.engine.quality.feathers import Feathers
from small_pieces.engine.quality.sturdiness import Sturdiness
from small_pieces.engine.search import EFFORTS
from small_pieces.engine.search.context import Context
from small_pieces.engine.search.model.atoms import atoms_of
from small_pieces.engine.search.model.contour import Contour
from small_pieces.engine.search.plans.cover import Cover
from small_pieces.engine.search.plans.placements import Placements
from small_pieces.engine.search.plans.stencils import stencils_of
from small_pieces.engine.search.repairs import mended

TURNS = np.linspace(0, 3.5 * np.pi, 50)
SPIRAL = LineString(((8 + 4 * TURNS) * np.array([np.cos(TURNS), np.sin(TURNS)])).T).buffer(5, quad_segs=2)


def grid_parts(shape, cell, origin):
    x, y = (np.arange(origin[k], shape.bounds[2 + k], cell[k]) for k in (0, 1))
    return polygons(
        shapely.intersection(shape, shapely.box(x[:, None], y, x[:, None] + cell[0], y + cell[1])).ravel()
    )


@pytest.mark.parametrize("bound", BOUNDS, ids=rule)
def test_the_search_beats_the_plain_grid_with_sturdy_pieces_and_short_seams(bound):
    result, plain = partition(SPIRAL, bound), grid_parts(SPIRAL, bound.cell, SPIRAL.bounds)
    assert faults(SPIRAL, result.pieces, bound) == []
    assert len(result.pieces) <= 0.7 * len(plain)
    assert result.lower_bound >= 0.5 * len(result.pieces)
    assert result.fragile == ()
    assert min(piece.area for piece in result.pieces) > (0.06 * bound.span) ** 2
    assert seam_length(SPIRAL, result.pieces) < seam_length(SPIRAL, plain)
    new_corners = sum(shapely.get_num_coordinates(result.pieces)) - shapely.get_num_coordinates(SPIRAL)
    assert new_corners <= 7 * len(result.pieces)


@pytest.mark.parametrize("bound", [AlignedBox(270), RotatedBox(270)], ids=rule)
def test_a_rectangle_gets_an_even_grid(bound):
    pieces = partition(box(0, 0, 492, 375), bound).pieces
    assert [piece.area for piece in pieces] == pytest.approx([246 * 187.5] * 4)
    assert all(piece.equals(piece.envelope) for piece in pieces)


@pytest.mark.parametrize(("radius", "fewest"), [(1.13, 3), (1.39, 4), (1.96, 7)])
def test_disks_in_unit_disks_reach_the_proved_optimum(radius, fewest):
    result = partition(Point(0, 0).buffer(radius), Disk(1))
    assert result.lower_bound <= len(result.pieces) == fewest


def test_far_apart_points_prove_what_area_cannot():
    cross = box(-50, -1, 50, 1) | box(-1, -50, 1, 50)
    assert partition(cross, AlignedBox(40)).summary == "5 pieces (optimal)"


def test_points_that_only_a_long_way_round_joins_need_a_piece_each():
    comb = shapely.union_all([box(0, 0, 35, 3), *(box(x, 0, x + 3, 70) for x in range(0, 40, 8))])
    assert partition(comb, AlignedBox(40)).summary == "6 pieces (optimal)"


def test_a_large_job_is_searched_by_regions():
    ring, bound = Point(0, 0).buffer(110) - Point(0, 0).buffer(104), Disk(5)
    draft, normal = (partition(ring, bound, effort=effort).pieces for effort in ("draft", "normal"))
    assert faults(ring, normal, bound) == []
    assert 70 < len(normal) < len(draft)


def test_pieces_that_stay_fragile_are_reported():
    result = partition(box(0, 0, 30, 10), AlignedBox(10), min_width=8)
    assert result.fragile == (0, 1, 2)
    assert "minimum width" in result.warnings[0]


@pytest.mark.parametrize(
    ("piece", "sturdy"),
    [
        (box(0, 0, 20, 20), True),
        (box(0, 0, 5, 5), False),
        (box(0, 0, 40, 1.5), False),
        (box(0, 0, 10, 10) | box(0, 0, 30, 1) | box(20, 0, 30, 10), False),
        (box(40, 0, 50, 10) | box(50, 0, 60, 1) | box(60, 0, 70, 10), True),
    ],
    ids=["stout", "crumb", "splinter", "neck", "the shape's own neck"],
)
def test_what_counts_as_fragile(piece, sturdy):
    shape = box(0, 0, 50, 50) | box(50, 0, 60, 1) | box(60, 0, 70, 10)
    assert Sturdiness(shape, 2).sturdy(piece) is sturdy


def mend(shape, pieces, bound):
    context = Context(
        bound, EFFORTS["normal"], Sturdiness(shape, 2), np.random.default_rng(0), Feathers(shape, 2)
    )
    return finish(mended(finish(context.rated(pieces)), context)).pieces


def test_a_splinter_is_mended_with_its_neighbour():
    shape, bound = box(0, 0, 41, 30), AlignedBox(40)
    pieces = mend(shape, [box(0, 0, 40, 30), box(40, 0, 41, 30)], bound)
    assert faults(shape, pieces, bound) == []
    assert [piece.area for piece in pieces] == pytest.approx([615, 615])


def test_a_neck_that_no_neighbour_can_relieve_is_parted():
    shape, bound = box(0, 0, 40, 80) - box(15, 0, 25, 39), AlignedBox(40)
    weak, full = shape & box(0, 0, 40, 40), shape & box(0, 40, 40, 80)
    judge = Sturdiness(shape, 2)
    pieces = mend(shape, [weak, full], bound)
    assert faults(shape, pieces, bound) == []
    assert (judge.fragile([weak, full]), judge.fragile(pieces), len(pieces)) == ([0], [], 3)


@pytest.mark.parametrize("seed", [0, 1, 2, 6, 7, 8])
def test_atoms_are_the_parts_of_the_cells(seed):
    shape = max(polygons(random_shape(seed)), key=lambda island: island.area)
    atoms = atoms_of(Contour(shape, small=0), (7.0, 5.0))
    parts = grid_parts(shape, atoms.cell, (atoms.origin.real, atoms.origin.imag))
    middles = shapely.get_coordinates(shapely.centroid(parts)) - (atoms.origin.real, atoms.origin.imag)
    assert sorted(zip(atoms.column, atoms.row, strict=True)) == sorted(map(tuple, middles // atoms.cell))


@pytest.mark.parametrize("bound", BOUNDS[:4], ids=rule)
def test_candidates_are_connected_in_their_containers_and_tallied(bound):
    rng, atoms = np.random.default_rng(0), atoms_of(Contour(SPIRAL, small=0), (2.0, 2.0))
    family = Placements(atoms, stencils_of(bound.containers, atoms.cell, rim=2, extra=0), rng)
    cover = Cover(family, rng)
    for _ in range(4):
        cover.extend(bound.span)
    for _ in range(40):
        cover.step()
    covered = np.zeros(len(atoms), dtype=bool)
    for candidate in cover.candidates.values():
        covered[candidate.atoms] = True
        held = np.isin(atoms.borders, candidate.atoms)
        assert (
            family.frame(candidate).out(atoms.points[atoms.border_ends[held.any(axis=1)]]).max() <= 1 + 1e-9
        )
        assert len(set(components(len(atoms), *atoms.borders[held.all(axis=1)].T)[candidate.atoms])) == 1
    assert np.array_equal(covered, cover.tally > 0)
    assert np.array_equal(cover.gain, cover.weight * ~covered)


def test_a_sturdy_result_replaces_a_fragile_one_with_fewer_pieces():
    shape = box(0, 0, 1, 1)
    weak = Partition((box(0, 0, 0.01, 1), box(0.01, 0, 1, 1)), 1, None, fragile=(0,))
    strong = Partition((box(0, 0, 0.25, 1), box(0.25, 0, 0.5, 1), box(0.5, 0, 1, 1)), 1, None)
    delivery = Delivery(repair(shape), Workspace(repair(shape).shape), Disk(1), slack=0)
    *_, last = delivery.steps(lambda _: iter([Progress(0, weak), Progress(1, strong)]))
    assert last.best.pieces == strong.pieces
