"""A piece at each of the angles that are tried, as sets of grid points."""

from __future__ import annotations

import cmath
from collections.abc import Iterator
from dataclasses import dataclass
from math import ceil

import numpy as np
import shapely

from ..geometry.parts import Flags, Floats, Points, as_complex, edges
from .bed import QUARTERS, Bed, reach
from .effort import NestingEffort
from .forms import Form
from .grid import CHORDS_A_QUARTER, DETAIL, Grid
from .layout import Spot
from .positions import Positions

_FINE_TURNS = 360  # the angles that are tried come from this many; large pieces fit at few of them
_BANDS = 4
_SMALL = 0.2  # of the bed's shorter side: a piece up to this long loses little room to its bounding box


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

    def __init__(self, bed: Bed, grid: Grid, effort: NestingEffort) -> None:
        self._bed, self._grid, self._positions = bed, grid, Positions(bed, grid)
        self._small = _SMALL * float(np.ptp(bed.free_box, axis=0).min())
        self.effort = effort
        """A change holds for the forms that have no poses yet."""
        self._known: dict[Form, list[Pose]] = {}

    def of(self, form: Form) -> list[Pose]:
        """Those that lie on the bed somewhere. A form that fits by a hair may have none."""
        if form not in self._known:
            plain = form.outline.simplify(DETAIL * self._grid.pitch)
            tails, heads, _ = edges(plain.buffer(self._grid.growth, quad_segs=CHORDS_A_QUARTER))
            grown = as_complex(np.stack([tails, heads]))
            centroid = complex(*shapely.get_coordinates(form.outline.centroid)[0])
            if self.effort.boxed and max(form.outline.bounds) < self._small:
                poses = self._boxed_poses(form, grown, centroid)
            else:
                poses = self._exact_poses(form, grown, centroid)
            self._known[form] = list(poses)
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
        spread = fine[
            np.linspace(0, len(fine), min(self.effort.turns, len(fine)), endpoint=False).astype(int)
        ]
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

    def _exact_poses(self, form: Form, grown: Points, centroid: complex) -> Iterator[Pose]:
        """`grown` holds the tails and the heads of the grown outline's edges, in two rows."""
        for angle, anchor, fits in self._anchored_angles(form):
            ring, lowest = self._on_grid(grown, angle, anchor)
            known = 1 << int(lowest.imag * self._grid.width + lowest.real) if fits else 0
            if allowed := self._positions.of_hull(form.hull, angle, anchor - lowest) | known:
                yield self._pose(ring, centroid, angle, anchor - lowest, allowed)

    def _boxed_poses(self, form: Form, grown: Points, centroid: complex) -> Iterator[Pose]:
        """Likewise, but quicker: the form's bounding box is what must lie on the bed."""
        grid, turns = self._grid, self.effort.turns if self._bed.turns else 1
        angles = form.square + np.arange(turns) * (2 * np.pi / turns)
        reaches = reach(form.hull, QUARTERS - grid.angle - angles[:, None]) / grid.pitch
        for angle, (right, up, left, down) in zip(angles.tolist(), reaches.tolist(), strict=True):
            anchor = -complex(right, up)
            ring, lowest = self._on_grid(grown, angle, anchor)
            origin = anchor - lowest
            if allowed := self._positions.of_box(origin - complex(left, down), -lowest):
                yield self._pose(ring, centroid, angle, origin, allowed)

    def _on_grid(self, grown: Points, angle: float, anchor: complex) -> tuple[Points, complex]:
        """The edges as seen from the piece's position, and that position."""
        grown = grown * (self._grid.scale * cmath.exp(1j * angle)) + anchor
        lowest = complex(ceil(grown.real.min()), ceil(grown.imag.min()))
        return grown - lowest, lowest

    def _pose(self, ring: Points, centroid: complex, angle: float, origin: complex, allowed: int) -> Pose:
        grid = self._grid
        starts, ends = grid.inside(*ring)
        runs = starts.tolist(), (ends - starts).tolist()
        middle = origin + centroid * grid.scale * cmath.exp(1j * angle)
        return Pose(angle, origin, middle, grid.runs(starts, ends), *runs, _probes(*runs), allowed)


def _probes(starts: list[int], lengths: list[int]) -> list[tuple[int, int]]:
    runs, band = list(zip(lengths, starts, strict=True)), ceil(len(starts) / _BANDS)
    return sorted((max(runs[first : first + band]) for first in range(0, len(runs), band)), reverse=True)
