"""Places rows of joints, each only if its pieces still keep their bounds."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cache
from itertools import chain

import numpy as np
from shapely import Polygon

from ...basics.steps import Pauses
from ...bounds import Bound
from .images import Image
from .profiles import Profile
from .sites import Site
from .slack import bears_trimming, is_container, slack_of
from .tracks import Places, Track


class Joiner:
    """The joints that some pieces have so far. What a track gets, its images get too."""

    def __init__(
        self,
        pieces: Sequence[Polygon],
        bounds: Sequence[Bound | None],
        images: Mapping[Track, Sequence[Image]],
        fixed: Sequence[Site],
    ) -> None:
        self.pieces, self._images = pieces, images
        self.placed: dict[Track, list[Site]] = {}
        self.sites: dict[int, list[Site]] = defaultdict(list)
        """By piece."""
        for site in fixed:
            self.sites[site.giver].append(site)
            self.sites[site.receiver].append(site)
        self._slack = cache(lambda piece: slack_of(piece, pieces[piece], bounds[piece]))
        self._bounds = bounds

    def orbit(self, track: Track) -> list[Track]:
        """The track and its images."""
        return [track, *(image.track for image in self._images[track])]

    def has_material(self, track: Track, profile: Profile) -> bool:
        """Whether the joint would have a place on the seam if there were no bound."""
        for giver in self._givers(track, profile):
            places = track.places(profile, giver)
            middle = track.even_row(places, 1)
            if middle and (self._free(track, middle) or self._free(track, places)):
                return True
        return False

    def add_first(self, track: Track, profile: Profile) -> Pauses[bool]:
        """Give a seam one joint near its middle. The tab goes to the piece whose slack it uses least."""
        offers = [track.places(profile, giver) for giver in self._givers(track, profile)]
        middles = [row for places in offers if (row := track.even_row(places, 1))]
        middles = sorted(middles, key=self._cost) if middles[1:] else middles
        aside = (row for middle in middles for row in self._rows(track, profile, middle.giver, 1, 1))
        for row in chain((row for row in middles if self._serves(track, row)), aside):
            if (yield from self._put(track, row, is_container)):
                return True
        return False

    def spread(self, track: Track, sizes: Sequence[Profile], most: int) -> Pauses[None]:
        """Replace a seam's joint with the even row, of one of the `sizes`, that has most reach in all."""
        best = self._take(track)
        (first,) = best[track]
        for profile in sizes:
            for giver in self._givers(track, profile, first.giver):
                least = int(sum(site.profile.reach for site in best[track]) / profile.reach + 1e-9) + 1
                for row in self._rows(track, profile, giver, most, least):
                    if (yield from self._put(track, row, bears_trimming)):
                        best = self._take(track)
                        break
        for own, sites in best.items():
            self._add(own, sites)

    def _givers(self, track: Track, profile: Profile, first: int | None = None) -> list[int]:
        if not track.is_wide_enough(profile):
            return []
        givers = sorted((track.seam.left, track.seam.right), key=lambda piece: piece != first)
        return givers[:1] if profile.tab is None else givers

    def _rows(self, track: Track, profile: Profile, giver: int, most: int, least: int) -> Iterator[Places]:
        """Even rows of free places, the longest first."""
        if most < least:
            return
        places = track.places(profile, giver)
        ideal = track.even_row(places, most)
        if ideal and self._serves(track, ideal):
            yield ideal
            most -= 1
        places = self._free(track, self._admitted(places))
        yield from filter(None, (track.even_row(places, count) for count in range(most, least - 1, -1)))
        if least == 1 and len(places) > 1:  # A bound that is slow to measure has refused none beforehand.
            yield from (places[np.array([end])] for end in (0, -1))

    def _serves(self, track: Track, row: Places) -> bool:
        return len(self._free(track, self._admitted(row))) == len(row)

    def _admitted(self, places: Places) -> Places:
        for piece, ring in ((places.giver, places.profile.tab), (places.receiver, places.profile.shoulders)):
            if ring is not None and places:
                places = places[self._slack(piece).admits(self.sites[piece], places.placed(ring))]
        return places

    def _free(self, track: Track, places: Places) -> Places:
        return places and track.free(places, self.sites[places.giver] + self.sites[places.receiver])

    def _cost(self, row: Places) -> tuple[bool, float]:
        slack, sites = self._slack(row.giver), self.sites[row.giver]
        fill = round(slack.fill([*sites, *row.sites()]), 9)  # Rounded, so that like pieces choose alike.
        return fill > round(slack.fill(sites), 9), fill

    def _put(self, track: Track, row: Places, is_safe: Callable[[Bound], bool]) -> Pauses[bool]:
        """Place a free row and its images, or nothing.

        A piece that gains nothing is measured only if its bound is not one that `is_safe` for it.
        """
        for own, places in [(track, row), *((image.track, image.of(row)) for image in self._images[track])]:
            is_sound = own is track or len(self._free(own, places)) == len(places)
            self._add(own, places.sites())
            for piece, gain in ((places.giver, row.profile.tab), (places.receiver, row.profile.shoulders)):
                if is_sound and (bound := self._bounds[piece]) and not (gain is None and is_safe(bound)):
                    is_sound = yield from self._slack(piece).fits(self.sites[piece])
            if not is_sound:
                self._take(track)
                return False
        return True

    def _add(self, track: Track, sites: list[Site]) -> None:
        self.placed[track] = sites
        self.sites[track.seam.left] += sites
        self.sites[track.seam.right] += sites

    def _take(self, track: Track) -> dict[Track, list[Site]]:
        """Remove the joints of a track and its images, and return them."""
        taken = {own: self.placed.pop(own) for own in self.orbit(track) if own in self.placed}
        for own, sites in taken.items():
            for piece in (own.seam.left, own.seam.right):
                self.sites[piece] = [site for site in self.sites[piece] if site not in sites]
        return taken
