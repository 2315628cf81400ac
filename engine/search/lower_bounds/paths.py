"""Which points of a shape could share a piece. A "no" is certain; a "yes" is not."""

from __future__ import annotations

import numpy as np
import shapely
from shapely import Polygon

from ...basics.steps import Pauses
from ...basics.tolerances import FIT, ROUNDING
from ...bounds import Bound
from ...geometry.parts import Flags, Floats, Indices, Points, as_pairs
from ..model.atoms import Atoms, atoms_of
from ..model.contour import Contour
from .samples import Samples

NEAR = 1 + 4 * FIT  # of the bound: the fit tolerance, and the rounding of points on the outline
_CELLS = 10  # across the bound's reach
_MOST_CELLS = 3_000  # in the shape, and along its outline
_MOST_CORNERS = 150_000  # a finer outline takes too long to cut into atoms
_BORDERS_AT_ONCE = 256


class Paths:
    """A piece is connected, so a path joins any two of its points and never strays far from either.

    Any larger shape may stand in for the true one, since it has every path that the true one has.
    """

    def __init__(self, shape: Polygon, bound: Bound) -> None:
        self.bound = bound
        self.atoms: Atoms | None = None
        side = max(bound.reach / _CELLS, (shape.area / _MOST_CELLS) ** 0.5, shape.length / _MOST_CELLS)
        is_large = np.ptp(np.reshape(shape.bounds, (2, 2)), axis=0).max() > bound.reach / 2 + side
        # Atoms of a shape whose rings touch are those of a slightly smaller one, which proves nothing.
        if is_large and shapely.get_num_coordinates(shape) < _MOST_CORNERS and shape.boundary.is_simple:
            self.atoms = atoms_of(Contour(shape, small=0), (side, side))

    def may_share(self, samples: Samples) -> Pauses[Flags]:
        """Flags (points, points): the two are near enough, and a path joins them that stays near each."""
        pairs = as_pairs(samples.points)
        near = self.bound.together(pairs[:, None], pairs) <= NEAR
        yield
        if self.atoms is None:
            return near
        reached = yield from _reached(self.atoms, samples, self.bound)
        return near & reached & reached.T


def _reached(atoms: Atoms, samples: Samples, bound: Bound) -> Pauses[Flags]:
    """Floods from all sources at once, each one bit, through the borders that are near it."""
    sources = samples.points
    ends = as_pairs(atoms.points[atoms.border_ends])  # (borders, 2 ends, 2 axes)
    low, high, opened = ends.min(axis=1), ends.max(axis=1), []
    for first in range(0, len(ends), _BORDERS_AT_ONCE):
        some = slice(first, first + _BORDERS_AT_ONCE)
        rows = np.packbits(_near(low[some], high[some], sources, bound), axis=1, bitorder="little")
        opened += _integers(rows.tobytes(), rows.shape[1])
        yield
    point, atom = _atoms_at(atoms, samples)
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
    size = len(sources) // 8 + 1
    held = np.frombuffer(b"".join(bits[place].to_bytes(size, "little") for place in atom), dtype=np.uint8)
    reached = np.zeros((len(sources), size), dtype=np.uint8)
    np.bitwise_or.at(reached, point, held.reshape(-1, size))
    flags = np.unpackbits(reached, axis=1, count=len(sources), bitorder="little").astype(bool)
    lost = np.bincount(point, minlength=len(sources)) == 0  # rounded into a cell that has no atom
    return np.asarray(flags | lost | lost[:, None])


def _near(low: Floats, high: Floats, points: Points, bound: Bound) -> Flags:
    """Flags (boxes, points): whether the point and the box's nearest one could lie in one piece."""
    x, y = (
        np.maximum(np.maximum(low[:, axis, None] - along, along - high[:, axis, None]), 0)
        for axis, along in enumerate(as_pairs(points).T.copy())
    )
    near = x * x + y * y <= (NEAR * bound.reach) ** 2
    if not bound.turns_freely and (bed := bound.bed()) is not None:
        left, front, right, back = bed.bounds
        near &= (x <= NEAR * (right - left)) & (y <= NEAR * (back - front))
    return np.asarray(near)


def _integers(data: bytes, size: int) -> list[int]:
    """An integer for each `size` bytes."""
    return [int.from_bytes(data[first : first + size], "little") for first in range(0, len(data), size)]


def _atoms_at(atoms: Atoms, samples: Samples) -> tuple[Indices, Indices]:
    """Pairs of a point and an atom that it may lie in. One too many can only add paths.

    A point on the outline lies in the atom that its ring entered last. Any other stands for its whole cell.
    """
    cells = np.floor(as_pairs(samples.points - atoms.origin) / atoms.cell)
    pairs = (cells[:, :1] == atoms.column) & (cells[:, 1:] == atoms.row)
    unsure, contour = pairs.sum(axis=1) > 1, atoms.contour
    for ring in np.intersect1d(samples.ring[unsure], atoms.ring).tolist():
        own, crossings = np.flatnonzero(unsure & (samples.ring == ring)), np.flatnonzero(atoms.ring == ring)
        missed = np.abs(contour.at(ring, samples.along[own]) - samples.points[own])
        own = own[missed <= ROUNDING * contour.along[ring][-1]]  # the contour runs as the samples' rings did
        last = crossings[atoms.along[crossings].searchsorted(samples.along[own]) - 1]
        pairs[own] = False
        pairs[own, atoms.beyond[last]] = True
    point, atom = np.nonzero(pairs)
    return point, atom
