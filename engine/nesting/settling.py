"""Takes pieces off the grid: all slide and turn together until none is too near another.

It is the least squares of the overlaps, by damped Newton steps. Lengths are pitches of the grid.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..basics.steps import Pauses
from ..geometry.parts import Floats, Indices, Points
from .contacts import SKIN, Contacts, Touches
from .loads import Meter

_SPARE = 0.01  # each gap is aimed at this much too wide, so that it is wide enough after a few steps
_MOST_STEPS, _PATIENCE, _GAIN = 60, 4, 0.8  # it gives up once so many steps leave over this share of overlap
_DAMPING, _LEAST_DAMPING = 0.05, 1e-4
_ROUNDS = 3  # in which one step takes in the contacts that it would make
_GLANCING = 0.1  # a push from the bed's edge that a piece can follow by less than this share is left out
_STEP_TESTS, _PAIRS_A_TEST = 200, 15  # what a step costs, counted as tests


class Settled(NamedTuple):
    """Where the bodies came to rest."""

    middles: Points
    angles: Floats
    strains: Floats
    """For each body, the sum of its squared overlaps. All are 0 if the pieces lie apart."""


def settle(contacts: Contacts, start: Settled, freedom: Floats, meter: Meter) -> Pauses[Settled]:
    """The places near `start` with the least overlap.

    `freedom` has a row for each body: 1 or 0 for whether it slides along the columns and along the rows,
    and 1 over its radius if it turns.
    """
    middles, angles, _ = start
    contacts.look_up(middles, angles)
    depths, unknowns, slopes = _system(contacts.touches(middles, angles), middles, freedom)
    overlaps, damping, moved = [_overlap(depths)], _DAMPING, 0.0
    while depths.max(initial=0) > _SPARE and len(overlaps) <= _MOST_STEPS:
        if len(overlaps) > _PATIENCE and overlaps[-1] > _GAIN * overlaps[-1 - _PATIENCE]:
            break
        step = _newton_step(depths, unknowns, slopes, damping, freedom.size).reshape(-1, 3)
        step *= min(1, SKIN / (length := np.abs(step).max()))
        tried = np.asarray(middles + step[:, :2] @ (1, 1j), complex), angles + step[:, 2] * freedom[:, 2]
        if (moved := moved + min(length, SKIN)) > SKIN:
            contacts.look_up(*tried)
            moved = 0.0
        system = _system(contacts.touches(*tried), tried[0], freedom)
        if _overlap(system[0]) < overlaps[-1]:
            (middles, angles), (depths, unknowns, slopes) = tried, system
            damping = max(damping / 3, _LEAST_DAMPING)
        else:
            damping *= 8
        overlaps.append(_overlap(depths))
        meter.tests += _STEP_TESTS + contacts.size // _PAIRS_A_TEST
        yield
    squares = np.where(depths > _SPARE, depths, 0) ** 2
    strains = np.bincount(unknowns[:, ::3].ravel() // 3, squares.repeat(2), len(freedom))
    return Settled(middles, angles, strains.astype(float))


def _overlap(depths: Floats) -> float:
    return float(np.square(np.maximum(depths, 0)).sum())


def _system(touches: Touches, middles: Points, freedom: Floats) -> tuple[Floats, Indices, Floats]:
    """For each touch its depth, the six unknowns that change it, and how fast each of them lessens it."""
    points, bodies, normals, depths = touches
    pushes = normals[:, None] * np.array([1, -1])
    levers = ((points[:, None] - middles[bodies]).conj() * pushes).imag
    slopes = np.stack([pushes.real, pushes.imag, levers], axis=2) * freedom[bodies]
    # A piece that spans the bed lies on it already, and cannot give way.
    kept = (bodies[:, 1] < len(freedom) - 1) | (np.abs(slopes[:, 0, :2]).sum(axis=1) > _GLANCING)
    unknowns = 3 * bodies[kept, :, None] + np.arange(3)
    return depths[kept] + _SPARE, unknowns.reshape(-1, 6), slopes[kept].reshape(-1, 6)


def _newton_step(depths: Floats, unknowns: Indices, slopes: Floats, damping: float, size: int) -> Floats:
    """The short move that would remove the most overlap, if all edges moved in straight lines."""
    active, step = depths > 0, np.zeros(size)
    for _ in range(_ROUNDS):
        used, rates = np.bincount(unknowns[active].ravel(), minlength=size) > 0, slopes[active]
        own, count = (used.cumsum() - 1)[unknowns[active]], int(used.sum())
        cells, products = own[:, :, None] * count + own[:, None], rates[:, :, None] * rates[:, None]
        matrix = np.bincount(cells.ravel(), products.ravel(), count * count).astype(float)
        matrix[:: count + 1] += damping
        pushes = np.bincount(own.ravel(), (rates * depths[active, None]).ravel(), count)
        step = np.zeros(size)
        step[used] = np.linalg.solve(matrix.reshape(count, count), pushes)
        left = depths - (slopes * step[unknowns]).sum(axis=1) > 0
        if not (left & ~active).any():
            break
        active = left
    return step + np.finfo(float).tiny
