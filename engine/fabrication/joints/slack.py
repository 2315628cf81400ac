"""Whether a piece still keeps its bound with further joints."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property, lru_cache, partial

import numpy as np
import shapely
from shapely import Polygon

from ...basics.steps import Pauses
from ...basics.tolerances import FIT
from ...bounds import AlignedBox, Bound, RotatedBox
from ...bounds.polygon_bed import PolygonBed
from ...geometry.calipers import Hull
from ...geometry.containment import Container
from ...geometry.parts import Flags, Floats
from ...machines.centred_bed import QUARTERS, CentredBed, box_middles
from .sites import Site, with_joints

# The turns at which a piece is tried on a bed. They are finest near the one that suits it best,
# as a piece with little slack can turn by only a fraction of a degree.
_NEAR = np.radians([0, *np.geomspace(0.02, 2, 12), *-np.geomspace(0.02, 2, 12)])
_ROUGH = np.radians(np.arange(1.5, 360, 1.5))
_MOST_POSES = 48
_HOPEFUL = 1.15  # times the least bounding box: a turn that needs more is not worth measuring
_DIGITS = 12  # of a hull's corners and turns: far below what a fit depends on, and above their noise

_Poses = tuple[Floats, Floats, Floats, Floats]  # fills, turns, angles and grips, the best first

_MOST_SIDES = 8  # A rounder bed has too many ways to grip a piece.


def is_container(bound: Bound) -> bool:
    """Whether a piece keeps the bound if its convex hull does. Perimeters and paths are not so."""
    return isinstance(bound, PolygonBed) or bool(bound.containers.outlines)


def bears_trimming(bound: Bound) -> bool:
    """Whether a piece still keeps the bound with a bit cut off. On a centred bed that shifts the rest."""
    return is_container(bound) and not isinstance(bound, CentredBed)


def slack_of(index: int, piece: Polygon, bound: Bound | None) -> Slack:
    """The quickest measure for the piece with this index."""
    if bound is None:
        return Slack()
    if not isinstance(bound, CentredBed) and _table(bound) is None:
        return MeasuredSlack(index, piece, bound)
    hull = Hull(piece)
    corners = np.round(hull.points / bound.span, _DIGITS) + 0.0
    return TabledSlack(index, hull, *_poses(corners.tobytes(), bound))


class Slack:
    """Without a bound there is room for any joint."""

    def admits(self, sites: Sequence[Site], additions: Floats) -> Flags:
        """With the joints `sites`: for each further ring (n, points, 2), False if it is known not to fit."""
        return np.ones(len(additions), dtype=bool)

    def fits(self, sites: Sequence[Site]) -> Pauses[bool]:
        """Whether the piece keeps the bound with these joints."""
        yield from ()
        return self.fill(sites) <= 1 + FIT / 2

    def fill(self, sites: Sequence[Site]) -> float:
        """About how much of the bound the piece takes with these joints."""
        return 0.0


class MeasuredSlack(Slack):
    """Asks the bound itself, which is slow."""

    def __init__(self, index: int, piece: Polygon, bound: Bound) -> None:
        self._index, self._piece, self._bound = index, piece, bound

    def fits(self, sites: Sequence[Site]) -> Pauses[bool]:
        yield
        return (yield from self._bound.fit_steps(self._measured(sites)))

    def fill(self, sites: Sequence[Site]) -> float:
        return self._bound.rough_fill(self._measured(sites))

    @cached_property
    def _hull(self) -> Floats:
        return np.asarray(shapely.get_coordinates(self._piece.convex_hull))

    def _measured(self, sites: Sequence[Site]) -> Polygon:
        """What the bound must hold: the piece with its joints, or the hull of that."""
        if not is_container(self._bound):
            return with_joints(self._piece, self._index, sites)
        gains = [ring for site in sites if (ring := site.gain(self._index)) is not None]
        return shapely.convex_hull(shapely.linestrings(np.concatenate([self._hull, *gains])))


class TabledSlack(Slack):
    """On a bed of few sides, all places are measured at once, in the poses that suit the piece best.

    For each pose, `angles` (poses, sides) has the directions in which the piece's reach counts. Its
    fill is the largest of the sums of those reaches that the rows of `grips` (poses, rows, sides) weigh.
    """

    def __init__(self, index: int, hull: Hull, angles: Floats, grips: Floats) -> None:
        self._index, self._origin, self._grips = index, hull.origin, grips
        self._units = np.array([np.cos(angles.ravel()), np.sin(angles.ravel())])
        self._plain = hull.support(angles.ravel())
        self._of_site: dict[Site, Floats] = {}

    def admits(self, sites: Sequence[Site], additions: Floats) -> Flags:
        reaches = np.maximum(self._with(sites), self._reaches(additions))
        return np.asarray(self._fills(reaches) <= 1 + FIT / 2)

    def fill(self, sites: Sequence[Site]) -> float:
        return float(self._fills(self._with(sites)[None])[0])

    def _with(self, sites: Sequence[Site]) -> Floats:
        """How far the piece with these joints reaches towards each side in each pose."""
        reaches = self._plain
        for site in sites:
            if site not in self._of_site:
                gain = site.gain(self._index)
                self._of_site[site] = self._plain if gain is None else self._reaches(gain)
            reaches = np.maximum(reaches, self._of_site[site])
        return reaches

    def _reaches(self, points: Floats) -> Floats:
        return np.asarray(((points - self._origin) @ self._units).max(axis=-2))

    def _fills(self, reaches: Floats) -> Floats:
        by_pose = reaches.T.reshape(len(self._grips), -1, len(reaches))
        return np.asarray((self._grips @ by_pose).max(axis=1).min(axis=0))


@lru_cache(maxsize=256)  # The pieces of a grid are alike, and each is tried more than once.
def _poses(corners: bytes, bound: Bound) -> tuple[Floats, Floats]:
    """The `angles` and `grips` of the best poses of a hull, whose corners are in units of the bed's span."""
    outline = shapely.linestrings(np.frombuffer(corners).reshape(-1, 2) * bound.span)
    hull, turns = Hull(outline), np.zeros(1)
    measure = partial(_centred_poses if isinstance(bound, CentredBed) else _free_poses, hull, bound)
    if not bound.turns_freely:
        return measure(turns)[2:]
    if isinstance(bound, PolygonBed):  # Its own search for the best turn is slow, and seldom needed.
        sides = hull.normals[np.argsort(-np.hypot(*(np.roll(hull.points, -1, axis=0) - hull.points).T))[:2]]
        square = np.unique(np.round(np.append(sides, 0) % (np.pi / 2), _DIGITS))
        turns = np.append(square[:, None] + QUARTERS, _ROUGH)
        extents = hull.support(QUARTERS[:, None] + turns).reshape(2, 2, -1).sum(axis=0)
        boxed = (extents.T / np.ptp(np.reshape(bound.polygon.bounds, (2, 2)), axis=0)).max(axis=1)
        _, turns, _, _ = measure(turns[boxed <= max(min(boxed.min() * _HOPEFUL, 1 + FIT), boxed.min())])
        fills, _, angles, grips = measure(np.append(turns, turns[0] + _NEAR))
        if fills[0] <= 1 + FIT / 2:
            return angles, grips
    turns = np.append(_NEAR, _ROUGH[(2 * np.pi if isinstance(bound, PolygonBed) else np.pi) > _ROUGH])
    return measure(turns - bound.place(outline).angle)[2:]


