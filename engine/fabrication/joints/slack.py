"""Whether pieces still keep their bound with one more joint."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence

import numpy as np
import shapely
from shapely import Polygon

from ...basics.steps import Pauses
from ...basics.tolerances import FIT
from ...bounds import AlignedBox, Bound, RotatedBox
from ...geometry.calipers import Hull
from ...geometry.parts import Floats
from .sites import Places, Site, with_joints

SitesAt = Callable[[Places], Iterator[Site]]

# The turns at which a piece is tried on a rectangular bed, from the one that suits it best. They
# are finest near that one, as a piece with little slack can turn by only a fraction of a degree.
_NEAR = np.geomspace(0.02, 2, 12)
_TURNS = np.radians(np.concatenate([_NEAR, -_NEAR, np.arange(0, 180, 1.5)]))
_MOST_TURNS = 48


def is_container(bound: Bound) -> bool:
    """Whether a piece keeps the bound if its convex hull does. Perimeters and paths are not so."""
    return bool(bound.containers.outlines)


def slack_of(pieces: Sequence[Polygon], sites: Mapping[int, list[Site]], bound: Bound | None) -> Slack:
    """The quickest measure for a bound. `sites` are the joints of each piece, and may change."""
    if isinstance(bound, AlignedBox | RotatedBox):
        return BoxSlack(pieces, sites, bound)
    return Slack() if bound is None else MeasuredSlack(pieces, sites, bound)


class Slack:
    """Without a bound there is room for any joint."""

    def first_fit(self, places: Places, sites_at: SitesAt) -> Pauses[Site | None]:
        """A site at one of the places, the earlier the better, with which both pieces keep the bound."""
        yield from ()
        return next(sites_at(places), None)

    def fill(self, piece: int, *more: Site) -> float:
        """How much of the bound a piece takes with its joints, and with further ones."""
        return 0.0


class MeasuredSlack(Slack):
    """Asks the bound about each joint. That is slow, so only three sites of a slot are tried."""

    def __init__(self, pieces: Sequence[Polygon], sites: Mapping[int, list[Site]], bound: Bound) -> None:
        self._pieces, self._sites, self._bound = pieces, sites, bound
        self._by_hull = is_container(bound)
        self._hulls: dict[int, Floats] = {}

    def first_fit(self, places: Places, sites_at: SitesAt) -> Pauses[Site | None]:
        sites = sites_at(places)
        if (best := next(sites, None)) is None or (yield from self._fits(best)):
            return best
        along = sorted(sites, key=lambda site: float(site.centre @ site.axes[0]))
        for site in dict.fromkeys(along[:1] + along[-1:]):
            if (yield from self._fits(site)):
                return site
        return None

    def fill(self, piece: int, *more: Site) -> float:
        return self._bound.rough_fill(self._measured(piece, *more))

    def _fits(self, site: Site) -> Pauses[bool]:
        for piece in (site.giver, site.receiver):
            if not self._by_hull or site.gain(piece) is not None:
                yield
                if not (yield from self._bound.fit_steps(self._measured(piece, site))):
                    return False
        yield
        return True

    def _measured(self, piece: int, *more: Site) -> Polygon:
        """What the bound must hold: the piece with its joints, or the hull of that."""
        sites = [*self._sites[piece], *more]
        if not self._by_hull:
            return with_joints(self._pieces[piece], piece, sites)
        if piece not in self._hulls:
            self._hulls[piece] = shapely.get_coordinates(self._pieces[piece].convex_hull)
        gains = [ring for site in sites if (ring := site.gain(piece)) is not None]
        return shapely.convex_hull(shapely.linestrings(np.concatenate([self._hulls[piece], *gains])))


class BoxSlack(Slack):
    """On a rectangular bed, all places are measured at once, at some turns at which the piece fits."""

    def __init__(
        self, pieces: Sequence[Polygon], sites: Mapping[int, list[Site]], bed: AlignedBox | RotatedBox
    ) -> None:
        self._pieces, self._sites, self._bed = pieces, sites, bed
        self._turns: dict[int, _Turns] = {}

    def first_fit(self, places: Places, sites_at: SitesAt) -> Pauses[Site | None]:
        for piece, ring in ((places.giver, places.profile.tab), (places.receiver, places.profile.shoulders)):
            if ring is not None and len(places):
                places = places[self._of(piece).fills(self._sites[piece], places.placed(ring)) <= 1 + FIT / 2]
        return (yield from super().first_fit(places, sites_at)) if len(places) else None

    def fill(self, piece: int, *more: Site) -> float:
        turns = self._of(piece)
        return float(turns.fills([*self._sites[piece], *more], turns.corner[None, None])[0])

    def _of(self, piece: int) -> _Turns:
        if piece not in self._turns:
            self._turns[piece] = _Turns(piece, self._pieces[piece], self._bed)
        return self._turns[piece]


class _Turns:
    """How far one piece reaches towards each of the bed's four sides at each turn, as a share of the bed."""

    def __init__(self, index: int, piece: Polygon, bed: AlignedBox | RotatedBox) -> None:
        hull, self._index = Hull(piece), index
        self.corner = hull.origin
        angles = hull.tightest_box(*bed.cell)[1] + _TURNS if bed.turns_freely else np.zeros(1)
        along, across = (
            np.array([np.cos(angles), np.sin(angles)]),
            np.array([-np.sin(angles), np.cos(angles)]),
        )
        sides = np.stack(
            [along / bed.width, across / bed.height, -along / bed.width, -across / bed.height], 1
        )
        reaches = np.einsum("pd,dst->pst", hull.points, sides).max(axis=0)  # by side and turn
        best = np.argsort(_fills(reaches), kind="stable")[:_MOST_TURNS]
        self._sides, self._plain = sides[..., best].reshape(2, -1), reaches[:, best].ravel()
        self._of_site: dict[Site, Floats] = {}

    def fills(self, sites: Sequence[Site], additions: Floats) -> Floats:
        """The least fill with the joints `sites`, for each of some further rings (n, points, 2)."""
        reaches = self._plain
        for site in sites:
            if site not in self._of_site:
                gain = site.gain(self._index)
                self._of_site[site] = self._plain if gain is None else self._reaches(gain)
            reaches = np.maximum(reaches, self._of_site[site])
        reaches = np.maximum(reaches, self._reaches(additions))
        return np.asarray(_fills(reaches.reshape(len(additions), 4, -1)).min(axis=1))

    def _reaches(self, points: Floats) -> Floats:
        return np.asarray(((points - self.corner) @ self._sides).max(axis=-2))


def _fills(reaches: Floats) -> Floats:
    """From reaches by side and turn, the fill by turn."""
    return np.asarray((reaches[..., :2, :] + reaches[..., 2:, :]).max(axis=-2))
