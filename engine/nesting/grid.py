"""A square grid of points over the bed. A set of its points is one Python integer, a bit for each.

Moving a set is then a shift, and meeting two sets an `&`, both over the whole bed at once.
"""

from __future__ import annotations

from math import ceil, floor, sqrt

import numpy as np
from shapely.geometry.base import BaseGeometry

from ..geometry.parts import Flags, Floats, Indices, Points, as_complex, edges
from .bed import Bed, Sides

# In pitches. Any disk of radius sqrt(1/2) holds a grid point. So pieces that are grown by this and
# by half of the spacing, and share no grid point, are at least the spacing apart.
SAFE_CATCH = 0.71
# In pitches: outlines are simplified by this much before they are grown, and grown by as much more.
DETAIL = 0.04
# A grown corner is a chain of chords, which falls short of the true arc by less than this factor.
_CHORDS, CHORDS_A_QUARTER = 1.035, 6
# No side has more points than this many times a square grid's, or the border would hold most of them.
_MOST_OBLONG = 8
_WINDOW = 64  # half planes are stored for every so many rows, and shifted for those between


class Grid:
    """Point (column, row) is bit `row * width + column`.

    Rows run across the bed's shorter side, and the last lies at the machine's front or left. So the
    highest bit of a set is the point nearest to that end, where pieces gather.
    """

    def __init__(self, bed: Bed, spacing: float, pitch: float) -> None:
        x0, y0, x1, y1 = bed.outline.bounds
        self.pitch = pitch
        self.angle = -np.pi / 2 if bed.long_axis == 0 else np.pi
        """From the machine's axes to the grid's."""
        self.spacing = spacing
        border = ceil(self.growth(SAFE_CATCH) / pitch + DETAIL) + 1
        columns, rows = (ceil(side / pitch) for side in sorted((x1 - x0, y1 - y0)))
        self.width, self.height = columns + 2 * border + 1, rows + 2 * border + 1
        self.full = (1 << self.width * self.height) - 1
        self.scale = complex(np.exp(1j * self.angle)) / pitch
        corners = as_complex(np.array([(x0, y0), (x1, y1)])) * self.scale
        self.corner = complex(columns + border, rows + border)
        """Where the corner of the bed's bounding box lies that has the highest row and column."""
        self.shift = self.corner - complex(corners.real.max(), corners.imag.max())
        """A point z of the machine lies at `z * scale + shift`."""
        self.low = complex(corners.real.min(), corners.imag.min()) + self.shift
        """Where the opposite corner lies."""
        self._half_planes: dict[tuple[float, int], int] = {}
        self._column = self.full // ((1 << self.width) - 1)

    def growth(self, catch: float) -> float:
        """How far to grow each piece: by half of the spacing, and by `catch` pitches."""
        return _CHORDS * (self.spacing / 2 + (catch + DETAIL) * self.pitch)

    def block(self, low: complex, high: complex) -> int:
        """The set of the points in an upright rectangle, whose corners are given as column and row."""
        first, last = max(ceil(low.real), 0), min(floor(high.real), self.width - 1)
        bottom, top = max(ceil(low.imag), 0), min(floor(high.imag), self.height - 1)
        if first > last or bottom > top:
            return 0
        column = self._column >> (self.height - 1 - top + bottom) * self.width << bottom * self.width
        return (column << last + 1) - (column << first)

    def covered(self, shape: BaseGeometry) -> int:
        """The set of the points in a shape that lies on the bed, in the machine's coordinates."""
        tails, heads, _ = edges(shape)
        return self.runs(*self.inside(*as_complex(np.stack([tails, heads])) * self.scale + self.shift))

    def runs(self, starts: Indices, ends: Indices) -> int:
        """The set of some runs of bits, each from a start up to before its end. No two overlap."""
        return _bits(ends) - _bits(starts)

    def spans(self, sides: Sides, origin: complex, rows: Indices) -> tuple[Floats, Floats]:
        """In each of the rows, the least and the greatest column in a convex region.

        The region is given in the machine's axes and lengths, about the grid position `origin`.
        Where a row misses it, the least exceeds the greatest.
        """
        cos, sin = np.cos(sides.normals + self.angle), np.sin(sides.normals + self.angle)
        cos[cos == 0] = np.finfo(float).eps
        heights = rows - origin.imag

        def nearest(chosen: Flags) -> Floats:
            """How far from the origin's column each row may reach towards these sides."""
            limits = np.multiply.outer(-sin[chosen], heights)  # (sides, rows), worked on in place
            limits += sides.offsets[chosen, None] / self.pitch
            limits *= 1 / np.abs(cos[chosen, None])
            return np.asarray(limits.min(axis=0, initial=np.inf))

        return origin.real - nearest(cos < 0), origin.real + nearest(cos > 0)

    def region(self, sides: Sides, origin: complex, among: int) -> int:
        """Those of some points that lie in a convex region, which is given as for `spans`."""
        rows = np.arange(among.bit_length() // self.width + 1)
        least, greatest = self.spans(sides, origin, rows)
        starts = np.ceil(least.clip(0, self.width)).astype(int)
        ends = np.floor(greatest.clip(-1, self.width - 1)).astype(int) + 1
        some = starts < ends
        return among & self.runs((rows * self.width + starts)[some], (rows * self.width + ends)[some])

    def beyond(self, slope: float, score: float) -> int:
        """The points whose row + `slope` * column exceeds the score, but for some that do so by under 1.

        The set also has points past the last row.
        """
        window, rows_less = divmod(-ceil(score), _WINDOW)
        if (known := self._half_planes.get((slope, window))) is None:
            rows, columns = np.ogrid[: self.height + _WINDOW, : self.width]
            known = self._half_planes[slope, window] = _packed(rows + slope * columns > -window * _WINDOW)
        return known >> rows_less * self.width

    def inside(self, tails: Points, heads: Points) -> tuple[Indices, Indices]:
        """The rising starts and ends of the runs of points that some closed rings of edges enclose."""
        first, last = np.ceil(tails.imag).astype(int), np.ceil(heads.imag).astype(int)
        counts = np.abs(last - first)
        edge = np.arange(len(counts)).repeat(counts)
        rows = (np.minimum(first, last) - counts.cumsum() + counts)[edge] + np.arange(len(edge))
        tail, along = tails[edge], (heads - tails)[edge]
        columns = np.ceil(tail.real + (rows - tail.imag) * along.real / along.imag).astype(int)
        crossings = np.sort(rows * self.width + columns)
        starts, ends = crossings[::2], crossings[1::2]
        some = starts < ends
        return starts[some], ends[some]


def pitch_for(bed: Bed, spacing: float, points: float) -> float:
    """The pitch at which about this many points cover the bed, with the spacing round it."""
    x0, y0, x1, y1 = bed.outline.bounds
    width, height = x1 - x0 + spacing, y1 - y0 + spacing
    return max(sqrt(width * height / points), max(width, height) / sqrt(points) / _MOST_OBLONG)


def _bits(indices: Indices) -> int:
    if not len(indices):
        return 0
    flags = np.zeros(indices[-1] + 1, dtype=bool)
    flags[indices] = True
    return _packed(flags)


def _packed(flags: Flags) -> int:
    return int.from_bytes(np.packbits(flags, bitorder="little").tobytes(), "little")
