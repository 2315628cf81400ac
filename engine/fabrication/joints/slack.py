"""Whether a piece still keeps its bound with further joints."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property, lru_cache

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
from .sites import Site, with_joints

# The turns at which a piece is tried on a bed, from the one that suits it best. They are finest
# near that one, as a piece with little slack can turn by only a fraction of a degree.
_NEAR = np.geomspace(0.02, 2, 12)
_TURNS = np.radians(np.concatenate([[0], _NEAR, -_NEAR, np.arange(1.5, 360, 1.5)]))
_MOST_POSES = 48

_MOST_SIDES = 8  # A rounder bed has too many ways to grip a piece.


def is_container(bound: Bound) -> bool:
    """Whether a piece keeps the bound if its convex hull does. Perimeters and paths are not so."""
    return bool(bound.containers.outlines)


def slack_of(index: int, piece: Polygon, bound: Bound | None) -> Slack:
    """The quickest measure for the piece with this index."""
    if bound is None:
        return Slack()
    table = _table(bound)
    return MeasuredSlack(index, piece, bound) if table is None else TabledSlack(index, piece, bound, *table)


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

    A pose is a turn and one convex part of the bed. `normals` and `grips` are those of `_table`.
    """

    def __init__(self, index: int, piece: Polygon, bound: Bound, normals: Floats, grips: Floats) -> None:
        hull, self._index = Hull(piece), index
        turns = _TURNS if isinstance(bound, PolygonBed) else _TURNS[np.pi > _TURNS]  # A box repeats.
        turns = turns - bound.place(piece).angle if bound.turns_freely else np.zeros(1)
        angles = normals[:, :, None] + turns  # by part, side and turn
        reaches = hull.support(angles)
        fills = (grips @ reaches).max(axis=1)
        part, turn = np.divmod(np.argsort(fills, axis=None, kind="stable")[:_MOST_POSES], len(turns))
        angles = angles[part, :, turn].ravel()
        self._origin, self._units = hull.origin, np.array([np.cos(angles), np.sin(angles)])
        self._grips, self._plain = grips[part], reaches[part, :, turn].ravel()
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
