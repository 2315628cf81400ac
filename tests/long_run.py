"""Cuts many seeded shapes, by every rule and method and as whole jobs. Too slow for `make test`.

python tests/long_run.py FIRST_SEED COUNT
"""

import sys
import traceback

import numpy as np
import shapely
from checker import faults
from random_jobs import judge_job
from shapes import BOUNDS, random_shape

from small_pieces.engine import (
    ConvexBed,
    PartitionError,
    estimate,
    partition,
    partition_by_area,
    partition_into,
)

BEDS = [
    ConvexBed(shapely.Polygon([(0, 0), (70, 0), (20, 60)])),
    ConvexBed(shapely.Polygon([(0, 0), (40, 0), (40, 20), (30, 40), (0, 40)]), rotate=False),
]
JOBS = {
    "whole job": 0.3,
    "draft": 0.3,
    "normal": 0.04,
    "count": 0.02,
    "paper": 0.2,
    "compact areas": 0.07,
    "paper areas": 0.07,
}
ERRORS = (
    PartitionError,
    AssertionError,
    ArithmeticError,
    LookupError,
    ValueError,
    shapely.errors.ShapelyError,
)


def judge(seed):
    """The job of a seed, and what is wrong with its result."""
    rng, shape = np.random.default_rng([seed, 1]), random_shape(seed)
    job = str(rng.choice(list(JOBS), p=list(JOBS.values())))
    if job == "whole job":
        judge_job(seed)
        return job, []
    bound = rng.choice(BEDS if rng.random() < 0.05 else BOUNDS).scaled(
        rng.choice([1, 1.25, rng.uniform(0.8, 2.5)])
    )
    if job.endswith("areas"):
        shape = max(shapely.get_parts(shape), key=lambda island: island.area)
        shares = rng.integers(1, 4, rng.integers(1, 10))
        pieces = partition_by_area(shape, shares, method=job.split()[0]).pieces
        right = np.allclose(shapely.area(pieces) / shape.area, shares / shares.sum(), rtol=0, atol=1e-9)
        return job, faults(shape, pieces) + ["wrong areas"] * (not right)
    if job == "count":
        count = int(shapely.get_num_geometries(shape) + rng.integers(0, 8))
        result = partition_into(shape, count, bound, effort="draft")
        return job, faults(shape, result.pieces, result.bound) + ["too many"] * (len(result.pieces) > count)
    if job == "paper":
        bound = bound.scaled(4 if bound.containers.perimeter else 1)  # its perimeter pieces are tiny
        result, most = partition(shape, bound, method="paper"), np.inf
    else:
        result, most = partition(shape, bound, effort=job, seed=seed), estimate(shape, bound).upper
    within = result.lower_bound <= len(result.pieces) <= most
    return job, faults(shape, result.pieces, bound) + ["count outside its bounds"] * (not within)


def main(first, count):
    failed = 0
    for seed in range(first, first + count):
        try:
            job, found = judge(seed)
        except ERRORS:
            job, found = "error", [traceback.format_exc(limit=-3)]
        if found:
            failed += 1
            print(f"seed {seed}, {job}: {'; '.join(found)}", flush=True)
        if (seed + 1 - first) % 250 == 0:
            print(f"{seed + 1 - first} shapes, {failed} failed", flush=True)
    return failed


if __name__ == "__main__":
    sys.exit(bool(main(*map(int, sys.argv[1:]))))