def _free_poses(hull: Hull, bound: Bound, turns: Floats) -> _Poses:
    """For a piece that may lie anywhere, a pose is a turn and one convex part of the bed."""
    table = _table(bound)
    assert table is not None, "other beds are measured"
    normals, grips = table
    angles = normals[:, :, None] + turns  # by part, side and turn
    fills = (grips @ hull.support(angles)).max(axis=1)
    part, turn = np.divmod(np.argsort(fills, axis=None, kind="stable")[:_MOST_POSES], len(turns))
    return fills[part, turn], turns[turn], angles[part, :, turn], grips[part]


def _centred_poses(hull: Hull, bed: Bound, turns: Floats) -> _Poses:
    """For a centred piece, a pose is a turn, and for each excluded area the line that clears it best."""
    assert isinstance(bed, CentredBed)
    middles, normals, limits, shares = box_middles(hull, -turns), [], [], []
    for place, (own, distances) in enumerate(bed.lines):
        reaches = hull.support(own[:, None] + turns) - (middles * np.exp(-1j * own[:, None])).real
        share = reaches / distances[:, None]  # by line and turn
        chosen = share.argmin(axis=0)[None] if place else np.indices(share.shape)[0]
        normals.append(own[chosen])
        limits.append(distances[chosen])
        shares.append(np.take_along_axis(share, chosen, axis=0))
    fills = np.concatenate(shares).max(axis=0)
    best = np.argsort(fills, kind="stable")[:_MOST_POSES]
    normal, limit = (np.concatenate(some).T[best, :, None] for some in (normals, limits))
    # The box's middle moves by half of what the piece reaches farther to the right, back, left or front.
    own_side = np.tile(np.eye(normal.shape[1]), (len(best), 1, 1))
    grips = np.concatenate([own_side, -np.cos(normal - QUARTERS) / 2], axis=2) / limit
    sides = np.column_stack([normal[..., 0], np.tile(QUARTERS, (len(best), 1))])
    return fills[best], turns[best], sides + turns[best, None], grips


@lru_cache(maxsize=8)
def _table(bound: Bound) -> tuple[Floats, Floats] | None:
    """For each convex part of a bed, its sides' normals and `Container.grips`, padded with zeros."""
    if not isinstance(bound, PolygonBed | AlignedBox | RotatedBox):
        return None
    parts = [Container(part) for part in (bound.parts if isinstance(bound, PolygonBed) else [bound.bed()])]
    if (sides := max(len(part.normals) for part in parts)) > _MOST_SIDES:
        return None
    rows = [part.grips() for part in parts]
    normals, grips = np.zeros((len(parts), sides)), np.zeros((len(parts), max(map(len, rows)), sides))
    for index, (part, own) in enumerate(zip(parts, rows, strict=True)):
        normals[index, : own.shape[1]], grips[index, : len(own), : own.shape[1]] = part.normals, own
    return normals, grips
