"""Measures the engine and prints the tables of docs/methods/benchmark.md.

python tools/bench.py [TABLE ...]

A table is methods, growth, areas, or the name of a file in tools/benches. Without one, all are printed.
"""

from __future__ import annotations

import importlib
import sys
import time
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import Any, TypeVar

import shapely
from outlines import coast, outlines
from shapely import Polygon

from small_pieces import engine
from small_pieces.engine import Bound, partition, partition_by_area
from small_pieces.engine.basics.steps import finish
from small_pieces.engine.search.joining import fitting
from small_pieces.engine.search.lattices import plain_grid

Result = TypeVar("Result")
Row = Iterable[object]

BOUNDS: dict[str, Bound] = {
    "aligned box": engine.AlignedBox(220),
    "rotated box": engine.RotatedBox(250, 210),
    "disk": engine.Disk(130),
    "straight diameter": engine.StraightDiameter(300),
    "geodesic diameter": engine.GeodesicDiameter(330),
    "perimeter": engine.Perimeter(900),
}


def plain_pieces(shape: Polygon, bound: Bound) -> list[Polygon]:
    """One grid from the corner. Each loose part is a piece, and is halved if it does not fit."""
    return finish(fitting(plain_grid(shape, bound).cut(shape), bound))


def methods() -> Iterator[Row]:
    """Pieces over all outlines, and the mean time for one."""
    yield "Rule", "Plain grid", "Paper", "Search, draft", "Search, normal", "Lower bound"
    shapes = list(outlines().values())
    for name, bound in BOUNDS.items():
        grids = [_timed(plain_pieces, shape, bound) for shape in shapes]
        cells = [_cell(sum(len(grid) for grid, _ in grids), sum(took for _, took in grids) / len(shapes))]
        for options in ({"method": "paper"}, {"effort": "draft"}, {"effort": "normal"}):
            runs = [_timed(partition, shape, bound, **options) for shape in shapes]
            cells.append(
                _cell(sum(len(run.pieces) for run, _ in runs), sum(took for _, took in runs) / len(shapes))
            )
        yield name, *cells, sum(run.lower_bound for run, _ in runs)


def growth() -> Iterator[Row]:
    """The coast, then with ten times the corners, then with about ten times the pieces."""
    yield "Rule", "Method", "1,000 corners", "10,000 corners", "1,000 corners, smaller bound"
    plain, detailed = coast(1_000), coast(10_000)
    for name, bound in BOUNDS.items():
        for method in ("paper", "fewest"):
            jobs = (plain, bound), (detailed, bound), (plain, bound.scaled(0.28))
            yield name, method, *(_measured(partition, *job, method=method) for job in jobs)


def areas() -> Iterator[Row]:
    """Equal areas."""
    yield "Outline", "Areas", "Paper", "its seams", "Compact", "its seams"
    jobs = [(name, shape, 8) for name, shape in outlines().items()]
    for name, shape, count in [
        *jobs,
        ("coast", coast(600), 80),
        ("coast of 100,000 corners", coast(100_000), 1_000),
    ]:
        cells = []
        for method in ("paper", "compact")[: 1 + (count < 1_000)]:
            result, took = _timed(partition_by_area, shape, [1] * count, method=method)
            cells += [f"{took:.2f} s", f"{(shapely.length(result.pieces).sum() - shape.length) / 2000:.1f} m"]
        yield name, f"{count:,}", *cells


def _timed(call: Callable[..., Result], *arguments: Any, **options: Any) -> tuple[Result, float]:
    start = time.process_time()
    return call(*arguments, **options), time.process_time() - start


def _measured(call: Callable[..., engine.Partition], *arguments: Any, **options: Any) -> str:
    try:
        result, took = _timed(call, *arguments, **options)
    except engine.PartitionError as error:  # the paper's perimeter pieces are tiny, and can pass its limit
        print(error, file=sys.stderr)
        return "refused"
    return _cell(len(result.pieces), took)


def _cell(pieces: int, seconds: float) -> str:
    return f"{pieces:,} in {seconds:.{1 + (seconds < 1)}f} s"


def main(names: list[str]) -> None:
    tables = {table.__name__: table for table in (methods, growth, areas)}
    benches = sorted(path.stem for path in (Path(__file__).parent / "benches").glob("[a-z]*.py"))
    if unknown := set(names) - {*tables, *benches}:
        sys.exit(f"There is no table {', '.join(unknown)}. Choose from: {', '.join([*tables, *benches])}.")
    for name in names or [*tables, *benches]:
        if name in benches:
            bench = importlib.import_module(f"benches.{name}")
            print(f"\n{(bench.__doc__ or name).splitlines()[0]}\n", flush=True)
            bench.main()
            continue
        print(f"\n{tables[name].__doc__}\n")
        for number, row in enumerate(map(list, tables[name]())):
            print("| " + " | ".join(map(str, row)) + " |", flush=True)
            if not number:
                print("|---" * len(row) + "|")


if __name__ == "__main__":
    main(sys.argv[1:])
