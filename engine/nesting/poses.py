"""A piece at each of the angles that are tried, as sets of grid points."""

from __future__ import annotations

import cmath
from dataclasses import dataclass
from math import ceil

import numpy as np
import shapely

from ..geometry.calipers import Hull
from ..geometry.parts import Flags, Floats, Points, as_complex, edges
from .bed import QUARTERS, Bed, Sides, reach
from .forms import Form
from .grid import CHORDS_A_QUARTER, DETAIL, Grid
from .layout import Spot

_FINE_TURNS = 360  # the angles that are tried come from this many; large pieces fit at few of them
_BANDS = 4


@dataclass(frozen=True, eq=False, slots=True)
class Pose:
    """A piece at one angle. Its position is the bit at the lower left of its points' bounding box."""

    angle: float
    origin: complex
    """Where the piece's own origin lies from its position, in pitches."""
    middle: complex
    """Likewise its centroid."""
    points: int
    """What the grown piece covers at position 0."""
    starts: list[int]
    lengths: list[int]
    """The same points, as rising runs within rows."""
    probes: list[tuple[int, int]]
    """The length and start of the longest run in each of a few bands. They rule out most positions."""
    allowed: int
    """The positions at which it lies on the usable bed."""

    def spot(self, position: int, grid: Grid, bed: int) -> Spot:
        """The piece's motion into the machine's coordinates."""
        row, column = divmod(position, grid.width)
        shift = (complex(column, row) + self.origin - grid.shift) / grid.scale
        return Spot(bed, self.angle, (shift.real, shift.imag))


class Poses:
    """The poses of each form. They are made when they are first needed."""

    def __init__(self, bed: Bed, grid: Grid, turns: int) -> None:
        self._bed, self._grid = bed, grid
        self.turns = turns
        """The number of angles to try. A change holds for the forms that have no poses yet."""
        self._known: dict[Form, list[Pose]] = {}

    def of(self, form: Form) -> list[Pose]:
        """Those that lie on the bed somewhere. A form that fits by a hair may have none."""
        if form not in self._known:
            plain = form.outline.simplify(DETAIL * self._grid.pitch)
            tails, heads, _ = edges(plain.buffer(self._grid.growth, quad_segs=CHORDS_A_QUARTER))
            grown = as_complex(np.stack([tails, heads]))
            centroid = complex(*shapely.get_coordinates(form.outline.centroid)[0])
            poses = (self._pose(form, grown, centroid, *start) for start in self._anchored_angles(form))
            self._known[form] = [pose for pose in poses if pose is not None]
        return self._known[form]

    def forget(self, form: Form) -> None:
        """Free the memory of a form's poses."""
        self._known.pop(form, None)

    def _angles(self, form: Form) -> Floats:
        """Those that lay it square to the bed, then others evenly spread over all at which it may fit."""
        if not self._bed.turns:
            return np.zeros(1)
        fine = form.square + np.arange(_FINE_TURNS) * (2 * np.pi / _FINE_TURNS)
        fine = fine[self._may_fit(form, fine)]
        spread = fine[np.linspace(0, len(fine), min(self.turns, len(fine)), endpoint=False).astype(int)]
        homes = form.home.angle + QUARTERS if len(fine) < _FINE_TURNS else np.zeros(0)
        angles = np.concatenate([form.square + QUARTERS, spread, homes])
        _, first = np.unique(np.exp(1j * angles).round(12), return_index=True)
        angles = angles[np.sort(first)]
        return np.asarray(angles[self._may_fit(form, angles)])

    def _may_fit(self, form: Form, angles: Floats) -> Flags:
        """Whether at each angle it is no wider or deeper than the bed."""
        x0, y0, x1, y1 = self._bed.outline.bounds
        right, back, left, front = form.hull.support(QUARTERS[:, None] - angles)
        excess = np.maximum(right + left - (x1 - x0), back + front - (y1 - y0))
        return np.asarray(excess <= self._bed.rounding)

    def _anchored_angles(self, form: Form) -> list[tuple[float, complex, bool]]:
        """Each angle, one place on the grid for the form's origin, and whether it is known to fit there.

        Other places differ by whole pitches, so this one is chosen for
        a piece that only just fits: a box's corner, or its home turned about the middle.
        """
        bed, grid, angles, home = self._bed, self._grid, self._angles(form), form.home
        if bed.is_box:
            across, along = reach(form.hull, QUARTERS[:2, None] - grid.angle - angles) / grid.pitch
            anchors = grid.corner - (across + 1j * along)
        else:
            middle = complex(*bed.machine.middle)
            shifts = middle + (complex(*home.shift) - middle) * np.exp(1j * (angles - home.angle))
            anchors = shifts * grid.scale + grid.shift
        starts = [
            (angle, anchor, False) for angle, anchor in zip(angles.tolist(), anchors.tolist(), strict=True)
        ]
        return starts + [(home.angle, complex(*home.shift) * grid.scale + grid.shift, True)] * (
            not bed.is_plain
        )

    def _pose(
        self, form: Form, grown: Points, centroid: complex, angle: float, anchor: complex, fits: bool
    ) -> Pose | None:
        """`grown` holds the tails and the heads of the grown outline's edges, in two rows."""
        grid, turn = self._grid, self._grid.scale * cmath.exp(1j * angle)
        grown = grown * turn + anchor
        lowest = complex(ceil(grown.real.min()), ceil(grown.imag.min()))
        origin = anchor - lowest
        known = 1 << int(lowest.imag * grid.width + lowest.real) if fits else 0
        if not (allowed := self._allowed(form.hull, angle, origin) | known):
            return None
        starts, ends = grid.inside(*(grown - lowest))
        runs = starts.tolist(), (ends - starts).tolist()
        return Pose(
            angle, origin, origin + centroid * turn, grid.runs(starts, ends), *runs, _probes(*runs), allowed
        )

    def _allowed(self, hull: Hull, angle: float, origin: complex) -> int:
        """The positions that keep the hull behind the bed's sides and off its excluded areas."""
        bed, grid = self._bed, self._grid
        room = bed.sides.offsets - reach(hull, bed.sides.normals - angle) + bed.rounding
        allowed = grid.region(Sides(bed.sides.normals, room), grid.shift - origin)
        for area in bed.keep_out:
            normals = np.concatenate([area.normals, hull.normals + angle + np.pi])
            meeting = reach(area, normals) + reach(hull, normals + np.pi - angle) - bed.rounding
            allowed &= ~grid.region(Sides(normals, meeting), grid.shift - origin)
        return allowed


def _probes(starts: list[int], lengths: list[int]) -> list[tuple[int, int]]:
    runs, band = list(zip(lengths, starts, strict=True)), ceil(len(starts) / _BANDS)
    return sorted((max(runs[first : first + band]) for first in range(0, len(runs), band)), reverse=True)
