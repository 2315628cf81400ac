"""A terrain of a million triangles in 12 jointed pieces, beside the booleans that it takes at the least."""

from __future__ import annotations

import subprocess
import sys
import time
from itertools import pairwise
from typing import Any

import numpy as np
import shapely

from small_pieces.engine import AlignedBox
from small_pieces.engine.basics.steps import finish
from small_pieces.engine.fabrication import Assembly, Joints, Labels, Mesh, assemble, partition_for_joints
from small_pieces.engine.solids import Solid, cut, details, no_joints, no_labels
from small_pieces.engine.solids.building import lay_steps

_WIDTH, _DEPTH, _COLUMNS, _ROWS = 800.0, 600.0, 817, 613
_BED, _JOINTS, _LABELS = AlignedBox(220, 220), Joints("dovetail", 8, 0.2), Labels(10, 0.6)


def terrain(columns: int = _COLUMNS, rows: int = _ROWS) -> Mesh:
    """An open surface of seeded hills, with two triangles for each cell."""
    x, y = np.meshgrid(np.linspace(0, _WIDTH, columns + 1), np.linspace(0, _DEPTH, rows + 1))
    chance, z = np.random.default_rng(0), np.zeros_like(x)
    for length in np.geomspace(400, 8, 12):
        angle, phase = chance.uniform(0, 2 * np.pi, 2)
        z += length / 40 * np.sin(2 * np.pi * (x * np.cos(angle) + y * np.sin(angle)) / length + phase)
    corner = np.arange(x.size).reshape(x.shape)[:-1, :-1].reshape(-1, 1, 1)
    cell = np.array([[0, 1, columns + 2], [0, columns + 2, columns + 1]])
    return Mesh(
        np.zeros(3), np.column_stack([x.ravel(), y.ravel(), z.ravel()]), (corner + cell).reshape(-1, 3)
    )


def _bare_booleans(solid: Solid, assembly: Assembly) -> None:
    """Load the closed mesh, intersect it with each outline, and fetch the results."""
    import manifold3d

    library: Any = manifold3d
    mesh = solid.surface
    whole = library.Manifold(library.Mesh64(mesh.vertices.copy(), mesh.triangles.astype(np.uint64)))
    for part in assembly.parts:
        ring = shapely.get_coordinates(shapely.orient_polygons(part.outline))[:-1]
        cutter = library.CrossSection([ring]).extrude(solid.height + 2).translate((0, 0, -1))
        (whole ^ cutter).to_mesh64()


def _measure() -> None:
    import resource  # Not on Windows.

    mesh, times = terrain(), [("", time.process_time())]
    solid = finish(lay_steps([("Terrain", mesh)], thickness=3)).solid
    times.append(("Mend, add the base, find the footprint", time.process_time()))
    zones, thin, uneven = details(solid, _BED), no_joints(solid), no_labels(solid, _LABELS)
    times.append(("Find details, and room for joints and labels", time.process_time()))
    found = partition_for_joints(solid.footprint, _BED, _JOINTS, avoid=zones, no_joints=thin)
    assembly = assemble(found, _JOINTS, _LABELS, no_joints=thin, no_labels=uneven)
    times.append(("Partition, add joints and labels", time.process_time()))
    pieces = cut(solid, assembly)
    times.append(("Cut", time.process_time()))
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (1e9 if sys.platform == "darwin" else 1e6)
    _bare_booleans(solid, assembly)
    total, bare = times[-1][1] - times[0][1], time.process_time() - times[-1][1]
    held = sum(part.held for part in pieces.parts)
    print(f"{len(mesh.triangles):,} triangles into {len(pieces.parts)} pieces, {held} of them jointed\n")
    print("| Step | CPU seconds |\n|---|---|")
    for (_, start), (name, end) in pairwise(times):
        print(f"| {name} | {end - start:.1f} |")
    print(f"| All | {total:.1f} |\n| The bare booleans | {bare:.1f} |")
    print(f"\n{total / bare:.1f} times the bare booleans, in {peak:.2f} GB")


def main() -> None:
    """Print the table. It is measured in a process of its own, so that the memory is this job's alone."""
    sys.stdout.flush()
    subprocess.run([sys.executable, "-P", __file__], check=True)


if __name__ == "__main__":
    _measure()
