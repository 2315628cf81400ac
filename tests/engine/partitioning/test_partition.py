import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
import shapely
from checker import faults
from shapely import Polygon, affinity, box
from shapes import BOUNDS, KINDS, random_shape, rule

import small_pieces
from small_pieces.engine import (
    AlignedBox,
    ConvexBed,
    Disk,
    PartitionError,
    Perimeter,
    RotatedBox,
    estimate,
    partition,
    partition_into,
    partition_steps,
)
from small_pieces.engine.partitioning.check import check_partition

HEXAGON = shapely.Point(0, 0).buffer(25, quad_segs=3).simplify(2)
BEDS = [ConvexBed(Polygon([(0, 0), (70, 0), (20, 60)])), ConvexBed(HEXAGON, rotate=False)]


@pytest.mark.parametrize("kind", range(len(KINDS)))
@pytest.mark.parametrize("bound", BOUNDS + BEDS, ids=rule)
def test_pieces_tile_the_shape_and_fit(bound, kind):
    shape = random_shape(kind + len(KINDS) * (BOUNDS + BEDS).index(bound))
    result = partition(shape, bound, effort="draft")
    assert faults(shape, result.pieces, bound) == []
    assert result.lower_bound <= len(result.pieces) <= estimate(shape, bound).upper


@pytest.mark.parametrize("bound", BOUNDS, ids=rule)
def test_a_shape_that_fits_stays_whole(bound):
    shape = box(0, 0, 20, 20) - box(5, 5, 8, 8)
    result = partition(shape, bound)
    assert result.summary == "1 piece (optimal)"
    assert result.pieces[0].equals(shape)


@pytest.mark.parametrize(("scale", "offset"), [(1e-8, 0), (1e7, 0), (1, 1e8), (1e-8, -1), (1e7, 1e15)])
@pytest.mark.parametrize("bound", BOUNDS, ids=rule)
def test_extreme_sizes_and_offsets(bound, scale, offset):
    shape = shapely.transform(random_shape(BOUNDS.index(bound)), lambda points: points * scale + offset)
    pieces = partition(shape, bound.scaled(scale), effort="draft").pieces
    home = shapely.transform([shape, *pieces], lambda points: points - offset)
    assert faults(home[0], list(home[1:]), bound.scaled(scale)) == []


@pytest.mark.parametrize("angle", [0, 17])
def test_an_exact_fit_needs_no_extra_piece(angle):
    shape = affinity.rotate(box(0, 0, 660, 440), angle)
    assert partition(shape, RotatedBox(220)).summary == "6 pieces (optimal)"


def test_slack_forgives_rounded_corners_but_pieces_still_fit():
    shape, bound = box(0, 0, float(np.float32(0.66)), float(np.float32(0.44))), AlignedBox(0.22)
    *_, last = partition_steps(shape, bound, slack=1e-6)
    assert shape.bounds[2] > 0.66
    assert len(last.best.pieces) == 6
    assert faults(shapely.union_all(last.best.pieces), last.best.pieces, bound) == []


def test_a_hair_across_a_vast_box_is_cut_without_filling_the_box():
    hair = shapely.LineString([(0, 0), (1000, 900)]).buffer(0.01, cap_style="flat")
    result = partition(hair, Disk(1), effort="draft", min_width=0)
    assert faults(hair, result.pieces, Disk(1)) == []
    assert result.lower_bound >= 500
    assert len(result.pieces) == pytest.approx(1345 / 2, rel=0.02)


def test_the_same_seed_gives_the_same_pieces():
    first, second = (partition(random_shape(2), Disk(22), effort="draft", seed=5).pieces for _ in range(2))
    assert first == second


def test_progress_rises_and_results_improve():
    shape, bound = random_shape(1), Disk(18)
    steps = list(partition_steps(shape, bound))
    fractions, results = (
        [step.fraction for step in steps],
        list({id(s.best): s.best for s in steps if s.best}.values()),
    )
    assert fractions == sorted(fractions)
    assert fractions[-1] == 1
    assert len(results[-1].pieces) < len(results[0].pieces)
    assert all(faults(shape, result.pieces, bound) == [] for result in results)


