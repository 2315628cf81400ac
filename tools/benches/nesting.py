"""Beds beside libnest2d (Cura's arranger), what the goal of fewest beds saves, and how the time grows."""

from __future__ import annotations

import importlib
import time
from collections.abc import Sequence

import numpy as np
import shapely
from shapely import MultiPolygon, Point, Polygon, affinity, box

from small_pieces.engine import RotatedBox
from small_pieces.engine.fabrication import Joints
from small_pieces.engine.job import Design, Job, Outcome, Settings
from small_pieces.engine.machines import Machine
from small_pieces.engine.nesting import nest

WIDTH, HEIGHT, SPACING = 250, 210, 3.0
BED, JOINTS = RotatedBox(WIDTH, HEIGHT), Joints("dovetail", 8, 0.2)
MICRONS = 1000  # libnest2d works in whole numbers
LIBNEST2D_TURNS, LIBNEST2D_MOST = 12, 60  # it takes minutes for hundreds of pieces


def mixed_parts(count: int, seed: int = 0) -> list[Polygon]:
    """Angles, arcs, rings and stars, 50 to 140 mm across and no two alike."""
    rng, parts = np.random.default_rng(seed), []
    for index in range(count):
        ring = Point(0, 0).buffer(1) - Point(0, 0).buffer(rng.uniform(0.5, 0.8))
        tips = np.tile([1, rng.uniform(0.4, 0.6)], 5) * np.exp(2j * np.pi * np.arange(10) / 10)
        kinds = (
            box(-1, -1, 1, 1) - box(rng.uniform(-0.6, 0), rng.uniform(-0.6, 0), 1, 1),
            ring - box(rng.uniform(0, 0.4), -1, 1, 1),
            ring,
            Polygon(np.column_stack([tips.real, tips.imag])),
        )
        radius = rng.uniform(25, 70)
        parts.append(affinity.rotate(affinity.scale(kinds[index % 4], radius, radius), rng.uniform(0, 360)))
    return parts


def shapes() -> dict[str, Polygon]:
    """Outlines that have to be cut."""
    along = np.linspace(0, 1400, 120)
    return {
        "ring 1200 mm": Point(0, 0).buffer(600) - Point(0, 0).buffer(540),
        "frame 1400 x 900 mm": box(0, 0, 1400, 900) - box(55, 55, 1345, 845),
        "wave 1400 mm": shapely.LineString(np.column_stack([along, 220 * np.sin(along / 110)])).buffer(45),
    }


def libnest2d_beds(pieces: Sequence[Polygon]) -> str:
    """It takes convex hulls. A piece that it cannot place counts as one bed."""
    if len(pieces) > LIBNEST2D_MOST:
        return "not run"
    try:
        library = importlib.import_module("pynest2d")
    except ImportError:  # It is in the `bench` extra only.
        return "not installed"
    items = []
    for piece in pieces:
        corners = shapely.get_coordinates(piece.convex_hull.simplify(0.1))[:-1] - piece.centroid.coords[0]
        items.append(library.Item([library.Point(*xy) for xy in (corners * MICRONS).astype(int).tolist()]))
    config = library.NfpConfig()
    config.parallel = False
    config.rotations = [2 * np.pi * turn / LIBNEST2D_TURNS for turn in range(LIBNEST2D_TURNS)]
    # It grows each piece by half of the spacing, which must not count against the bed's edge.
    bed = library.Box(*(round((side + SPACING) * MICRONS) for side in (WIDTH, HEIGHT)))
    library.nest(items, bed, round(SPACING * MICRONS), config)
    beds = [item.binId() for item in items]
    return str(len(set(beds) - {-1}) + beds.count(-1))


def cut(shape: Polygon, goal: str) -> tuple[Outcome, float]:
    """The whole job, nested only for the goal of fewest beds, and its seconds."""
    start, settings = time.process_time(), Settings(thickness=3, joints=JOINTS, goal=goal, spacing=SPACING)
    outcome = Job(Design("Job", MultiPolygon([shape])), Machine(BED), settings).run()
    return outcome, time.process_time() - start


def row(name: str, pieces: Sequence[Polygon], fewest_beds: str = "|") -> float:
    """Print one line of the table, and return the seconds that nesting took."""
    start = time.process_time()
    layout = nest(pieces, BED, SPACING)
    seconds = time.process_time() - start
    figures = f"{len(pieces)} | {libnest2d_beds(pieces)} | {layout.beds} | {seconds:.1f}"
    print(f"| {name} | {figures} | {fewest_beds} |", flush=True)
    return seconds


def main() -> None:
    """Print the table."""
    print("| Job | Pieces | Beds, libnest2d | Beds | Seconds | Goal: fewest beds | Seconds (unnested) |")
    print("|---" * 7 + "|")
    for name, shape in shapes().items():
        (first, plain), (last, seconds) = cut(shape, "pieces"), cut(shape, "beds")
        assert last.layout is not None
        fewest = f"{len(last.assembly.parts)} pieces on {last.layout.beds} beds | {seconds:.1f} ({plain:.1f})"
        row(name, [part.outline for part in first.assembly.parts], fewest)
    few, many = (row("mixed parts", mixed_parts(count)) for count in (30, 300))
    row("small parts", [affinity.scale(part, 0.2, 0.2) for part in mixed_parts(3000)])
    print(f"\n300 pieces take {many / few:.1f} times as long as 30.")


if __name__ == "__main__":
    main()
