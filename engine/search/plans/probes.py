"""The points at which a cover by containers is tested, and the containers that may take each."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import shapely
from shapely import Polygon
from shapely.geometry.base import BaseGeometry

from ...geometry.gauge import PlacedGauge
from ...geometry.parts import Flags, Floats, Indices, Points, as_complex, as_pairs, edges, polygons
from ..model.atoms import Atoms

LEEWAY = 4  # in cells: how far a container may go from the atoms that it holds
_DETAIL = 0.015  # in cells: corners of the outline that stand out less get no probe
_MOST_MISSED = 40
_BITS = 64


@dataclass(frozen=True, eq=False)
class Probes:
    """First points along the outline, then every second atom of every second row, then those of zones."""

    points: Points
    atom: Indices
    next_atom: Indices
    """That of the next point of the outline. For the others, their own."""
    ahead: Points
    """From each point of the outline to the next one. Zero for the others."""
    inner: Flags
    """Whether it stands for the free area around it."""

    def extended(self, points: Points, atoms: Atoms) -> Probes:
        """With some more, which count as inner ones."""
        own, zeros = np.abs(points[:, None] - atoms.centres).argmin(axis=1), np.zeros(len(points))
        return Probes(
            np.append(self.points, points),
            np.append(self.atom, own),
            np.append(self.next_atom, own),
            np.append(self.ahead, zeros),
            np.append(self.inner, zeros == 0),
        )


def probes_of(atoms: Atoms) -> Probes:
    points, owners, ahead = [], [], []
    starts = atoms.ring.searchsorted(np.arange(len(atoms.contour.rings) + 1))
    for ring, (first, last) in enumerate(pairwise(starts)):
        if first < last:  # a ring that no grid line meets lies within one atom
            crossings = atoms.along[first:last]
            along = np.union1d(crossings[::2], _corners(atoms, ring))
            points.append(atoms.contour.at(ring, along))
            ahead.append(np.roll(points[-1], -1) - points[-1])
            owners.append(atoms.beyond[first:last][crossings.searchsorted(along, side="right") - 1])
    free = (atoms.row % 2 == 0) & (atoms.column % 2 == 0)
    free[atoms.beyond] = False
    members = np.zeros(0, dtype=int) if atoms.zones is None else atoms.zones.members
    free[members] = False
    inside = np.append(np.flatnonzero(free), members)
    atom = np.concatenate([*owners, inside])
    inner = np.zeros(len(atom), dtype=bool)
    inner[len(atom) - len(inside) : len(atom) - len(members)] = True
    return Probes(
        np.concatenate([*points, atoms.centres[inside]]),
        atom,
        np.concatenate([*(np.roll(own, -1) for own in owners), inside]),
        np.concatenate([*ahead, np.zeros(len(inside))]),
        inner,
    )


def missed(frames: Sequence[PlacedGauge], shape: BaseGeometry) -> Points:
    """The middles of some edges of what the containers leave open of a shape."""
    outlines = [Polygon(as_pairs(frame.middle + frame.rotation * frame.gauge.corners)) for frame in frames]
    starts, ends, _ = edges(polygons(shape - shapely.union_all(outlines)))
    return as_complex(starts + ends)[:: len(starts) // _MOST_MISSED + 1] / 2


def within_leeway(atoms: Atoms, held: Sequence[Indices]) -> Flags:
    """By atom and container, whether a short path leads there from what the container holds."""
    words = []
    for first in range(0, len(held), _BITS):
        bits = np.zeros(len(atoms), dtype="<u8")
        for place, own in enumerate(held[first : first + _BITS]):
            bits[own] |= np.uint64(1 << place)
        for _ in range(LEEWAY):
            bits |= np.bitwise_or.reduce(bits.take(atoms.neighbours.T))
        words.append(bits)
    packed = np.column_stack(words).view(np.uint8)
    return np.unpackbits(packed, axis=1, count=len(held), bitorder="little").view(bool)


def _corners(atoms: Atoms, ring: int) -> Floats:
    """The distances along a ring of its marked corners."""
    points = atoms.contour.rings[ring]
    line = shapely.LineString(as_pairs(points)).simplify(_DETAIL * min(atoms.cell), preserve_topology=False)
    marked = np.isin(points[:-1], as_complex(shapely.get_coordinates(line)))
    return np.asarray(atoms.contour.along[ring][:-1][marked])
