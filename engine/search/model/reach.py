"""Which points of a shape could share a piece. A "no" is certain; a "yes" is not."""

from __future__ import annotations

from collections.abc import Generator

import numpy as np
from shapely import Polygon

from ...basics.tolerances import FIT
from ...bounds import Bound
from ...geometry.parts import Flags, Floats, as_pairs
from .atoms import Atoms, atoms_of
from .contour import Contour

_CELLS = 16  # across the bound's reach
_MOST_CELLS = 3_000  # in the shape, and along its outline
_NEAR = 1 + 4 * FIT


def may_share(shape: Polygon, points: Floats, bound: Bound) -> Generator[None, None, Flags]:
    """For each pair of points: they are near enough, and a path joins them that stays near each."""
    near = bound.together(points[:, None], points) <= _NEAR
    side = max(bound.reach / _CELLS, (shape.area / _MOST_CELLS) ** 0.5, shape.length / _MOST_CELLS)
    yield
    # Atoms of a shape whose rings touch are those of a slightly smaller one, which proves nothing.
    if near.all() or not shape.boundary.is_simple:
        return near
    reached = yield from _reached(atoms_of(Contour(shape, small=0), (side, side)), points, bound)
    return near & reached & reached.T


def _reached(atoms: Atoms, points: Floats, bound: Bound) -> Generator[None, None, Flags]:
    """Floods from all points at once, each one bit, through the borders that are near it.

    A point stands for every atom of its cell, which can only add paths.
    """
    low, high = as_pairs(atoms.points[atoms.border_ends]).swapaxes(0, 1)
    opened = []
    for first in range(0, len(low), 512):
        closest = np.minimum(
            np.maximum(points, low[first : first + 512, None]), high[first : first + 512, None]
        )
        rows = np.packbits(bound.together(closest, points) <= _NEAR, axis=1, bitorder="little")
        opened += [int.from_bytes(row.tobytes(), "little") for row in rows]
        yield
    cells = np.floor((points - (atoms.origin.real, atoms.origin.imag)) / atoms.cell)
    point, atom = np.nonzero((cells[:, :1] == atoms.column) & (cells[:, 1:] == atoms.row))
    bits = [0] * len(atoms)
    for source, place in zip(point.tolist(), atom.tolist(), strict=True):
        bits[place] |= 1 << source
    borders = sorted(zip(*atoms.borders.T.tolist(), opened, strict=True))
    before = None
    while bits != before:
        before = bits.copy()
        for a, b, open_ in (*borders, *borders[::-1]):
            passing = (bits[a] | bits[b]) & open_
            bits[a] |= passing
            bits[b] |= passing
        yield
    size = len(points) // 8 + 1
    held = np.frombuffer(b"".join(bits[place].to_bytes(size, "little") for place in atom), dtype=np.uint8)
    reached = np.zeros((len(points), size), dtype=np.uint8)
    np.bitwise_or.at(reached, point, held.reshape(-1, size))
    flags = np.unpackbits(reached, axis=1, count=len(points), bitorder="little").astype(bool)
    lost = np.bincount(point, minlength=len(points)) == 0  # rounded into a cell that has no atom
    return np.asarray(flags | lost | lost[:, None])
