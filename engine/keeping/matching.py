"""Tells whether two outlines are the same, and by how much a design has moved."""

from __future__ import annotations

from collections import Counter
from itertools import product

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ..basics.errors import PartitionError
from ..geometry.parts import Floats, as_complex, edges

# Of a design's size: points this near are the same. Blender stores them as float32, and text in six digits.
_NEAR = 4e-6

_SAMPLES = 100  # points of the old outline that are looked for on the new one

# A design is the same one if the two cover this share of their joint area, or the second share
# with the third share of the old outline still in place.
_SIMILAR, _OVERLAPPING, _IN_PLACE = 0.9, 0.5, 0.25


class NotKeepable(PartitionError):
    """The kept cut does not suit this design or these settings. A fresh cut may."""


def size_of(geometry: BaseGeometry) -> float:
    """The longer side of its bounding box."""
    return float(np.ptp(np.reshape(geometry.bounds, (2, 2)), axis=0).max())


def nearness(shape: BaseGeometry) -> float:
    """The distance up to which two points of this design are the same."""
    return _NEAR * size_of(shape)


def coincide(one: BaseGeometry, other: BaseGeometry, near: float) -> bool:
    """Whether the corners of each polygon lie on the other's outline."""
    if one == other:
        return True
    if np.abs(np.subtract(one.bounds, other.bounds)).max() > near:
        return False
    pairs = (one, other.boundary), (other, one.boundary)
    return all(_lie_on(shapely.get_coordinates(polygon), rings, near).all() for polygon, rings in pairs)


def shift_onto(old: BaseGeometry, new: BaseGeometry, landmarks: Floats, zones: BaseGeometry | None) -> Floats:
    """The shift that lays most of the old outline on the new one, and the `landmarks` on the `zones`.

    Raises if it is another design.
    """
    near, rings, marks = nearness(new), new.boundary, None if zones is None else zones.boundary
    along = shapely.line_interpolate_point(
        old.boundary, (np.arange(_SAMPLES) + 0.5) / _SAMPLES, normalized=True
    )
    samples = shapely.get_coordinates(along)
    (low, high) = np.reshape(np.subtract(new.bounds, old.bounds), (2, 2))
    shifts = [np.zeros(2), *map(np.array, product(*zip(low, high, (low + high) / 2, strict=True)))]

    def in_place(shift: Floats) -> float:
        return float(_lie_on(samples + shift, rings, near).mean())

    def agreement(shift: Floats) -> float:
        found = 0 if marks is None else _lie_on(landmarks + shift, marks, near).sum()
        return round(in_place(shift) + found / max(len(landmarks), 1), 1)

    if in_place(shifts[0]) == 1 and np.abs([low, high]).max() <= near:
        return shifts[0]
    shift = max([*shifts, *_shifts_of_edges(old, new, near)], key=agreement)
    common = (shapely.transform(old, lambda points: points + shift) & new).area
    overlap = common / (old.area + new.area - common)
    if overlap < (_OVERLAPPING if in_place(shift) >= _IN_PLACE else _SIMILAR):
        raise NotKeepable(
            "The kept cut is of another design, or of this one at another size or turn. Cut it afresh."
        )
    return np.asarray(shift * (np.abs(shift) > near))


def _lie_on(points: Floats, lines: BaseGeometry, near: float) -> Floats:
    shapely.prepare(lines)
    return np.asarray(shapely.dwithin(lines, shapely.points(points), near))


def _shifts_of_edges(old: BaseGeometry, new: BaseGeometry, near: float) -> list[Floats]:
    """The three shifts that lay most edges onto edges of the same length and direction."""
    starts = []
    for shape in (old, new):
        first, second = map(as_complex, edges(shapely.orient_polygons(shape))[:2])
        starts.append(dict(zip(np.round((second - first) / near).tolist(), first.tolist(), strict=True)))
    shifts = np.array([starts[1][edge] - start for edge, start in starts[0].items() if edge in starts[1]])
    exact = dict(zip(rough := np.round(shifts / near).tolist(), shifts.tolist(), strict=True))
    return [np.array([exact[key].real, exact[key].imag]) for key, _ in Counter(rough).most_common(3)]