@pytest.mark.parametrize("seed", range(17, 21))
def test_more_effort_never_takes_more_pieces(seed):
    shape, bound = random_shape(seed), Perimeter(150)
    normal, thorough = (partition(shape, bound, effort=effort) for effort in ("normal", "thorough"))
    assert len(thorough.pieces) <= len(normal.pieces)
    assert faults(shape, thorough.pieces, bound) == []


def test_stopping_early_gives_a_valid_result():
    shape, seen = random_shape(1), []
    result = partition(shape, Disk(22), effort="thorough", progress=lambda step: seen.append(step) or True)
    assert seen[-1].fraction < 0.2
    assert faults(shape, result.pieces, Disk(22)) == []


@pytest.mark.parametrize("bound", BOUNDS, ids=rule)
def test_a_count_gives_a_bound_that_the_pieces_fill(bound):
    shape = random_shape(0)
    result = partition_into(shape, 5, bound, effort="draft")
    assert len(result.pieces) <= 5
    assert faults(shape, result.pieces, result.bound) == []
    assert faults(shape, result.pieces, result.bound.scaled(0.999)) != []
    assert result.bound.span < 0.7 * bound.scaled(bound.fill(shape)).span


def test_three_disks_cover_a_disk_almost_as_tightly_as_can_be():
    result = partition_into(shapely.Point(0, 0).buffer(1), 3, Disk(1))
    assert result.bound.radius == pytest.approx(3**0.5 / 2, rel=0.01)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: partition(box(0, 0, 1, 1), 220), "size rule"),
        (lambda: partition(box(0, 0, 1, 1), Disk(1), method="best"), "'fewest', 'paper'"),
        (lambda: partition(box(0, 0, 1, 1), Disk(1), effort="NORMAL"), "'draft'"),
        (lambda: partition(box(0, 0, 1, 1), Disk(1), min_width=-1), "minimum width"),
        (lambda: partition(box(0, 0, 1, 1), Disk(1), seed=0.5), "whole number"),
        (lambda: partition(box(0, 0, 500, 500), AlignedBox(0.22)), "scale"),
        (lambda: partition(box(0, 0, 1e6, 1e-6), Disk(1)), "scale"),
        (lambda: partition_into(box(0, 0, 1, 1), 0, Disk(1)), "1 or more"),
        (lambda: partition_into(box(0, 0, 1, 1) | box(2, 0, 3, 1), 1, Disk(1)), "at least 2"),
    ],
)
def test_bad_arguments_name_the_remedy(call, message):
    with pytest.raises(PartitionError, match=message):
        call()


@pytest.mark.parametrize(
    ("pieces", "fault"),
    [
        ([box(0, 0, 1, 1)], "do not make up"),
        ([box(0, 0, 1, 1), box(0.9, 0, 2, 1)], "overlap"),
        ([box(0, 0, 1, 1), box(1, 0, 2, 1), box(1, 0, 2, 1)], "overlap"),
        ([box(0, 0, 0.5, 1), box(0.5, 0, 2, 1)], "too large"),
        ([box(0, 0, 1, 1), Polygon([(1, 0), (2, 1), (2, 0), (1, 1)])], "not a valid polygon"),
    ],
)
def test_the_final_check_catches_what_the_checker_does(pieces, fault):
    shape, bound = box(0, 0, 2, 1), AlignedBox(1.2)
    assert faults(shape, pieces, bound) != []
    with pytest.raises(PartitionError, match=fault):
        check_partition(shape, pieces, bound)


def test_no_engine_module_imports_blender():
    root = Path(small_pieces.__file__).parent
    script = """
import importlib, pkgutil, sys
sys.modules.update(bpy=None, bmesh=None, mathutils=None)
import small_pieces.engine as engine
for module in pkgutil.walk_packages(engine.__path__, "small_pieces.engine."):
    importlib.import_module(module.name)
"""
    subprocess.run([sys.executable, "-c", script], check=True)
    assert not [path for path in (root / "engine").rglob("*.py") if "import bpy" in path.read_text("utf-8")]
