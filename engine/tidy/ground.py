"""A part as the drafts see it, and what a maker minds in a seam across it. Every cost is in pieces."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from shapely import Polygon

from ..basics.steps import Pauses
from ..basics.tolerances import FIT
from ..bounds import Bound
from ..geometry.motions import Motion
from ..geometry.parts import Flags, Floats, Geometries, Points, as_complex, as_pairs, ranges, split
from .hindrances import Hindrances
from .symmetry import UPRIGHT, heading_of, symmetry_of, unit

DETAIL = 0.001
"""Of the bound's span: smaller wiggles of the outline are passed over."""
STRIPS = ((0.02, 1.0), (0.1, 0.3))
"""A seam that runs within such a share of the span from the outline costs this much for each span."""
SEAM = 0.03
"""For each span of seam."""
SCRAP = 0.25
"""Of the mean piece's area: a smaller piece is a leftover."""
CLEAR = 0.16
"""Of the span: junctions that are closer look as if they were meant to meet."""
STOUT = 0.8
"""A part with a greater mean `width` has no limbs to speak of."""
UNEVEN = 0.8
"""For the spread of the pieces' areas over their mean."""
LOPSIDED = 1000.0
"""For a cut without the symmetry that it has to keep."""

_SYMMETRIC = 0.7  # what all the symmetry there can be is worth; one mirror is worth half
_UNMIRRORED = 0.1  # a mirror is seen before a turn
_MANY_CORNERS = 3000
_LONG = 80  # in details: the length of an edge that seams may continue
_SMALL = 0.38  # of the mean piece's area: a smaller piece begins to look like a leftover
_YIELD = 0.82  # of the bound's area: what good pieces of a stout shape cover
_LEFTOVER = 2.5  # the cost of a leftover piece, which is so much more than 1 that rows are cut anew


@dataclass(frozen=True)
class Draft:
    """A way to cut a part. It is drawn only if its estimate can beat the best cut so far."""

    count: float
    """About how many pieces it makes."""
    cost: float
    """The count and all that is known to be amiss."""
    draw: Callable[[], Pauses[Geometries]]
    """Gives the seams. They may run on through the air, and leave faces that need further cuts."""
    motions: tuple[Motion, ...] = ()
    """The symmetry that it aims at."""
    is_open: bool = False
    """Whether it means to leave faces too large, such as a hub."""
    oddness: float = 0.0
    """The part of the cost that cannot be told from the pieces."""


