"""Large jobs, with dovetails, labels and STL export: their time, memory and longest step.

Each runs in a process of its own, which is `python scale.py NAME`.
"""

from __future__ import annotations

import math
import re
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Generator
from pathlib import Path
from typing import Any

import numpy as np
import shapely
from shapely import MultiPolygon, Polygon

from small_pieces.engine import Bound, GeodesicDiameter, PartitionError, RotatedBox
from small_pieces.engine.basics.steps import Result, finish, mapped
from small_pieces.engine.fabrication import Joints, Labels
from small_pieces.engine.formats import export_steps
from small_pieces.engine.geometry.parts import Geometries
from small_pieces.engine.job import Design, Job, Settings
from small_pieces.engine.machines import Machine

BED = RotatedBox(250, 210)
SETTINGS = Settings(thickness=4, joints=Joints("dovetail", 8, 0.2), labels=Labels(10, 0.6))


def disks(count: int, pitch: float, radius: float, corners: int) -> Geometries:
    """Disks in the rows of a square."""
    places = np.column_stack(np.divmod(np.arange(count), math.ceil(count**0.5)))
    return np.asarray(shapely.buffer(shapely.points((places + 0.5) * pitch), radius, quad_segs=corners // 4))


def plate(holes: int) -> list[Polygon]:
    """A square metre, with walls as wide as its round holes."""
    pitch = 1000 / math.ceil(holes**0.5)
    rings = shapely.get_exterior_ring(disks(holes, pitch, pitch / 4, 32))
    return [Polygon(shapely.box(0, 0, 1000, 1000).exterior, rings)]


def parts(count: int) -> list[Polygon]:
    return list(disks(count, 30, 10, 16))


def coast(corners: int) -> list[Polygon]:
    """An island of about a metre, with bays of every size down to that of its edges."""
    waves = np.arange(corners // 2 + 1)
    phases = np.exp(2j * np.pi * np.random.default_rng(3).random(len(waves)))
    swell = np.fft.irfft(phases * (waves > 1) / np.maximum(waves, 1) ** 1.25, corners) * corners / 2
    points = 380 * np.exp(0.4 * swell + 2j * np.pi * np.arange(corners) / corners)
    return [Polygon(np.column_stack([points.real, points.imag]))]


CASES: dict[str, tuple[Callable[[int], list[Polygon]], int, Bound]] = {
    "A metre plate with 100 holes": (plate, 100, BED),
    "With 1,000 holes": (plate, 1_000, BED),
    "With 10,000 holes": (plate, 10_000, BED),
    "10,000 small parts": (parts, 10_000, BED),
    "21,000 small parts": (parts, 21_000, BED),
    "A coast of 80,000 corners": (coast, 80_000, BED),
    "The same in one piece": (coast, 80_000, RotatedBox(1500)),
    "Of 20,000 corners, by geodesic diameter": (coast, 20_000, GeodesicDiameter(450)),
}


class Clock:
    """Processor time, and the longest step with its stage."""

    def __init__(self) -> None:
        self.start = self.last = time.process_time()
        self.longest = 0.0, ""

    def run(self, steps: Generator[Any, None, Result]) -> Result:
        return finish(mapped(steps, lambda step: self.lap(getattr(step, "activity", "Exporting"))))

    def lap(self, stage: str) -> None:
        before, self.last = self.last, time.process_time()
        self.longest = max(self.longest, (self.last - before, stage.lower()))


def peak_memory() -> str:
    """Linux tells it. The figure of `getrusage` would include that of the parent process."""
    status = Path("/proc/self/status")
    found = status.exists() and re.search(r"VmHWM:\s*(\d+)", status.read_text())
    return f"{int(found[1]) / 1024:.0f} MB" if found else "unknown"


def measure(name: str) -> str:
    """The table's row for a case."""
    make, size, bound = CASES[name]
    design, clock = Design("Large", MultiPolygon(make(size))), Clock()
    with tempfile.TemporaryDirectory() as folder:
        try:
            outcome = clock.run(Job(design, Machine(bound), SETTINGS).steps())
            clock.run(export_steps([outcome.piece_set()], folder, ["stl"]))
            pieces, stage = f"{len(outcome.assembly.parts):,}", "Exporting"
        except PartitionError:
            pieces, stage = "refused", "Refusing"
        clock.lap(stage)
    longest = "{:.2f} s, {}".format(*clock.longest)
    return f"| {name} | {pieces} | {clock.last - clock.start:.1f} s | {peak_memory()} | {longest} |"


def main() -> None:
    print("| Job | Pieces | Time | Peak memory | Longest step |\n|---|---|---|---|---|", flush=True)
    for name in CASES:
        subprocess.run([sys.executable, __file__, name], check=True)


if __name__ == "__main__":
    if sys.argv[1:]:
        print(measure(sys.argv[1]))
    else:
        main()
