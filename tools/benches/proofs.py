"""How near the lower bound comes to the pieces that the search finds, and what it costs."""

from __future__ import annotations

import time

import numpy as np
from outlines import outlines
from shapely import Polygon

from small_pieces.engine import AlignedBox, Bound, Disk, RotatedBox, StraightDiameter, partition
from small_pieces.engine.basics.steps import finish
from small_pieces.engine.geometry.parts import polygons
from small_pieces.engine.search.effort import EFFORTS
from small_pieces.engine.search.lower_bounds import searched_lower_bound, size_lower_bound

BOUNDS: dict[str, Bound] = {
    "Aligned 220 x 220": AlignedBox(220),
    "Rotated 250 x 210": RotatedBox(250, 210),
    "Disk of radius 130": Disk(130),
    "Straight diameter 300": StraightDiameter(300),
}


def proved(island: Polygon, bound: Bound, effort: str, pieces: int) -> int:
    steps, known = EFFORTS[effort].proof_steps, size_lower_bound(island, bound)
    return finish(searched_lower_bound(island, bound, steps, np.random.default_rng(0), known, pieces))


def main() -> None:
    islands = polygons(list(outlines().values()))
    print("| Rule | Pieces | By area and length | Normal | Seconds | Thorough | Seconds |")
    print("|---|---|---|---|---|---|---|")
    for name, bound in BOUNDS.items():
        counts = [len(partition(island, bound).pieces) for island in islands]
        cells = [f"{sum(counts)}", f"{sum(size_lower_bound(island, bound) for island in islands)}"]
        for effort in ("normal", "thorough"):
            start = time.process_time()
            total = sum(proved(own, bound, effort, count) for own, count in zip(islands, counts, strict=True))
            cells += [f"{total}", f"{time.process_time() - start:.1f}"]
        print(f"| {name} |", *(f"{cell} |" for cell in cells))


if __name__ == "__main__":
    main()
