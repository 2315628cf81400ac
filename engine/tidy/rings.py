"""Drafts round the middle of a part that turns onto itself: equal sectors, with or without a hub."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, partial
from itertools import product
from math import ceil, gcd

import numpy as np
import shapely

from ..basics.steps import Pauses
from ..basics.tolerances import FIT
from ..geometry.parts import Flags, Floats, Geometries, Points, as_complex, as_pairs
from .ground import UNEVEN, Draft, Ground, leftover_costs
from .hindrances import crossing_cost, nearness_cost
from .supports import rule_of
from .symmetry import Symmetry

_DIRECTIONS = 180  # sectors lie at odd angles, so they are measured more finely than rows
_RADII = 96  # of hubs that are tried
_PHASES = 12  # turns of the spokes that are tried, to pass between hindrances
_COUNTS = 8  # of sectors that are tried
_ARC = 120  # corners of a round hub
_HUBS = 2  # drafts whose hub is cut further, which takes as long as all the rest
_MOST_HINDRANCES = 150  # among more, spokes and circles find no way
_NARROWEST = 0.2  # of the span: no ring is narrower

# In pieces.
_OUT_OF_STEP = 0.8  # on sectors that do not keep step with the outline's corners
_OFF_SPOKES = 0.15  # on a hub whose seams do not go on outside it
_OTHER_HUB = 0.15  # on a round hub in a polygon, or the reverse


def ring_drafts(ground: Ground) -> Pauses[list[Draft]]:
    """The drafts with the fewest sectors that fit, and those that save pieces by a hub."""
    symmetry, whole, further = ground.symmetry, list[Draft](), list[Draft]()
    if symmetry.turns in (1, 2) or len(ground.hindrances.areas) > _MOST_HINDRANCES:
        return []
    wheel = _Wheel(ground)
    if symmetry.axis is None:  # Rows cannot keep these turns.
        further += wheel.repeated()
    least = max(3, int(ground.outline.convex_hull.length / ground.bound.reach / 1.15))
    for count in range(least, least + _COUNTS + least // 3):
        if whole and count > min(draft.cost for draft in whole):
            break
        for spokes in wheel.spokes(count):
            for draft in wheel.drafts(spokes):
                (further if draft.is_open else whole).append(draft)
            yield
    return whole + sorted(further, key=lambda draft: draft.cost)[:_HUBS]


@dataclass(frozen=True, eq=False)
class _Hub:
    """A disk of radius 1, or a polygon with a corner on each spoke, in equal `pieces` from `start` on."""

    spokes: Points
    start: complex = 1
    pieces: int = 0
    is_round: bool = False

    @property
    def inner(self) -> Points:
        """The spokes between its pieces."""
        return _turns(self.start, self.pieces if self.pieces > 1 else 0)

    @property
    def lines_up(self) -> bool:
        """Whether each inner spoke goes on as an outer one."""
        return bool((np.abs((self.inner / self.spokes[0]) ** len(self.spokes) - 1) < FIT).all())

    @cached_property
    def rim(self) -> Points:
        """Its closed outline, with a corner at every spoke."""
        count = len(self.spokes)
        ways = np.append(
            _turns(self.spokes[0], ceil(_ARC / count) * count if self.is_round else count), self.inner
        )
        shares = np.round(np.angle(ways / self.spokes[0]) / (2 * np.pi), 9) % 1
        corners = self.reached(ways[np.unique(shares.round(9), return_index=True)[1]])
        return np.append(corners, corners[0])

    def reached(self, ways: Points) -> Points:
        """Where it ends in each direction."""
        half = np.pi / len(self.spokes)
        off = np.angle(ways / self.spokes[0]) % (2 * half) - half
        return ways if self.is_round else np.asarray(ways * np.cos(half) / np.cos(off))


class _Wheel:
    """A part about its centre. Spokes are unit vectors, counterclockwise."""

    def __init__(self, ground: Ground) -> None:
        self.ground, self.centre = ground, ground.symmetry.centre
        self.rule = rule_of(ground.bound, count=_DIRECTIONS)
        radius = np.abs(as_complex(shapely.get_coordinates(ground.outline)) - self.centre).max()
        self.radii: Floats = np.linspace(0, radius, _RADII)
        dense = shapely.segmentize(ground.outline.boundary, 2 * self.radii[1])
        self.rim = as_complex(shapely.get_coordinates(dense)) - self.centre
        self.bore = float(shapely.distance(ground.outline, shapely.Point(self.centre.real, self.centre.imag)))
        """The radius of the hole in the middle."""
        self.looks_round = ground.symmetry.looks_round

    def spokes(self, count: int) -> list[Points]:
        """The sets of so many spokes that keep a symmetry and meet the fewest hindrances."""
        symmetry, hindrances = self.ground.symmetry, self.ground.hindrances
        steps = [] if symmetry.axis is None else [0, _PHASES // 2]
        if gcd(count, symmetry.turns) > 1 and (len(hindrances.areas) or not steps):
            steps += [step for step in range(_PHASES) if step not in steps]
        shares = (np.array(steps)[:, None] / _PHASES + np.arange(count)) / count
        sets = np.exp(1j * ((symmetry.axis or 0) + 2 * np.pi * shares))
        if len(hindrances.areas) and len(sets):
            rays = self._paths(sets.reshape(-1, 1) * self.radii[[_RADII // 2, -1]])
            sets = sets[np.argsort(hindrances.met(rays).reshape(-1, count).sum(axis=1), kind="stable")]
        return list(sets[: 1 if symmetry.turns == 0 else _PHASES // 2 if symmetry.axis is None else 2])

    def repeated(self) -> Iterator[Draft]:
        """A draft that parts the shape into its sectors. One is then cut, and repeated."""
        ground, symmetry = self.ground, self.ground.symmetry
        count = symmetry.turns
        pieces = count * ground.pieces_for(ground.outline.area / count)
        for spokes in self.spokes(count)[:1]:
            draw, cost = partial(self._lines, _Hub(spokes), 0.0), ground.symmetry_cost(symmetry.motions)
            yield Draft(pieces, pieces + cost, draw, symmetry.motions, is_open=True)

    def drafts(self, spokes: Points) -> Iterator[Draft]:
        """Sectors alone if they fit, and round hubs that are large enough for them to fit."""
        ground, count, radii = self.ground, len(spokes), self._hub_radii(spokes)
        if len(radii) and not radii[0]:
            yield self._draft(_Hub(spokes), radii[:1])
            if not len(ground.hindrances.areas):
                return
        narrowest = _NARROWEST * ground.span
        if not len(radii := radii[(radii > self.bore + narrowest) & (radii < self.radii[-1] - narrowest)]):
            return
        least, axis, is_in_step = np.inf, ground.symmetry.axis, self._is_in_step(count)
        fewest = max(1, int(2 * radii[0] / ground.bound.reach) * 3)  # by the length of its rim
        for pieces in range(fewest, min(count, fewest + _COUNTS) + 1):
            starts = dict.fromkeys(
                [spokes[0], *[np.exp(1j * (axis or 0))] * (pieces > 1 and self._mirrors(spokes))]
            )
            for start, is_round in product(starts, (True, False)[: 1 + (is_in_step and count % pieces == 0)]):
                hub = _Hub(spokes, start, pieces, is_round)
                if pieces < least and len(some := radii[self._fits(hub, radii)]):
                    yield (draft := self._draft(hub, some))
                    least = min(least, draft.cost - count)
        hub = _Hub(spokes, spokes[0], 1, self.looks_round)
        area = (ground.outline & shapely.Polygon(as_pairs(hub.rim * radii[0] + self.centre))).area
        if (pieces := max(3, ground.pieces_for(area))) + 1 < least and is_in_step:
            yield self._draft(hub, radii[: _RADII // 8], further=pieces - 1)

    def _is_in_step(self, count: int) -> bool:
        """Whether so many sectors keep step with the outline's corners."""
        turns = self.ground.symmetry.turns
        return self.looks_round or count % turns == 0 or turns % count == 0

    def _mirrors(self, spokes: Points) -> bool:
        """Whether evenly spread spokes keep the main mirror."""
        axis = self.ground.symmetry.axis
        return axis is not None and bool(
            (np.abs(np.sin((np.angle(spokes) - axis) * len(spokes))) < 1e-6).all()
        )

    def _draft(self, hub: _Hub, radii: Floats, further: int = 0) -> Draft:
        """At the best of the radii. A hub that is too large takes about so many `further` pieces."""
        ground, symmetry, hindrances = self.ground, self.ground.symmetry, self.ground.hindrances
        count, inner = len(hub.spokes), hub.pieces + further
        axis = symmetry.axis if self._mirrors(hub.spokes) and self._mirrors(hub.inner) else None
        motions = Symmetry(self.centre, gcd(count, symmetry.turns, len(hub.inner)), axis).motions
        oddness = _OUT_OF_STEP * (not self._is_in_step(count))
        costs = bool(further) * (radii - radii[0]) / ground.span
        if inner:
            oddness += _OTHER_HUB * (hub.is_round != self.looks_round) + _OFF_SPOKES * (not hub.lines_up)
            disk = np.pi if hub.is_round else count * np.sin(2 * np.pi / count) / 2
            within = np.clip((disk * radii**2 - np.pi * self.bore**2) / ground.outline.area, 0, 1)
            shares = np.repeat([within / inner, (1 - within) / count], [inner, count], axis=0) * (
                count + inner
            )
            costs += UNEVEN * shares.std(axis=0) + leftover_costs(shares).sum(axis=0)
            if len(hindrances.areas):
                costs += self._rim_costs(hub, radii)
        radius = radii[costs.argmin()]
        cost = count + inner + oddness + ground.symmetry_cost(motions) + costs.min()
        cost += hindrances.costs(self._rays(hub, radius)).sum()
        return Draft(count + inner, cost, partial(self._lines, hub, radius), motions, further > 0, oddness)

    def _rim_costs(self, hub: _Hub, radii: Floats) -> Floats:
        """By radius, for the hindrances that the hub's outline meets or passes closely."""
        hindrances, span = self.ground.hindrances, self.ground.span
        points = hindrances.corners[0] - self.centre
        depths, firsts = np.abs(points / hub.reached(np.exp(1j * np.angle(points)))), hindrances.firsts
        middle = shapely.contains_xy(hindrances.areas, self.centre.real, self.centre.imag)
        nearest, farthest = np.minimum.reduceat(depths, firsts) * ~middle, np.maximum.reduceat(depths, firsts)
        gaps = np.maximum(nearest - radii[:, None], radii[:, None] - farthest)
        near = nearness_cost((farthest - nearest) / span, np.maximum(gaps, hindrances.walls) / span)
        return np.asarray(crossing_cost((gaps < hindrances.walls) @ hindrances.harms) + near.sum(axis=1))

    def _lines(self, hub: _Hub, radius: float) -> Pauses[Geometries]:
        """The spokes and the hub's outline."""
        yield
        rays, rim = self._rays(hub, radius), self._paths(hub.rim[None] * radius)
        return np.append(shapely.snap(rays, rim, FIT * radius), rim) if radius else rays

    def _fits(self, hub: _Hub, radii: Floats) -> Flags:
        """By radius, whether the hub's pieces fit."""
        rim = hub.rim[:-1] / hub.start
        ends = _turns(1, hub.pieces)[[0, 1 % hub.pieces]]
        corners = rim[(np.angle(rim) + FIT) % (2 * np.pi) <= 2 * np.pi / hub.pieces + 2 * FIT]
        starts = _turns(hub.start, 1 if self.ground.bound.turns_freely else hub.pieces)
        directions = self.rule.directions.conj() * starts[:, None]
        outer, inner = ((points[:, None, None] * directions).real.max(axis=0) for points in (corners, ends))
        supports = np.maximum(radii[:, None, None] * outer, self.bore * inner)
        return np.asarray((self.rule.fills(supports) <= 1).all(axis=1))

    def _hub_radii(self, spokes: Points) -> Floats:
        """Those of `radii` outside which each sector fits."""
        count, ground = len(spokes), self.ground
        distinct = count // gcd(count, ground.symmetry.turns) if ground.bound.turns_freely else count
        sector = (np.angle(self.rim / spokes[0]) % (2 * np.pi) * count / (2 * np.pi)).astype(int)
        along = spokes[np.arange(distinct + 1) % count, None] * self.radii
        ray, step = np.nonzero(ground.holds(along + self.centre))
        points = np.concatenate([self.rim, along[ray, step], along[ray, step]])
        sector = np.concatenate([sector, ray, ray - 1])
        points, sector = (values[(sector >= 0) & (sector < distinct)] for values in (points, sector))
        # A point belongs to its sector until the hub's side passes it.
        depth = (points / spokes[sector] * np.exp(-1j * np.pi / count)).real / np.cos(np.pi / count)
        level = np.clip(depth / self.radii[1] + 1e-6, 0, _RADII - 1).astype(int)
        turned = points / spokes[sector] if ground.bound.turns_freely else points
        supports = self.rule.supports(turned, sector * _RADII + level, distinct * _RADII)
        outside = np.maximum.accumulate(supports.reshape(distinct, _RADII, -1)[:, ::-1], axis=1)[:, ::-1]
        return np.asarray(self.radii[(self.rule.fills(outside) <= 1).all(axis=0)])

    def _rays(self, hub: _Hub, radius: float) -> Geometries:
        """The spokes outside a hub and within it."""
        outer, inner = hub.spokes[:, None] * (radius, 1.1 * self.radii[-1]), hub.reached(hub.inner)[:, None]
        return self._paths(np.concatenate([outer, inner * (0, radius)]))

    def _paths(self, points: Points) -> Geometries:
        return np.asarray(shapely.linestrings(as_pairs(points + self.centre)))


def _turns(first: complex, count: int) -> Points:
    """So many unit vectors, evenly spread."""
    return np.asarray(first * np.exp(2j * np.pi * np.arange(count) / max(count, 1)))
