"""What tidy seams cost in pieces and in time, on a 250 x 210 mm bed without joints."""

from __future__ import annotations

import time

import numpy as np
from shapely import Point, Polygon, affinity, box

from small_pieces.engine import RotatedBox, partition
from small_pieces.tools.outlines import outlines

BED = RotatedBox(250, 210)


def everyday() -> dict[str, Polygon]:
    """Shapes that a maker would cut with a ruler and compasses."""
    disc = Point(0, 0).buffer(300, quad_segs=32)
    return {
        "plaque": box(0, 0, 740, 390).buffer(30),
        "disc": disc,
        "oval": affinity.scale(disc, 2.5, 1.4),
        "arch": disc | box(-300, -450, 300, 0),
        "picture frame": box(0, 0, 700, 500) - box(60, 60, 640, 440),
    }


def measure(shape: Polygon, tidy: bool) -> tuple[int, float]:
    """The pieces, and the seconds of processor time."""
    start = time.process_time()
    return len(partition(shape, BED, tidy=tidy).pieces), time.process_time() - start


def main() -> None:
    """Print the table."""
    print("| Shape | Fewest pieces | Tidy | More pieces | Time, tidy over fewest |")
    print("|---" * 5 + "|")
    shapes = everyday() | outlines()
    rows = {name: np.array([measure(shape, False), measure(shape, True)]) for name, shape in shapes.items()}
    for name, ((fewest, slow), (tidy, quick)) in (rows | {"All": np.sum([*rows.values()], axis=0)}).items():
        print(f"| {name} | {fewest:.0f} | {tidy:.0f} | {tidy / fewest - 1:.0%} | {quick / slow:.1f} |")


if __name__ == "__main__":
    main()
