"""Points of a shape on which a proof may rest."""

from __future__ import annotations

from dataclasses import dataclass
from math import ceil

import numpy as np
import shapely
from shapely import Polygon

from ...basics.steps import Pauses
from ...geometry.parts import Floats, Geometries, Indices, Points, as_complex, as_pairs

_SMALL_HOLE = 1 / 12  # of the reach: the rim of a smaller hole is no harder to cover than what lies round it
_MOST_HOLES = 200
_MOST_RIM_POINTS, _MOST_INNER_POINTS = 2000, 1200
_MOST_TRIES = 10_000  # for inner points, in the shape's box
_RIM_STEP, _INNER_STEP = 1 / 80, 1 / 24  # of the reach
_TIP_LENGTH = 1 / 12  # of the reach: how far a point sticks out is judged over this much outline on each side
# Points that stick out are the hardest to cover. Their worth is how densely they are picked.
_INNER_WORTH, _RIM_WORTH, _LEAST_RIM_WORTH, _TIP_WORTH = 0.4, 1.0, 0.5, 1.0


@dataclass(frozen=True, eq=False)
class Samples:
    """Distinct points in the shape, and how promising each is."""

    points: Points
    worth: Floats
    ring: Indices
    """The ring that a point lies on, or -1."""
    along: Floats
    """How far along that ring it lies, with the shape on the left."""

    def __getitem__(self, some: Indices) -> Samples:
        return Samples(self.points[some], self.worth[some], self.ring[some], self.along[some])

    def spread(self, count: int, taken: Indices | None = None, need: Floats | float = 1.0) -> Indices:
        """Up to `count` more points, each the farthest from those before, scaled by its worth and need."""
        appeal = (self.worth * need) ** 2
        options = np.flatnonzero(appeal)
        x, y = as_pairs(self.points[options]).T.copy()
        appeal, picked = appeal[options], []
        first = self.points[taken] if taken is not None and len(taken) else np.array([self.points.mean()])
        gaps = ((x - first.real[:, None]) ** 2 + (y - first.imag[:, None]) ** 2).min(axis=0) * appeal
        for _ in range(min(count, len(options))):
            best = gaps.argmax()
            if not gaps[best]:
                break
            picked.append(best)
            np.minimum(gaps, ((x - x[best]) ** 2 + (y - y[best]) ** 2) * appeal, out=gaps)
        return options[picked]


def without_small_holes(shape: Polygon, reach: float) -> tuple[Polygon, Geometries]:
    """The shape with all but its largest holes filled, and the rings of those filled."""
    holes = shapely.get_rings(shape)[1:]
    widths = np.ptp(shapely.bounds(holes).reshape(-1, 2, 2), axis=1).max(axis=1)
    largest = np.argsort(-widths, kind="stable")[:_MOST_HOLES]
    kept = largest[widths[largest] > _SMALL_HOLE * reach]
    return Polygon(shape.exterior, holes[kept]), np.delete(holes, kept)


def samples_of(filled: Polygon, holes: Geometries, reach: float, rng: np.random.Generator) -> Pauses[Samples]:
    """Points along the outline of `filled` and inside it, but none in the `holes`."""
    step = max(_RIM_STEP * reach, filled.length / _MOST_RIM_POINTS)
    rings = shapely.get_rings(shapely.orient_polygons(filled))
    parts = [_rim(as_complex(shapely.get_coordinates(ring)), step, _TIP_LENGTH * reach) for ring in rings]
    yield
    inner = _inner(filled, holes, _INNER_STEP * reach, rng)
    parts.append((inner, np.full(len(inner), _INNER_WORTH), np.zeros(len(inner))))
    ring = np.repeat([*range(len(rings)), -1], [len(part[0]) for part in parts])
    points, worth, along = map(np.concatenate, zip(*parts, strict=True))
    yield
    return Samples(points, worth, ring, along)[np.unique(points, return_index=True)[1]]


def _rim(ring: Points, step: float, tip: float) -> tuple[Points, Floats, Floats]:
    """A point for each step along a closed ring with the shape on its left, its worth and its place.

    It is the corner that sticks out most, where the step has one.
    """
    along = np.append(0, np.cumsum(np.abs(np.diff(ring))))
    length, count = along[-1], ceil(along[-1] / step)
    places = np.concatenate([along[:-1], (np.arange(count) + 0.5) * length / count])
    points, before, after = (np.interp((places + shift) % length, along, ring) for shift in (0, -tip, tip))
    chord = after - before
    sticks_out = ((before - points) * np.exp(-1j * np.angle(chord))).imag / tip
    stretch = (places * count / length).astype(int)
    order = np.lexsort((-sticks_out, stretch))
    best = order[np.diff(stretch[order], prepend=-1) > 0]
    return (
        points[best],
        np.maximum(_RIM_WORTH + _TIP_WORTH * sticks_out[best], _LEAST_RIM_WORTH),
        places[best],
    )


def _inner(filled: Polygon, holes: Geometries, step: float, rng: np.random.Generator) -> Points:
    """Random points of `filled`, about a step apart, outside the box of each hole."""
    low, high = np.reshape(filled.bounds, (2, 2))
    tries = np.prod(high - low) / max(step**2, filled.area / _MOST_INNER_POINTS)
    points = rng.uniform(low, high, (int(min(tries, _MOST_TRIES)), 2))
    shapely.prepare(filled)
    points = points[shapely.contains_xy(filled, *points.T)]
    if len(holes):
        points = np.delete(points, shapely.STRtree(holes).query(shapely.points(points))[0], axis=0)
    return as_complex(points)