class Ground:
    """One connected part with its hindrances. Without a `heading`, its edges and mirror set one."""

    def __init__(self, part: Polygon, bound: Bound, hindrances: Hindrances, heading: float | None) -> None:
        self.part, self.bound, self.span = part, bound, bound.span
        self.hindrances = hindrances.on(part)
        plain = (filled := self.hindrances.filled(part)).simplify(DETAIL * self.span)
        straight, plain = heading_of(plain) if heading is None else heading, shapely.orient_polygons(plain)
        self.outline = plain if straight is None else _squared(plain, unit(straight), DETAIL * self.span)
        """Without its small holes, which are hindrances."""
        shapely.prepare(self.outline)
        self.heading = straight or 0.0
        self.symmetry = symmetry_of(self.outline, filled.centroid, self.heading)
        if (axis := self.symmetry.axis) is not None and heading is None:
            # The mirror sets the heading, but for the mitre of an L that lies level.
            is_mitre = (
                straight is not None
                and self.symmetry.turns == 1
                and _is_square(axis - straight - UPRIGHT / 2)
            )
            if not is_mitre or _is_square(axis):
                self.heading = (axis + UPRIGHT / 2) % UPRIGHT - UPRIGHT / 2
        self.width = 2 * self.outline.area / self.outline.length / self.span
        """The mean width in spans: that of a long limb, and half that of a square."""

    @cached_property
    def spread(self) -> float:
        """The area of its box along the heading, in square spans."""
        points = as_complex(shapely.get_coordinates(self.outline)) / unit(self.heading) / self.span
        return float(np.ptp(points.real) * np.ptp(points.imag))

    @cached_property
    def overhangs(self) -> Points:
        """Two rows: the part's corners outside the `outline`, and a point inside it beside each.

        Of very many corners, only those on the hull count.
        """
        many = shapely.get_num_coordinates(self.part) > _MANY_CORNERS
        corners = shapely.get_coordinates(self.part.convex_hull if many else self.part.exterior)
        outside = shapely.points(corners[~shapely.intersects_xy(self.outline, corners)])
        ways = shapely.get_coordinates(shapely.shortest_line(self.outline, outside))
        nearest, corner = as_complex(ways).reshape(-1, 2).T
        return np.array([corner, 2 * nearest - corner])[:, np.abs(nearest - corner) > FIT * self.span]

    @property
    def is_mitred(self) -> bool:
        """Whether its one mirror line is oblique to its straight edges, as in an L with equal arms."""
        axis = self.symmetry.axis
        return axis is not None and self.symmetry.turns == 1 and not _is_square(axis - self.heading)

    def symmetry_cost(self, motions: Sequence[Motion]) -> float:
        """For a cut that these motions map onto itself."""
        is_excused = self.hindrances.outweigh_symmetry or self.is_mitred
        cost = _SYMMETRIC / (1 + len(motions)) + _UNMIRRORED * (not any(one.mirrored for one in motions))
        return cost + LOPSIDED * (not (is_excused or self.symmetry.is_kept_by(motions)))

    def holds(self, points: Points) -> Flags:
        """By point, whether it is on the outline's inside."""
        return np.asarray(shapely.contains_xy(self.outline, points.real, points.imag))

    def strip_costs(self, lines: Geometries) -> Floats:
        """By line: for its length in the part, and the strips that it leaves along the outline."""
        corners, line = shapely.get_coordinates(lines, return_index=True)
        within = line[:-1] == line[1:]
        starts, steps, line = (
            as_complex(corners[:-1])[within],
            np.diff(as_complex(corners))[within],
            line[1:][within],
        )
        counts = np.ceil(np.abs(steps) / (STRIPS[0][0] * self.span)).astype(int)
        own = np.repeat(np.arange(len(steps)), counts)
        points = starts[own] + steps[own] * (ranges(0 * counts, counts) + 0.5) / counts[own]
        sides = 1j * np.exp(1j * np.angle(steps[own])) * self.span
        inside = self.holds(points + sides * 1e-9) & self.holds(points - sides * 1e-9)
        own, points, sides = own[inside], points[inside], sides[inside]
        costs = SEAM + sum(
            cost * ~self.holds(points + side * width * sides) for width, cost in STRIPS for side in (1, -1)
        )
        return np.bincount(
            line[own], costs * np.abs(steps[own]) / counts[own] / self.span, len(lines)
        ).astype(float)

    def faces(self, shape: Polygon, lines: Geometries) -> list[Polygon]:
        """What the lines part the shape into. One that passes through a corner meets it exactly."""
        return split(shape, shapely.snap(lines, self.outline, FIT * self.span))

    def pieces_for(self, area: float) -> int:
        """About how many pieces it takes to cut so much of a stout shape."""
        return int(np.ceil(area / _YIELD / self.bound.largest_area))


def _is_square(angle: float) -> bool:
    """Whether it is a multiple of a right angle, to within a drawing's rounding."""
    return bool(abs(np.sin(2 * angle)) < 0.01)


def _squared(outline: Polygon, frame: complex, slack: float) -> Polygon:
    """The outline with each long edge that is level or upright but for `slack` made so, by growing."""
    rings = []
    for ring in shapely.get_rings(outline):
        points = as_complex(shapely.get_coordinates(ring))[:-1]
        for way in frame * np.array([1, 1j, -1, -1j]):
            steps = (np.roll(points, -1) - points) / way
            along = np.flatnonzero((np.abs(steps.imag) < slack) & (steps.real > _LONG * slack))
            inner = (along + (steps.imag[along] > 0)) % len(points)
            points[inner] -= 1j * way * np.abs(steps.imag[along])
        rings.append(as_pairs(points))
    squared = Polygon(rings[0], rings[1:])
    return squared if squared.is_valid else outline


def ready(lines: Geometries) -> Pauses[Geometries]:
    """The drawing of a draft whose seams are known already."""
    yield
    return lines


def leftover_costs(shares: Floats) -> Floats:
    """By piece, given its area as a share of the mean piece's."""
    return np.asarray(_LEFTOVER * np.clip((_SMALL - shares) / (_SMALL - SCRAP), 0, 1))
