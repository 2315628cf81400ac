"""Finds the parts that are the same but for their turn and place."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
import shapely
from shapely import Polygon

from ..basics.steps import Steps
from ..geometry.parts import Points, as_complex, as_pairs
from ..meshes.mesh import Mesh
from .fingerprints import MarkLike, are_same, fingerprint
from .parts import Part

# Of a part's radius. The sectors of a ring differ by where the corners of its drawn circle fall:
# 0.05 mm on a part 200 mm across, which is a quarter of the usual clearance.
_ALIKE = 5e-4

_MOST_TURNS = 12  # tried for a pair. A part with more corners as far out is round.


def alike_steps(parts: Sequence[Part]) -> Steps[list[Part]]:
    """The parts with `alike` set, by their outlines and pockets."""
    firsts: dict[tuple[int, int], list[tuple[int, _Figure]]] = defaultdict(list)
    found = []
    for part in parts:
        figure = _Figure(part.flat_outline)
        # Only parts of about the same area are compared.
        joints, step = len(part.joined_to), round(np.log(figure.outline.area) / (10 * _ALIKE))
        near = (first for near in (step, step - 1, step + 1) for first in firsts[joints, near])
        alike = next((number for number, other in near if any(other.turns_onto(figure))), 0)
        if not alike:
            firsts[joints, step].append((part.number, figure))
        found.append(replace(part, alike=alike) if alike != part.alike else part)
        yield len(found) / len(parts)
    return found


def told_apart(
    parts: Sequence[Part],
    meshes: Sequence[Mesh] | None = None,
    marks: Sequence[Sequence[MarkLike]] | None = None,
) -> tuple[Part, ...]:
    """The parts, of which only those stay `alike` whose marks, and meshes if given, are the same too.

    Give only a solid's meshes. Different numbers that are engraved in them tell them apart.
    """

    def content(index: int, figure: _Figure, turn: complex = 1) -> dict[str, list[float]]:
        mesh, own = meshes[index] if meshes else None, marks[index] if marks else ()
        return fingerprint(None, mesh, own, figure.centre, turn / figure.radius)

    def match(first: int, index: int) -> bool:
        one, other = _Figure(parts[first].flat_outline), _Figure(parts[index].flat_outline)
        theirs = content(index, other)
        return any(are_same(content(first, one, turn), theirs) for turn in one.turns_onto(other))

    if not meshes and not any(marks or ()):
        return tuple(parts)
    firsts, found = defaultdict[int, list[int]](list), []
    for index, part in enumerate(parts):
        group = firsts[part.alike or part.number]
        alike = next((parts[first].number for first in group if match(first, index)), 0)
        group += [index] * (not alike)
        found.append(replace(part, alike=alike))
    return tuple(found)


class _Figure:
    """An outline about its centroid."""

    def __init__(self, outline: Polygon) -> None:
        self.outline, self._length = outline, outline.length
        self.centre = complex(*shapely.get_coordinates(outline.centroid)[0])
        self._corners = as_complex(shapely.get_coordinates(outline)) - self.centre
        self.radius = float(np.abs(self._corners).max())

    def turns_onto(self, other: _Figure) -> Iterator[complex]:
        """The turns that lay it on the other, as complex numbers of length 1."""
        near, ours, theirs = _ALIKE * self.radius, self._corners, other._corners
        if abs(self.radius - other.radius) > near or abs(self._length - other._length) > 10 * near:
            return
        if len(ours) == len(theirs) and np.abs(ours - theirs).max() < near:
            yield 1
        turns = np.unique(theirs[np.abs(theirs) > other.radius - 2 * near]) / ours[np.abs(ours).argmax()]
        for turn in (turns / np.abs(turns))[:_MOST_TURNS].tolist():
            if other._passes(ours * turn, near) and self._passes(theirs / turn, near):
                yield turn

    def _passes(self, points: Points, near: float) -> bool:
        """Whether the outline comes near each of some points about the centroid."""
        shapely.prepare(rings := self.outline.boundary)
        samples = (points[:: 1 + len(points) // 16], points)  # A few mostly tell that it does not.
        return all(
            shapely.dwithin(rings, shapely.points(as_pairs(some + self.centre)), near).all()
            for some in samples
        )
