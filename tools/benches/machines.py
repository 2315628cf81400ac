"""What a notched or convex bed costs in time, beside a rotated box."""

from __future__ import annotations

import time

import numpy as np
from shapely import Polygon

from small_pieces.engine import Bound, ConvexBed, RotatedBox
from small_pieces.engine.fabrication import Joints, assemble, partition_for_joints
from small_pieces.engine.geometry.parts import regular_polygon
from small_pieces.engine.machines import find_machine

BEDS: dict[str, Bound | None] = {
    "Rotated box, 256 mm": RotatedBox(256),
    "The same less a corner (Bambu Lab P1S)": find_machine("P1S").bound,
    "Two corners (QIDI Plus 4, scaled to 256 mm)": find_machine("Plus 4").scaled(256 / 305).bound,
    "Hexagon": ConvexBed(Polygon(regular_polygon(6, 155))),
    "Oval of 48 sides": ConvexBed(Polygon(regular_polygon(48, 1) * np.array([160, 130]))),
}


def island(seed: int) -> Polygon:
    """A lobed outline, about a metre across."""
    rng, angles = np.random.default_rng(seed), np.linspace(0, 2 * np.pi, 240, endpoint=False)
    waves = np.arange(2, 12)[:, None]
    radii = 400 + (rng.uniform(0, 250, waves.shape) / waves * np.sin(waves * angles + waves**seed)).sum(
        axis=0
    )
    return Polygon(radii[:, None] * np.column_stack([np.cos(angles), np.sin(angles)]))


def main() -> None:
    shapes, first = [island(seed) for seed in range(4)], None
    print("| Bed | Pieces | Time | With dovetails | Time |\n|---|---|---|---|---|")
    for name, bed in BEDS.items():
        assert bed is not None
        counts, seconds = [], []
        for joints in (None, Joints("dovetail", 8, 0.2)):
            start = time.process_time()
            counts.append(
                sum(len(assemble(partition_for_joints(s, bed, joints), joints).parts) for s in shapes)
            )
            seconds.append(time.process_time() - start)
        first = first or seconds
        print(
            f"| {name} |",
            *(f"{n} | {own / box:.1f} |" for n, own, box in zip(counts, seconds, first, strict=True)),
        )


if __name__ == "__main__":
    main()
