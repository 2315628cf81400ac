"""Models that are not flat, cut for a Prusa MK4 with dowels and labels at normal effort."""

from __future__ import annotations

import subprocess
import sys
import time
from collections.abc import Callable

import numpy as np
from manifold3d import CrossSection, Manifold, OpType

from small_pieces.engine.fabrication import Joints, Labels, Mesh
from small_pieces.engine.job import Design, Job, Settings
from small_pieces.engine.machines import find_machine
from small_pieces.engine.meshes.booleans import from_manifold, to_manifold
from small_pieces.engine.meshes.triangles import TriMesh
from small_pieces.engine.solids import make_solid

_SETTINGS = Settings(joints=Joints("dowel", 8, 0.2), labels=Labels(10, 0.6))


def _limb(start: tuple[float, float, float], end: tuple[float, float, float], *radii: float) -> Manifold:
    ends = [Manifold.sphere(radius, 32).translate(at) for radius, at in zip(radii, (start, end), strict=True)]
    return Manifold.batch_hull(ends)


def _shell(radii: tuple[float, float, float], wall: float) -> Manifold:
    x, y, z = radii
    ball = Manifold.sphere(1, 96)
    return ball.scale(radii) - ball.scale((x - wall, y - wall, z - wall))


def sword() -> Manifold:
    """1,200 mm long, with a blade of 12 mm that has no flat side."""
    rings = [(x, y, z) for z in (220, 1080) for x, y in ((32, 0), (-32, 0), (0, 6), (0, -6))]
    blade = Manifold.hull_points(np.array([*rings, (0, 0, 1200)], dtype=float))
    grip = _limb((0, 0, 25), (0, 0, 220), 15, 17) + Manifold.sphere(28, 32).translate((0, 0, 28))
    return blade + grip + _limb((-110, 0, 225), (110, 0, 225), 14, 14)


def vase() -> Manifold:
    """600 mm tall, with a wall of 5 mm."""
    heights = np.linspace(0, 600, 61)
    outer = np.column_stack([95 + 45 * np.sin(heights / 95), heights])
    inner = outer[:0:-1] - (5, 0)
    return CrossSection([np.concatenate([[(0.0, 0.0)], outer, inner, [(0.0, 10.0)]])]).revolve(96)


def dome() -> Manifold:
    """500 mm wide, with a wall of 6 mm."""
    return _shell((250, 250, 200), 6).trim_by_plane((0, 0, 1), 0)


def helmet() -> Manifold:
    """330 mm long, with a wall of 3 mm and a visor."""
    visor = Manifold.cube((150, 200, 40), center=True).translate((0, -100, 10))
    return (_shell((135, 165, 160), 3) - visor).trim_by_plane((0, 0, 1), -110)


def statue() -> Manifold:
    """A figure of 750 mm on a plinth."""
    parts = [Manifold.cylinder(30, 115, 115, 64), _limb((0, 0, 360), (0, 0, 540), 70, 85)]
    parts.append(_limb((0, 0, 590), (0, -10, 690), 35, 60))
    for side in (-1, 1):
        parts.append(_limb((55 * side, 0, 35), (40 * side, 0, 340), 28, 45))
        parts.append(_limb((85 * side, 0, 570), (200 * side, -60, 480 + 130 * side), 32, 20))
    return Manifold.batch_boolean(parts, OpType.Add)


def scan() -> Manifold:
    """A lumpy bust of 550 mm, in a million triangles."""
    ball = from_manifold(Manifold.sphere(1, 1488))
    points, chance = ball.vertices, np.random.default_rng(0)
    radii = np.ones(len(points))
    for waves in np.geomspace(2, 80, 6).repeat(2):
        radii += 0.12 / waves * np.sin(waves * points @ chance.normal(size=3) + chance.uniform(0, 6))
    lumpy = TriMesh(points * radii[:, None] * np.array([180.0, 130, 300]), ball.triangles, ball.tags)
    return to_manifold(lumpy).trim_by_plane((0, 0, 1), -250)


MODELS: dict[str, Callable[[], Manifold]] = {
    model.__name__: model for model in (sword, vase, dome, helmet, statue, scan)
}


def _measure(name: str) -> None:
    import resource  # Not on Windows.

    model, start = from_manifold(MODELS[name]()), time.process_time()
    solid = make_solid([(name, Mesh(np.zeros(3), model.vertices, model.triangles))])
    design = Design(name, solid.footprint, solid.height, solid=solid)
    outcome = Job(design, find_machine("Prusa MK4"), _SETTINGS).run()
    took, parts = time.process_time() - start, outcome.assembly.parts
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (1e9 if sys.platform == "darwin" else 1e6)
    cells = [name, f"{len(model):,}", len(parts), outcome.answer.partition.lower_bound]
    cells += [sum(part.held for part in parts), f"{took:.1f}", f"{peak:.2f}"]
    print("| " + " | ".join(map(str, cells)) + " |")


def main() -> None:
    """Print the table. Each row is measured in a process of its own, so that the memory is its own."""
    print("| Model | Triangles | Pieces | Lower bound | With a joint | CPU seconds | GB |")
    print("|---" * 7 + "|", flush=True)
    for name in MODELS:
        subprocess.run([sys.executable, "-P", __file__, name], check=True)


if __name__ == "__main__":
    _measure(sys.argv[1])
