"""Rebuilds tangled bodies from their layers, as a slicer would.

Text that was extruded from crossing outlines has sound walls, and a top and bottom that are in a tangle.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import pairwise

import numpy as np
import shapely

from ..basics.errors import PartitionError
from ..basics.steps import Steps
from ..geometry.filling import chained
from ..geometry.parts import Floats
from ..geometry.plane import unit
from ..geometry.tracing import trace, without_specks
from ..meshes.appearance import Appearance
from ..meshes.booleans import from_manifold, prism, united
from ..meshes.triangles import TriMesh, connected_labels
from .edges import Edges
from .shadows import crossings

# A body with more triangles, or with corners at more heights, is no extruded outline, even with a bevel.
_MOST_TRIANGLES, _MOST_LEVELS = 50_000, 40


def untangle_steps(
    mesh: TriMesh, edges: Edges, appearance: Appearance, weld: float
) -> Steps[tuple[TriMesh, list[Floats]]]:
    """A stitched mesh with its tangled parts rebuilt, and a point of each of those."""
    faulty = np.repeat(edges.net != 0, edges.uses)
    if not faulty.any():
        return mesh, []
    labels = connected_labels(mesh.triangles, len(mesh.vertices))
    suspects = np.unique(labels[edges.sides[faulty] // 3])
    suspects = suspects[np.bincount(labels)[suspects] <= _MOST_TRIANGLES]
    if not len(suspects):
        return mesh, []
    parts, stacks = dict(zip(np.unique(labels).tolist(), mesh.split(labels), strict=True)), []
    for done, label in enumerate(sorted(suspects.tolist(), key=lambda label: -parts[label].size)):
        if label in parts:
            stacks += _taken_from(parts, label, appearance, weld)
        yield (done + 1) / len(suspects)
    if not stacks:
        return mesh, []
    return TriMesh.together([*parts.values(), *stacks]), [stack.vertices[0] for stack in stacks]


def _taken_from(parts: dict[int, TriMesh], label: int, appearance: Appearance, weld: float) -> list[TriMesh]:
    """That part rebuilt, if it is tangled. It then leaves `parts`, with any that became its holes."""
    host = parts[label]
    tag = appearance.main_material(host)
    if (stack := _rebuilt(host, tag, weld)) is None:
        return []
    # A tangled fill may not even reach the walls of a letter's counters.
    own = [other for other, part in parts.items() if _passes_through(part, host, weld)]
    own = [other for other in own if appearance.main_material(parts[other]) == tag]
    whole = _rebuilt(TriMesh.together([parts[other] for other in own]), tag, weld) if len(own) > 1 else None
    for other in own if whole else [label]:
        del parts[other]
    return [whole or stack]


def _passes_through(part: TriMesh, host: TriMesh, weld: float) -> bool:
    """Whether it lies within the box round the host, and reaches from one side of that to the other."""
    room = (part.bounds - host.bounds) * [[1], [-1]]
    return bool((room >= -weld).all() and (room <= weld).all(axis=0).any())


def _rebuilt(part: TriMesh, tag: int, weld: float) -> TriMesh | None:
    """A stack of prisms, one between each two heights that have corners.

    None unless the walls are closed all the way up, and cross each other in every layer.
    """
    axes, levels = min(
        ((axes, levels_of(part.vertices @ axes[2], weld)) for axes in _likely_axes(part)),
        key=lambda found: len(found[1]),
    )
    if not 1 < len(levels) <= _MOST_LEVELS:
        return None
    corners = (part.vertices @ axes.T)[part.triangles]
    outlines = [chained(crossings(corners, (bottom + top) / 2)) for bottom, top in pairwise(levels)]
    if any(lines.is_empty or not lines.is_closed or lines.is_simple for lines in outlines):
        return None
    layers = []
    for lines, (bottom, top) in zip(outlines, pairwise(levels), strict=True):
        try:
            shape = trace([shapely.get_coordinates(line) for line in shapely.get_parts(lines)]).shape
        except PartitionError:  # Mending goes on without this, and says more if it fails too.
            return None
        if shape.is_empty:
            return None
        layers.append(prism(without_specks(shape).shape.simplify(weld), bottom, top, tag))
    return from_manifold(united(layers)).turned(axes.T)


def _likely_axes(part: TriMesh) -> Iterator[Floats]:
    """Right-handed axes as rows. The direction of an extrusion is a principal axis of its normals."""
    normals = part.normals / np.sqrt(np.maximum(part.areas, np.finfo(float).tiny))[:, None]
    principal = np.linalg.eigh(normals.T @ normals)[1].T
    for up in (*np.eye(3)[::-1], *principal):
        across = unit(np.cross(np.eye(3)[np.abs(up).argmin()], up))
        yield np.array([across, np.cross(up, across), up])


def levels_of(heights: Floats, weld: float) -> list[float]:
    """The distinct heights in rising order. Those within `weld` of each other are one."""
    heights = np.sort(heights)
    return [float(np.median(run)) for run in np.split(heights, np.flatnonzero(np.diff(heights) > weld) + 1)]
