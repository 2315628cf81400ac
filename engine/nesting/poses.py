"""A piece at each of the angles that are tried, as sets of grid points."""

from __future__ import annotations

import cmath
from collections.abc import Iterator
from math import ceil

import numpy as np

from ..geometry.parts import Flags, Floats, Points, as_complex, edges
from ..machines.centred_bed import QUARTERS
from .bed import Bed, reach
from .effort import NestingEffort
from .forms import Form, is_straight
from .grid import CHORDS_A_QUARTER, DETAIL, SAFE_CATCH, Grid
from .loads import Load, Placed, Pose
from .positions import Positions
from .towers import corner_square

_FINE_TURNS = 360  # the angles that are tried come from this many; large pieces fit at few of them
_BANDS = 4
_SMALL = 0.2  # of the bed's shorter side: a piece up to this long loses little room to its bounding box
_THIN = 2  # pitches: a piece that is thinner on average could slip between the points, unless grown safely


class Poses:
    """The poses of each form. They are made when they are first needed."""

    def __init__(self, bed: Bed, grid: Grid, effort: NestingEffort, *, tower: bool = False) -> None:
        """With `tower`, a place is chosen for the prime tower."""
        self._bed, self.grid, self._positions = bed, grid, Positions(bed, grid)
        self._small = _SMALL * float(np.ptp(bed.free_box, axis=0).min())
        self.effort = effort
        """A change holds for the forms that have no poses yet."""
        self.tower = corner_square(bed) if tower else None
        self.tower_points = grid.covered(self.tower) if self.tower else 0
        self._grown: dict[Form, Points] = {}
        self._known: dict[tuple[Form, bool], list[Pose]] = {}
        self._outside = None
        if bed.offcut is not None:
            # Pieces may touch the offcut's edge, so it grows as they do. That must not close its slits.
            growth = grid.growth(effort.catch) + grid.pitch * DETAIL
            inside = bed.region.buffer(growth, join_style="mitre")
            slits = inside.buffer(-growth - grid.pitch * DETAIL, join_style="mitre") - bed.region
            inside -= slits.buffer(SAFE_CATCH * grid.pitch)
            self._outside = Load(grid, taken=grid.full ^ grid.covered(inside))

    def of(self, form: Form, turning: bool = True) -> list[Pose]:
        """Those that lie on the bed somewhere. A form that fits by a hair may have none.

        Without `turning` they are only those with the grain, if there are any.
        """
        if not turning and self.has_straight(form):
            return self._known[form, False]
        if (form, True) not in self._known:
            turned = self._made(form, self._angles(form)) if self._bed.turns else ()
            self.has_straight(form)
            self._known[form, True] = [*self._known[form, False], *turned]
        return self._known[form, True]

    def has_straight(self, form: Form) -> bool:
        """Whether it fits the bed with the grain."""
        if (form, False) not in self._known:
            poses = self._made(form, QUARTERS[: 4 if self._bed.turns else 1])
            self._known[form, False] = [pose for pose in poses if pose.straight]
        return bool(self._known[form, False])

    def moved(self, one: Placed, middle: complex, angle: float) -> Placed:
        """A piece at a place between the points, given by its centroid."""
        anchor = middle - one.form.centroid * self.grid.scale * cmath.exp(1j * angle)
        ring, lowest = self._on_grid(one.form, angle, anchor)
        pose = self._pose(one.form, ring, angle, anchor - lowest, one.pose.allowed)
        return one._replace(pose=pose, position=max(int(lowest.imag * self.grid.width + lowest.real), 0))

    def forget(self, form: Form) -> None:
        """Free the memory of a form's poses."""
        self._grown.pop(form, None)
        for turning in (False, True):
            self._known.pop((form, turning), None)

    def _angles(self, form: Form) -> Floats:
        """Off the grain: those that lay it square to the bed, and others spread over all that may fit."""
        fine = form.square + np.arange(_FINE_TURNS) * (2 * np.pi / _FINE_TURNS)
        fine = fine[self._may_fit(form, fine)]
        picks = np.linspace(0, len(fine), min(self.effort.turns, len(fine)), endpoint=False).astype(int)
        homes = form.home.angle + QUARTERS if len(fine) < _FINE_TURNS else np.zeros(0)
        angles = np.concatenate([QUARTERS, form.square + QUARTERS, fine[picks], homes])
        _, first = np.unique(np.exp(1j * angles).round(12), return_index=True)
        angles = angles[np.sort(first)[len(QUARTERS) :]]
        return np.asarray(angles[self._may_fit(form, angles)])

    def _may_fit(self, form: Form, angles: Floats) -> Flags:
        """Whether at each angle it is no wider or deeper than the bed."""
        x0, y0, x1, y1 = self._bed.outline.bounds
        right, back, left, front = form.hull.support(QUARTERS[:, None] - angles)
        excess = np.maximum(right + left - (x1 - x0), back + front - (y1 - y0))
        return np.asarray(excess <= self._bed.rounding)

    def _made(self, form: Form, angles: Floats) -> Iterator[Pose]:
        """The poses at these angles that lie on the bed somewhere.

        The places of a pose differ by whole pitches, so one of them is chosen for a piece that only just
        fits: a box's corner, or its home turned about the middle.
        """
        bed, grid, home = self._bed, self.grid, form.home
        boxed = self.effort.boxed and max(form.outline.bounds) < self._small
        if (
            at_home := not (bed.is_plain or boxed)
            and len(angles)
            and is_straight(angles[0]) == is_straight(home.angle)
        ):
            angles = np.append(angles, home.angle)
        right, up, left, down = reach(form.hull, QUARTERS[:, None] - grid.angle - angles) / grid.pitch
        lows, highs, middle = -left - 1j * down, right + 1j * up, complex(*bed.machine.middle)
        homes = (middle + (complex(*home.shift) - middle) * np.exp(1j * (angles - home.angle))) * grid.scale
        anchors = grid.corner - highs if bed.is_box or boxed else homes + grid.shift
        anchors[len(angles) - at_home :] = homes[len(angles) - at_home :] + grid.shift
        for index, (angle, anchor, low, high) in enumerate(
            zip(*(a.tolist() for a in (angles, anchors, lows, highs)), strict=True)
        ):
            ring, lowest = self._on_grid(form, angle, anchor)
            origin = anchor - lowest
            if boxed and not bed.is_plain:
                allowed = self._positions.of_box(origin + low, origin + high)
            else:
                over = SAFE_CATCH - self.effort.catch
                allowed = self._positions.of_hull(form.hull, angle, origin, origin + low, origin + high, over)
            if at_home and index == len(angles) - 1:
                allowed |= 1 << int(lowest.imag * grid.width + lowest.real)
            if allowed and (pose := self._pose(form, ring, angle, origin, allowed)).allowed:
                yield pose

    def _on_grid(self, form: Form, angle: float, anchor: complex) -> tuple[Points, complex]:
        """The tails and heads of the grown outline's edges as seen from its position, and that position."""
        grid = self.grid
        if form not in self._grown:
            is_thin = 2 * form.area < _THIN * grid.pitch * form.outline.length
            growth = grid.growth(SAFE_CATCH if is_thin else self.effort.catch)
            plain = form.outline.simplify(DETAIL * grid.pitch)
            self._grown[form] = as_complex(
                np.stack(edges(plain.buffer(growth, quad_segs=CHORDS_A_QUARTER))[:2])
            )
        ring = self._grown[form] * (grid.scale * cmath.exp(1j * angle)) + anchor
        lowest = complex(ceil(ring.real.min()), ceil(ring.imag.min()))
        return ring - lowest, lowest

    def _pose(self, form: Form, ring: Points, angle: float, origin: complex, allowed: int) -> Pose:
        grid = self.grid
        starts, ends = grid.inside(*ring)
        runs = starts.tolist(), (ends - starts).tolist()
        if self._outside is not None:
            allowed &= self._outside.room_for(*runs)
        middle = origin + form.centroid * grid.scale * cmath.exp(1j * angle)
        return Pose(
            angle, is_straight(angle), origin, middle, grid.runs(starts, ends), *runs, _probes(*runs), allowed
        )


def _probes(starts: list[int], lengths: list[int]) -> list[tuple[int, int]]:
    runs, band = list(zip(lengths, starts, strict=True)), ceil(len(starts) / _BANDS) or 1
    return sorted((max(runs[first : first + band]) for first in range(0, len(runs), band)), reverse=True)
