"""Drafts round the middle of a part that turns onto itself: equal sectors, with or without a hub."""

from __future__ import annotations

from functools import partial
from math import ceil, gcd

import numpy as np
import shapely

from ..basics.steps import Pauses
from ..geometry.parts import Floats, Geometries, Points, as_complex, as_pairs
from .ground import Draft, Ground
from .hindrances import crossing_cost
from .supports import rule_of
from .symmetry import Symmetry

_DIRECTIONS = 180  # sectors lie at odd angles, so they are measured more finely than rows
_RADII = 96  # of hubs that are tried
_PHASES = 12  # turns of the spokes that are tried, to pass between hindrances
_COUNTS = 8  # of sectors that are tried
_ARC = 120  # corners of a round hub
_HUBS = 2  # drafts whose hub is cut further, which takes as long as all the rest


def ring_drafts(ground: Ground) -> Pauses[list[Draft]]:
    """The drafts with the fewest sectors that fit, and those that save pieces by a hub."""
    symmetry, whole, further = ground.symmetry, list[Draft](), list[Draft]()
    if symmetry.turns in (1, 2):
        return []
    wheel = _Wheel(ground)
    least = max(3, int(ground.outline.convex_hull.length / ground.bound.reach / 1.15))
    for count in range(least, least + _COUNTS + least // 3):
        if whole and count > min(draft.count for draft in whole):
            break
        for spokes in wheel.spokes(count):
            if draft := wheel.draft(spokes):
                (further if draft.is_open else whole).append(draft)
            yield
    if symmetry.axis is None:  # Rows cannot keep these turns, so one sector is cut and repeated.
        count, spokes = symmetry.turns, wheel.spokes(symmetry.turns)[0]
        pieces = count * ground.pieces_for(ground.outline.area / count)
        whole.append(Draft(pieces, pieces, partial(wheel.lines, spokes, 0.0, False), symmetry.motions, True))
    return whole + sorted(further, key=lambda draft: draft.cost)[:_HUBS]


class _Wheel:
    """A part about its centre. Spokes are unit vectors, counterclockwise."""

    def __init__(self, ground: Ground) -> None:
        self.ground, self.centre = ground, ground.symmetry.centre
        self.rule = rule_of(ground.bound, count=_DIRECTIONS)
        radius = np.abs(as_complex(shapely.get_coordinates(ground.outline)) - self.centre).max()
        self.radii: Floats = np.linspace(0, radius, _RADII)
        dense = shapely.segmentize(ground.outline.boundary, 2 * self.radii[1])
        self.rim = as_complex(shapely.get_coordinates(dense)) - self.centre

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

    def draft(self, spokes: Points) -> Draft | None:
        """Sectors round a hub that is large enough for them to fit."""
        ground, count = self.ground, len(spokes)
        turns, radii = gcd(count, ground.symmetry.turns), self._hub_radii(spokes)
        if not len(radii) or radii[0] > self.radii[-1] - 0.2 * ground.span:
            return None
        hub, radius, is_round = 0, radii[0], True
        if radius:
            polygon, circle = (
                float(self.rule.fills((corners[:, None] * self.rule.directions.conj()).real.max(axis=0)))
                for corners in (spokes, self.rule.directions)
            )
            if radius * polygon <= 1:
                hub, is_round = 1, not ground.symmetry.turns and radius * circle <= 1
                radii = radii[radii * (circle if is_round else polygon) <= 1]
                radius = np.sqrt(ground.outline.area / (count + 1) / np.pi)
            else:
                area = (ground.outline & shapely.Polygon(self._rims(spokes, radii[:1], True)[0])).area
                hub = max(2, ground.pieces_for(area))
            costs = np.abs(radii - radius) / ground.span
            if len(ground.hindrances.areas):
                costs += crossing_cost(ground.hindrances.met(self._rims(spokes, radii, is_round)))
            radius = radii[costs.argmin()]
        rays = self._paths(spokes[:, None] * (radius, self.radii[-1]))
        cost = count + hub + crossing_cost(ground.hindrances.met(rays)).sum()
        axis = ground.symmetry.axis
        mirrored = axis is not None and abs(np.sin((np.angle(spokes[0]) - axis) * count)) < 1e-6
        motions = Symmetry(self.centre, turns, axis if mirrored else None).motions
        return Draft(count + hub, cost, partial(self.lines, spokes, radius, is_round), motions, hub > 1)

    def lines(self, spokes: Points, radius: float, is_round: bool) -> Pauses[Geometries]:
        """The spokes and the hub's outline."""
        yield
        rays = self._paths(spokes[:, None] * (radius, 1.1 * self.radii[-1]))
        return np.append(rays, self._rims(spokes, np.array([radius]), is_round)) if radius else rays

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

    def _rims(self, spokes: Points, radii: Floats, is_round: bool) -> Geometries:
        between = ceil(_ARC / len(spokes)) if is_round else 1
        corners = (spokes[:, None] * np.exp(2j * np.pi * np.arange(between) / between / len(spokes))).ravel()
        return self._paths(np.append(corners, corners[0]) * radii[:, None])

    def _paths(self, points: Points) -> Geometries:
        return np.asarray(shapely.linestrings(as_pairs(points + self.centre)))
