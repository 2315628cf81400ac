"""Finds the way that a design faces, its turns and mirrors, and those that a cut keeps."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely
from shapely import Point, Polygon
from shapely.geometry.base import BaseGeometry

from ..geometry.motions import Motion
from ..geometry.parts import Floats, Geometries, Indices, Points, as_complex, as_pairs, edges

ROUNDING = 0.004
"""Of a shape's size: how far a drawing's outline may lie from its mirror image."""

UPRIGHT = np.pi / 2
_MOST_TURNS = 64
_TEETH = 12  # an outline with so many turns looks round
_SAMPLES = 509  # along the outline. A prime, so that they do not fall in step with its teeth
_ODD_AREA = 0.004  # of the shape's: what may lie farther astray, such as a notch on one side
_PARALLEL = np.radians(0.5)
_LONG_EDGE, _STRAIGHT = 0.05, 0.35  # of the shape's size; the share of the outline that sets its heading


@dataclass(frozen=True)
class Symmetry:
    """A shape turns onto itself `turns` times about `centre`; 0 stands for a round one."""

    centre: complex
    turns: int = 1
    axis: float | None = None
    """The angle of its main mirror line, if it has any."""

    @property
    def looks_round(self) -> bool:
        """Whether it is a circle, or has so many teeth that any number of sectors suits it."""
        return not 0 < self.turns < _TEETH

    def has_mirror(self, angle: float) -> bool:
        """Whether the line through the centre at this angle is a mirror line."""
        return self.axis is not None and bool(abs(np.sin((angle - self.axis) * self.turns)) < 1e-6)

    @property
    def motions(self) -> tuple[Motion, ...]:
        """All but the identity. Of a round shape's, only the main mirror."""
        centre, count = (self.centre.real, self.centre.imag), self.turns or 1
        angles = (2 * np.pi * np.arange(count) / count).tolist()
        mirrors = [] if self.axis is None else [Motion(centre, 2 * self.axis + a, True) for a in angles]
        return (*(Motion(centre, angle) for angle in angles[1:]), *mirrors)

    def is_kept_by(self, motions: Sequence[Motion]) -> bool:
        """Whether a cut with these motions keeps the main mirror or a turn, as far as there is one."""
        main = 2 * (self.axis or 0)
        kept = any(not one.mirrored or abs(np.sin((one.angle - main) / 2)) < 1e-6 for one in motions)
        return kept or not (self.motions)


def unit(angle: float) -> complex:
    """The unit vector, without rounding at quarter turns."""
    return complex(np.round(np.exp(1j * angle), 15))


def size_of(shape: BaseGeometry) -> float:
    """The longer side of the bounding box."""
    return float(np.ptp(np.reshape(shape.bounds, (2, 2)), axis=0).max())


def heading_of(shape: BaseGeometry) -> float | None:
    """The angle within 45 degrees of level that much of the outline is parallel or square to, if any."""
    starts, ends, _ = edges(shape.simplify(ROUNDING / 8 * size_of(shape)))
    steps = as_complex(ends - starts)
    long = steps[np.argsort(-np.abs(steps), kind="stable")[:_MOST_TURNS]]
    angles = np.append(0, np.angle(long[np.abs(long) > _LONG_EDGE * size_of(shape)] ** 4) / 4)
    off = np.abs(np.angle(steps**4 * np.exp(-4j * angles)[:, None])) / 4
    shares = (off < _PARALLEL) @ np.abs(steps) / np.abs(steps).sum()
    if shares.max() < _STRAIGHT:
        return None
    good = angles[shares > 0.9 * shares.max()]
    return float(good[np.abs(good).round(2).argmin()])


def symmetry_of(shape: BaseGeometry, middle: Point, heading: float) -> Symmetry:
    """The symmetry about a middle, to within a drawing's rounding. `heading` is the level direction."""
    outline, centre, near = shape.boundary, complex(*middle.coords[0]), ROUNDING * size_of(shape)
    starts, ends = (as_complex(points) - centre for points in edges(shape)[:2])
    lengths = np.abs(ends - starts)
    along = (np.arange(_SAMPLES) + 0.5) / _SAMPLES * lengths.sum()
    edge = np.searchsorted(np.cumsum(lengths), along)
    points = ends[edge] + (starts - ends)[edge] * (np.cumsum(lengths)[edge] - along) / lengths[edge]
    shapely.prepare(outline)

    def holds(moved: Points) -> bool:
        for some in (moved[::32], moved[::3]):
            spots = shapely.points(as_pairs(some + centre))
            astray = spots[~shapely.dwithin(outline, spots, near / 2)]
            if len(astray) > len(some) / 4:
                return False
        return bool(
            shapely.distance(outline, astray).sum() / len(some) * lengths.sum() <= _ODD_AREA * shape.area
        )

    if holds(points * unit(1)) and holds(points * unit(0.1)):
        return Symmetry(centre, 0, heading + UPRIGHT)
    # The outline's strongest harmonic is a multiple of its turns, and peaks on each mirror line.
    waves = np.exp(1j * np.angle(points)) ** np.arange(1, _MOST_TURNS + 1)[:, None] @ np.abs(points) ** 2
    order = int(np.abs(waves).argmax()) + 1
    turns = next(
        (n for n in range(order, 1, -1) if order % n == 0 and holds(points * unit(2 * np.pi / n))), 1
    )
    peaks = (np.angle(waves[order - 1]) + np.pi * np.arange(order // turns)) / order
    for axis in (heading + UPRIGHT, heading, UPRIGHT, *peaks.tolist()):
        if holds(points.conj() * unit(2 * axis)):
            up = UPRIGHT + heading * (
                axis in (heading, heading + UPRIGHT)
            )  # as a star's edges may be oblique
            return Symmetry(centre, turns, axis + np.pi / turns * round((up - axis) / np.pi * turns))
    return Symmetry(centre, turns)


def images(faces: Sequence[Polygon] | Geometries, motion: Motion) -> Indices:
    """By face, the face that the motion maps it onto, or -1."""
    middles: Floats = shapely.get_coordinates(shapely.centroid(faces))
    sizes = np.sqrt(shapely.area(faces))
    moved = motion(middles)
    # Rings about one middle differ in their size alone.
    mine, other = shapely.STRtree(shapely.points(middles)).query(shapely.points(moved), "dwithin", sizes / 20)
    alike = np.abs(sizes[mine] - sizes[other]) < sizes[mine] / 20
    found = np.full(len(sizes), -1)
    found[mine[alike]] = other[alike]
    return found


def kept(faces: Sequence[Polygon], motions: Sequence[Motion]) -> tuple[Motion, ...]:
    """The motions that map the faces onto each other."""
    return tuple(motion for motion in motions if (images(faces, motion) >= 0).all())
