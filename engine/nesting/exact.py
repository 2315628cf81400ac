"""Turns a load on the grid, whose pieces may overlap a little, into one that can be made."""

from __future__ import annotations

import numpy as np

from ..basics.steps import Pauses
from .bed import Bed
from .centring import is_printable, stranded
from .check import too_close
from .contacts import Border, Contacts
from .forms import Form
from .grid import DETAIL
from .layout import laid
from .loads import Load, Meter, Placed
from .poses import Poses
from .settling import Settled, settle

_CHECK_TESTS, _PIECE_TESTS = 150, 30  # what it costs to check a load and each of its pieces, counted as tests


class Settler:
    """Settles the loads of one grid."""

    def __init__(self, bed: Bed, poses: Poses, spacing: float, meter: Meter) -> None:
        self._bed, self._poses, self._spacing, self._meter = bed, poses, spacing, meter
        self._borders: dict[Form, Border] = {}
        self._edges: dict[bool, Border] = {}

    def settled(self, load: Load, *, turning: bool) -> Pauses[tuple[Load, list[int]]]:
        """The load with its pieces moved apart, and the pieces to take off if it still does not hold.

        Pieces that lie with the grain leave it only if they must, and only with `turning`.
        """
        if load.is_exact:
            return load, []
        if not (faulty := self._faulty(load)):
            return self._printable(load)
        contacts, state = self._contacts(load), self._start(load)
        for leaves_grain in (False, True)[: 1 + (turning and any(one.pose.straight for one in load.placed))]:
            freedom = [*(self._freedom(one, leaves_grain) for one in load.placed), (0, 0, 0)]
            state = yield from settle(contacts, state, np.array(freedom, dtype=float), self._meter)
            if not state.strains.any():
                break
        places = zip(load.placed, state.middles.tolist(), state.angles.tolist(), strict=False)
        moved = load.of([self._poses.moved(one, middle, angle) for one, middle, angle in places])
        if state.strains.any():
            shares = state.strains[:-1] / [one.form.area for one in load.placed]
            return moved, [load.placed[shares.argmax()].piece]
        if faulty := self._faulty(moved):
            return moved, [min(faulty, key=lambda one: one.form.area).piece]
        return self._printable(moved)

    def _faulty(self, load: Load) -> list[Placed]:
        """The pieces that are off the bed or too near another, by their true outlines."""
        self._meter.tests += _CHECK_TESTS + _PIECE_TESTS * len(load.placed)
        shapes = laid([form.outline for form in load.forms], load.spots())
        wrong = ~self._bed.holds(shapes)
        wrong[too_close(shapes, self._spacing, self._bed).ravel()] = True
        return [load.placed[index] for index in np.flatnonzero(wrong)]

    def _printable(self, load: Load) -> tuple[Load, list[int]]:
        """A load whose pieces lie apart, and those that must go for the sake of centring or the tower."""
        forms, spots = load.forms, load.spots()
        if len(forms) == 1 or is_printable(forms, spots, self._bed):
            load.is_exact = True
            return load, []
        self._meter.tests += 4 * _CHECK_TESTS
        off = stranded([form.outline for form in forms], spots, self._bed)
        off[np.argmax([form.area for form in forms])] = False
        smallest = min(load.placed, key=lambda one: one.form.area)
        return load, [load.placed[index].piece for index in np.flatnonzero(off)] or [smallest.piece]

    def _contacts(self, load: Load) -> Contacts:
        grid, tower = load.grid, self._poses.tower if load.has_tower else None
        for form in set(load.forms) - self._borders.keys():
            self._borders[form] = Border(form.outline, DETAIL, grid.scale, form.centroid)
        if load.has_tower not in self._edges:
            region = self._bed.region - tower if tower else self._bed.region
            self._edges[load.has_tower] = Border(region, DETAIL, grid.scale, -grid.shift / grid.scale)
        borders = [self._borders[form] for form in load.forms]
        return Contacts(borders, self._edges[load.has_tower], self._spacing / grid.pitch)

    def _start(self, load: Load) -> Settled:
        middles = np.array([*(one.middle(load.grid) for one in load.placed), 0])
        return Settled(middles, np.array([*(one.pose.angle for one in load.placed), 0]), np.zeros(0))

    def _freedom(self, one: Placed, leaves_grain: bool) -> tuple[float, float, float]:
        """A piece slides only in a direction in which the bed leaves it a pitch of play."""
        allowed, width = one.pose.allowed, self._poses.grid.width
        across, along = bool(allowed & allowed >> 1), bool(allowed & allowed >> width)
        turns = self._bed.turns and across and along and (leaves_grain or not one.pose.straight)
        return across, along, turns / self._borders[one.form].radius
