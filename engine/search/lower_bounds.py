"""Counts that no partition can go below. Each is proved."""

from __future__ import annotations

from collections.abc import Generator
from math import ceil

import numpy as np
import shapely
from shapely import Polygon
from shapely.geometry.base import BaseGeometry

from ..basics.tolerances import FIT
from ..bounds import Bound
from ..geometry.parts import Flags, Floats, edges, polygons
from .model.reach import may_share

_MOST_POINTS = 900
_SAMPLES_IN_REACH = 12  # along the outline, over the length of the bound's reach
_CORNER_DEPTH = 1 / 16  # of the step between samples: a shallower corner is passed over
_DOUBLE_SWAPS = 0.01  # the share of steps that may give up two points for one, to leave a dead end
_STEPS_BETWEEN_PAUSES = 500


def size_lower_bound(shape: BaseGeometry, bound: Bound) -> int:
    """No piece has more than the bound's area or spans more than its reach, and none lies on two islands."""
    islands = polygons(shape)
    extents = np.ptp(shapely.bounds(islands).reshape(-1, 2, 2), axis=1).max(axis=1)
    needs = np.maximum(shapely.area(islands) / bound.largest_area, extents / bound.reach)
    return sum(ceil(need * (1 - 4 * FIT)) for need in needs.tolist())


def outline_lower_bound(shape: Polygon, bound: Bound) -> int:
    """Under a limit on perimeters, the pieces must still share out the whole outline."""
    limit = bound.containers.perimeter
    return ceil(shape.length / limit * (1 - 4 * FIT)) if limit else 1


def searched_lower_bound(
    shape: Polygon, bound: Bound, steps: int, rng: np.random.Generator
) -> Generator[None, None, int]:
    """Points of the shape of which no two fit one piece need a piece each."""
    points = sample_points(shape, bound.reach / _SAMPLES_IN_REACH, rng)
    return (yield from _independent((yield from may_share(shape, points, bound)), steps, rng))


def sample_points(shape: Polygon, step: float, rng: np.random.Generator) -> Floats:
    """Marked corners, points along the outline and points inside, in that order of preference."""
    step = max(step, (3 * shape.area / _MOST_POINTS) ** 0.5)
    corners = shapely.get_coordinates(shape.simplify(step * _CORNER_DEPTH))
    starts, ends, _ = edges(shape)
    along = np.append(0, np.cumsum(np.linalg.norm(ends - starts, axis=1)))
    places = np.linspace(0, along[-1], min(ceil(along[-1] / step), _MOST_POINTS // 2), endpoint=False)
    edge = along.searchsorted(places, side="right") - 1
    rim = starts[edge] + (ends - starts)[edge] * ((places - along[edge]) / np.diff(along)[edge])[:, None]
    low, high = np.reshape(shape.bounds, (2, 2))
    inner = rng.uniform(low, high, (int(min(np.prod(high - low) / step**2 / 2, 20 * _MOST_POINTS)), 2))
    inner = inner[shapely.contains_xy(shape, *inner.T)]
    return np.concatenate([rng.permutation(corners)[: _MOST_POINTS // 3], rim, inner])[:_MOST_POINTS]


def _independent(together: Flags, steps: int, rng: np.random.Generator) -> Generator[None, None, int]:
    """The size of a large set of points of which no two are together, by swapping one for one."""
    rows, chosen = together.astype(np.int16), np.zeros(len(together), dtype=bool)
    blockers, crowd = np.zeros(len(together), dtype=np.int16), together.sum(axis=1)
    last, best = crowd / crowd.max(), 0
    for step, noise in enumerate(rng.random(steps).tolist()):
        # A free point first, or else one that a single point blocks; of those, one long unused.
        options = np.flatnonzero((blockers <= 1 + (noise < _DOUBLE_SWAPS)) & ~chosen)
        if not len(options):
            break
        free = options[blockers[options] == 0]
        options = free if len(free) else options
        point = options[(last[options] + noise * crowd[options]).argmin()]
        for other in np.flatnonzero(together[point] & chosen):
            chosen[other], last[other] = False, step
            blockers -= rows[other]
        chosen[point] = True
        blockers += rows[point]
        best = max(best, int(np.count_nonzero(chosen)))
        if (step + 1) % _STEPS_BETWEEN_PAUSES == 0:
            yield
    return best
