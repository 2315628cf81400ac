"""Density beside sparrow, what the goal of fewest beds saves, and how the time grows."""

from __future__ import annotations

import importlib
import time
from collections.abc import Sequence

import numpy as np
import shapely
from outlines import lettering
from shapely import MultiPolygon, Point, Polygon, affinity, box

from small_pieces.engine import RotatedBox
from small_pieces.engine.fabrication import Joints
from small_pieces.engine.job import Design, Job, Outcome, Settings
from small_pieces.engine.machines import Machine
from small_pieces.engine.nesting import nest

WIDTH, HEIGHT, SPACING = 250, 210, 3.0
BED, JOINTS = RotatedBox(WIDTH, HEIGHT), Joints("dovetail", 8, 0.2)
STRIP, HALVINGS, SPARROW_SECONDS = 400, 6, 5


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


def strips() -> dict[str, list[Polygon]]:
    """Pieces for a strip. They have no holes, since sparrow knows none."""
    rng = np.random.default_rng(0)
    hulls = [shapely.multipoints(rng.uniform(0, (190, 120), (7, 2))).convex_hull for _ in range(24)]
    letters = shapely.get_parts(lettering("Small Pieces nests LETTERS", 2400, (0, 0)))
    taper = Polygon([(0, 0), (70, 0), (50, 190), (20, 190)])
    return {
        "convex parts": hulls,
        "angles, arcs and stars": [part for part in mixed_parts(40) if not part.interiors],
        "letters": [Polygon(letter.exterior).simplify(0.5) for letter in letters],
        "tapers and discs": [taper] * 12 + [Point(0, 0).buffer(45, 8)] * 12,
    }


def sparrow_density(pieces: Sequence[Polygon]) -> str:
    """What sparrow reaches on one core, with the pieces free to turn."""
    try:
        library = importlib.import_module("spyrrow")
    except ImportError:  # It is in the `bench` extra only.
        return "not installed"
    items = [library.Item(str(n), list(piece.exterior.coords), 1, None) for n, piece in enumerate(pieces)]
    config = library.StripPackingConfig(total_computation_time=SPARROW_SECONDS, num_workers=1, seed=0)
    return f"{library.StripPackingInstance('strip', STRIP, items).solve(config).density:.3f}"


def density(pieces: Sequence[Polygon], effort: str) -> str:
    """That of the shortest strip that holds all pieces, found by halving, and the seconds for a layout."""
    area, low, high, start = sum(piece.area for piece in pieces), 0.4, 0.92, time.process_time()
    for _ in range(HALVINGS):
        tried = (low + high) / 2
        holds = nest(pieces, RotatedBox(area / STRIP / tried, STRIP), 0, effort=effort).beds == 1
        low, high = (tried, high) if holds else (low, tried)
    return f"{low:.3f} ({(time.process_time() - start) / HALVINGS:.1f} s)"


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
    figures = f"{len(pieces)} | {layout.beds} | {seconds:.1f}"
    print(f"| {name} | {figures} | {fewest_beds} |", flush=True)
    return seconds


def main() -> None:
    """Print the tables."""
    print(f"| Strip | Pieces | sparrow ({SPARROW_SECONDS} s) | Normal | Thorough |\n{'|---' * 5}|")
    for name, pieces in strips().items():
        found = (sparrow_density(pieces), density(pieces, "normal"), density(pieces, "thorough"))
        print(f"| {name} | {len(pieces)} | {' | '.join(found)} |", flush=True)
    print("\n| Job | Pieces | Beds | Seconds | Goal: fewest beds | Seconds (unnested) |")
    print("|---" * 6 + "|")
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
