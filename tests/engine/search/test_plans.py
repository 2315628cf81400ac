"""Settling, and the steps that take a tight plan to pieces."""

import numpy as np
import pytest
import shapely
from checker import faults
from shapely import Polygon, box

from small_pieces.engine import Disk, GeodesicDiameter, RotatedBox, partition
from small_pieces.engine.basics.steps import finish
from small_pieces.engine.geometry.gauge import Gauge, PlacedGauge
from small_pieces.engine.geometry.parts import as_pairs, split
from small_pieces.engine.search.descent import _round
from small_pieces.engine.search.model.atoms import atoms_of
from small_pieces.engine.search.model.contour import Contour
from small_pieces.engine.search.plans.planner import promise_of
from small_pieces.engine.search.plans.probes import probes_of, within_leeway
from small_pieces.engine.search.plans.settling import Settling
from small_pieces.engine.search.seams.mover import Mover
from small_pieces.engine.search.seams.moves import Move
from small_pieces.engine.search.seams.narrows import widen_narrows
from small_pieces.engine.search.seams.path_sizes import PathSizes
from small_pieces.engine.search.seams.polish import polished
from small_pieces.engine.search.seams.sizes import ContainerSizes
from small_pieces.engine.search.seams.tracing import between_pieces

CELL = 0.08
QUARTERS = np.array([0.5 + 0.5j, 1.5 + 0.5j, 1.5 + 1.5j, 0.5 + 1.5j])
HOOK = box(0, 0, 2, 1) - box(-1, 0.4, 1.4, 0.6)  # two arms, joined on the right


def disks(radius, middles):
    gauge = Gauge(Disk(radius).containers.outlines[0])
    return [PlacedGauge(gauge, complex(middle), 1 + 0j) for middle in middles]


def outline(frame):
    return Polygon(as_pairs(frame.middle + frame.rotation * frame.gauge.corners))


def settled(shape, frames):
    """The frames after settling, or None."""
    atoms = atoms_of(Contour(shape, small=0), (CELL, CELL))
    probes, held = probes_of(atoms), np.array([frame.out(atoms.centres) < 1 for frame in frames])
    allowed = within_leeway(atoms, [np.flatnonzero(own) for own in held])
    settling = Settling(frames, probes, allowed[probes.atom], CELL, turning=False)
    return settling.frames if settling.run() else None


@pytest.mark.parametrize("seed", range(6))
def test_settling_closes_the_gaps_of_a_cover_with_one_percent_to_spare(seed):
    shape, shifts = box(0, 0, 2, 2), np.exp(2j * np.pi * np.random.default_rng(seed).random(4))
    frames = disks(1.01 * 0.5**0.5, QUARTERS + CELL * shifts)
    assert not shapely.union_all([*map(outline, frames)]).covers(shape)
    assert shapely.union_all([*map(outline, settled(shape, frames))]).covers(shape)


def test_settling_does_not_claim_a_cover_that_cannot_be():
    assert settled(box(0, 0, 2, 2), disks(0.995 * 0.5**0.5, QUARTERS)) is None


def test_settling_has_nothing_to_do_where_all_probes_lie_deep():
    assert settled(box(0, 0, 1, 1), disks(5, [0.5 + 0.5j])) is not None


@pytest.mark.parametrize(
    "corners",
    [[(0, 0), (1, 0), (0.5, 0.85)], [(0, 0), (5, 0), (5, 1), (1, 1), (1, 4), (0, 4)]],
    ids=["triangle", "corner"],
)
def test_the_model_of_paths_foresees_what_a_moved_corner_does(corners):
    sizes, place = PathSizes(1), complex(*corners[1])
    sizes.measure(0, Polygon(corners), last=False)
    move = Move(0, np.array([place, place + 0.1]), 0, np.array([1]), np.array([[0, 0]]))
    moved = Polygon([corners[0], (place.real + 0.1, place.imag), *corners[2:]])
    assert sizes.fills(move, np.zeros((2, 1)))[0, 1] == pytest.approx(GeodesicDiameter(2).fill(moved), 0.01)


def test_leeway_follows_the_shape_and_does_not_jump_a_slot():
    atoms = atoms_of(Contour(HOOK, small=0), (CELL, CELL))
    x, y = atoms.centres.real, atoms.centres.imag
    allowed = within_leeway(atoms, [np.flatnonzero((x < 0.5) & (y < 0.5))])[:, 0]
    assert allowed[(x < 0.7) & (y < 0.5)].all()
    assert not allowed[y > 0.5].any()


def test_a_seam_bends_away_from_a_bay_that_it_passes_closely():
    right = box(1.42, 0, 2, 1)
    network = between_pieces(Contour(HOOK, small=0), [HOOK - right, right])
    frames = disks(2, [0.7 + 0.5j, 1.7 + 0.5j])
    rng = np.random.default_rng(0)
    mover = Mover(network, ContainerSizes(frames, False, rng), 4, 0.05, rng)
    finish(widen_narrows(mover))
    assert network.pieces()[1].distance(box(0, 0.4, 1.4, 0.6)) > 0.05


def test_a_nearly_upright_seam_is_set_upright():
    shape, rng = Polygon([(0, 0), (2, 0.1), (2, 1.1), (0, 1)]), np.random.default_rng(0)
    halves = split(shape, [shapely.LineString([(1.05, -0.45), (0.95, 1.55)])])  # square to the edges
    network = between_pieces(Contour(shape, small=0), halves)
    mover = Mover(network, ContainerSizes(disks(2, [1, 1]), False, rng), 4, 0.05, rng)
    left, _, right, _ = shapely.intersection(*finish(polished(mover, sweeps=2, rescues=0))).bounds
    assert right - left < 1e-6


def test_a_seam_may_not_end_where_it_only_grazes_a_corner():
    network = between_pieces(Contour(HOOK, small=0), [HOOK & box(0, 0, 1, 0.5), HOOK - box(0, 0, 1, 0.5)])
    starts, ends = np.array([1.2 + 0j, 1.6 + 0j]), (np.array(True), np.array(True))
    assert network.leaves_shape(starts, np.array([1.4 + 0.4j] * 2), ends).tolist() == [True, False]


class Scripted:
    """A planner that finds a plan at given steps."""

    count, step_cost = 16, 1.0

    def __init__(self, successes, miss):
        self.successes, self.promise, self.found, self.steps = successes, promise_of(miss, 1), {}, 0

    def step(self):
        self.steps += 1
        if self.steps in self.successes:
            self.found[16 - len(self.found)] = None


@pytest.mark.parametrize(
    ("successes", "miss", "steps"),
    [((), 0, 64), ((), 2, 32), ((), 99, 16), ((50,), 0, 114), ((50, 100), 0, 160), ((1, 2, 3), 0, 3)],
)
def test_a_round_ends_by_patience_promise_limit_or_success(successes, miss, steps):
    planner = Scripted(successes, miss)
    assert all(0 <= share < 1 for share in _round(planner, patience=4, most=10, enough=14))
    assert planner.steps == steps


@pytest.mark.parametrize(
    ("shape", "bound", "count"),
    [
        (box(0, 0, 3.04, 3.04), Disk(1), 5),
        (box(0, 0, 1.26, 1.26), RotatedBox(1), 3),
    ],
)
def test_published_covers_are_found_with_little_to_spare(shape, bound, count):
    pieces = partition(shape, bound, min_width=0).pieces
    assert (len(pieces), faults(shape, pieces, bound)) == (count, [])
