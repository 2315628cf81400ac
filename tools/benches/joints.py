"""What joints cost in pieces and time, and how long `assemble` takes on large jobs."""

from __future__ import annotations

import time
from itertools import product

import numpy as np
import shapely
from shapely import Polygon, affinity

from small_pieces.engine import Partition, RotatedBox, partition
from small_pieces.engine.fabrication import Joints, Labels, assemble, assemble_steps, partition_for_joints

BED = RotatedBox(250, 210)


def blob(seed: int) -> Polygon:
    """A smooth shape about a metre across."""
    rng, angles = np.random.default_rng(seed), np.linspace(0, 2 * np.pi, 200, endpoint=False)
    radii = 400 + sum(rng.normal(0, 90 / k) * np.cos(k * angles + rng.uniform(0, 7)) for k in range(2, 7))
    return Polygon(np.column_stack([radii * np.cos(angles), radii * np.sin(angles)]))


def disks(columns: int, pitch: float, radius: float) -> list[Polygon]:
    """A square of disks, with its corner at the origin."""
    centres = pitch * (np.array(list(product(range(columns), repeat=2))) + 0.5)
    return list(shapely.buffer(shapely.points(centres), radius, quad_segs=8))


def perforated(holes_across: int) -> list[Polygon]:
    """A metre plate in 25 pieces, each with a square of holes."""
    holes = disks(holes_across, 200 / holes_across, 40 / holes_across)
    piece = Polygon(shapely.box(0, 0, 200, 200).exterior, [hole.exterior for hole in holes])
    return [affinity.translate(piece, 200 * i, 200 * j) for i, j in product(range(5), repeat=2)]


def main() -> None:
    """Print both tables."""
    print(f"{'Joints, on six blobs':<24}{'pieces':>8}{'seconds':>9}")
    for kind in (None, "dovetail", "key"):
        joints, count, start = Joints(kind, 8, 0.2) if kind else None, 0, time.process_time()
        for seed in range(6):
            cut = partition_for_joints(blob(seed), BED, joints) if joints else partition(blob(seed), BED)
            count += len(assemble(cut, joints).parts)
        print(f"{kind or 'none':<24}{count:>8}{time.process_time() - start:>9.1f}")

    print(f"\n{'Joints and labels':<24}{'seconds':>8}{'longest step':>14}")
    jobs = {"900 holes": perforated(6), "10,000 holes": perforated(20), "10,000 islands": disks(100, 40, 15)}
    for name, pieces in jobs.items():
        steps = assemble_steps(Partition(tuple(pieces), 1, BED), Joints("dovetail", 8, 0.2), Labels(10, 0.6))
        times = [time.process_time(), *(time.process_time() for _ in steps)]
        print(f"{name:<24}{times[-1] - times[0]:>8.1f}{np.diff(times).max():>14.2f}")


if __name__ == "__main__":
    main()
