"""Where along a seam the material has room for a joint."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import shapely
from shapely import Polygon

from ...geometry.parts import Flags, Floats, as_complex, as_pairs
from ..seams import Seam
from .obstacles import Obstacles
from .profiles import BEND, Profile

# Joints stand about this many joint sizes apart, and farther on a seam that would have too many.
_SPACING = 8.0
_MOST_SLOTS = 8

# The places tried in a slot, as shares of its length, from the middle outwards.
_PLACES = 0.5 + np.array(sorted(range(-15, 16), key=abs)) / 31

# A seam of this many straight runs counts as a curve. It is sampled at these shares of a joint's half width.
_CURVE, _WINDOW = 6, np.linspace(-1, 1, 9)

# From a direction (x, y) to the axes (x, y) and (-y, x).
_AXES, _SIGNS = np.array([[0, 1], [1, 0]]), np.array([[1, 1], [-1, 1]])


@dataclass(frozen=True, eq=False)
class Site:
    """A joint in its place: the giver has the tab and the receiver the socket. For a key they are alike."""

    giver: int
    receiver: int
    profile: Profile
    centre: Floats
    axes: Floats
    """Unit vectors along the seam and towards the receiver."""
    footprint: Polygon

    def placed(self, ring: Floats) -> Floats:
        """Points of the profile in the shape's coordinates."""
        return np.asarray(self.centre + ring @ self.axes)

    def gain(self, piece: int) -> Floats | None:
        """The ring that one of its two pieces grows by, if it does."""
        ring = self.profile.tab if piece == self.giver else self.profile.shoulders
        return None if ring is None else self.placed(ring)

    def loss(self, piece: int) -> Floats | None:
        """The ring that is cut from one of its two pieces, if any is."""
        ring = self.profile.recess if piece == self.giver else self.profile.socket
        return None if ring is None else self.placed(ring)


@dataclass(frozen=True, eq=False)
class Places:
    """Where one joint might go: `centres` (n, 2) and `axes` (n, 2, 2), as a `Site` has them."""

    giver: int
    receiver: int
    profile: Profile
    centres: Floats
    axes: Floats

    def __len__(self) -> int:
        return len(self.centres)

    def __getitem__(self, some: slice | Flags) -> Places:
        return Places(self.giver, self.receiver, self.profile, self.centres[some], self.axes[some])

    def placed(self, ring: Floats) -> Floats:
        """Points of the profile at each place, (n, points, 2)."""
        return np.asarray(self.centres[:, None] + ring @ self.axes)


def with_joints(outline: Polygon, piece: int, sites: Sequence[Site]) -> Polygon:
    """The outline of a piece with its joints cut. It stays one polygon, as each lies in solid material."""
    for operation, rings in (
        (shapely.union, [site.gain(piece) for site in sites if piece == site.receiver]),
        (shapely.difference, [site.loss(piece) for site in sites]),
        (shapely.union, [site.gain(piece) for site in sites if piece == site.giver]),
    ):
        if areas := [Polygon(ring) for ring in rings if ring is not None]:
            outline = operation(outline, shapely.multipolygons(areas))
    return outline


class Slots:
    """A seam divided into equal stretches, each of which takes at most one joint."""

    def __init__(
        self, seam: Seam, pieces: Sequence[Polygon], obstacles: Obstacles, joint_size: float, gap: float
    ) -> None:
        self.seam = seam
        self._pieces, self._obstacles = pieces, obstacles
        runs = seam.line.simplify(BEND * joint_size)
        self._stray = 4 * gap + shapely.hausdorff_distance(seam.line, runs)
        self._corners = shapely.get_coordinates(runs)
        lengths = np.hypot(*np.diff(self._corners, axis=0).T)
        self._distances, self._longest = np.concatenate([[0], np.cumsum(lengths)]), lengths.max()
        self._bend = BEND * joint_size if len(lengths) >= _CURVE else 0.0
        """On a curve, how far it may stray from a joint's axis."""
        if self._bend:
            self._stray, self._longest = 4 * gap + self._bend, runs.length
        self.count = min(max(1, round(runs.length / (_SPACING * joint_size))), _MOST_SLOTS)

    def from_the_middle(self) -> list[int]:
        """The slots, the middle one first."""
        return sorted(range(self.count), key=lambda slot: abs(2 * slot + 1 - self.count))

    def places(self, slot: int, profile: Profile, giver: int) -> Places:
        """The places in a slot, best first, where the seam is straight for the joint's width."""
        centres, along = self._straight_places(slot, profile.half_width)
        if self._bend and not len(centres):
            centres, along = self._curved_places(slot, profile.half_width)
        axes = along[:, _AXES] * (_SIGNS if giver == self.seam.right else -_SIGNS)
        return Places(giver, self.seam.left + self.seam.right - giver, profile, centres, axes)

    def is_wide_enough(self, profile: Profile) -> bool:
        """Whether a straight run of the seam, or all of a curve, is as long as the joint with its walls."""
        return bool(self._longest >= 2 * profile.half_width)

    def sites(self, places: Places, taken: Sequence[Site]) -> Iterator[Site]:
        """Those places where the joint and its walls are in solid material, clear of the joints `taken`."""
        profile, others = places.profile, [site.footprint for site in taken]
        rings = np.array([profile.footprint(start=self._stray), profile.footprint(end=-self._stray)])
        rings = np.concatenate([rings, [profile.footprint(), profile.extent]]).reshape(-1, 2)
        giver, receiver = self._pieces[places.giver], self._pieces[places.receiver]
        corners = places.placed(rings).reshape(-1, 4, 4, 2)  # by place, ring and corner
        inside = shapely.intersects_xy([[receiver], [giver]], corners[:, :2, :, 0], corners[:, :2, :, 1])
        hopeful = np.flatnonzero(inside.all(axis=(1, 2)))
        # The first place mostly serves, so the others are looked at only on demand.
        for some in filter(len, (hopeful[:1], hopeful[1:])):
            some = some[shapely.covers(receiver, shapely.polygons(corners[some, 0]))]
            if not len(some):
                continue
            behind, footprints, cuts = shapely.polygons(corners[some, 1:]).T
            free = shapely.covers(giver, behind)
            if self._obstacles and free.any():
                free &= self._obstacles.allow(cuts, footprints)
            for place, footprint in zip(some[free], footprints[free], strict=True):
                if not shapely.intersects(footprint, others).any():
                    centre, axes = places.centres[place], places.axes[place]
                    yield Site(places.giver, places.receiver, profile, centre, axes, footprint)

    def _straight_places(self, slot: int, half_width: float) -> tuple[Floats, Floats]:
        """Points of the slot with a straight run to either side, and the seam's direction there."""
        distance = (slot + _PLACES) * self._distances[-1] / self.count
        run = np.searchsorted(self._distances, distance) - 1
        before, after = distance - self._distances[run], self._distances[run + 1] - distance
        along = (self._corners[run + 1] - self._corners[run]) / (before + after)[:, None]
        straight = np.minimum(before, after) >= half_width
        return (self._corners[run] + before[:, None] * along)[straight], along[straight]

    def _curved_places(self, slot: int, half_width: float) -> tuple[Floats, Floats]:
        """The same where a curve is gentle enough. The joint's axis runs midway between chord and arc."""
        line = self.seam.line
        distance = (slot + _PLACES) * line.length / self.count
        distance = distance[(half_width <= distance) & (distance <= line.length - half_width)]
        samples = shapely.line_interpolate_point(line, distance[:, None] + half_width * _WINDOW)
        points = as_complex(shapely.get_coordinates(samples)).reshape(-1, len(_WINDOW))
        middles, along = points[:, len(_WINDOW) // 2], np.exp(1j * np.angle(points[:, -1] - points[:, 0]))
        aside = ((points - middles[:, None]) / along[:, None]).imag  # (places, window)
        low, high = aside.min(axis=1), aside.max(axis=1)
        gentle = high - low < 2 * self._bend
        return as_pairs((middles + 1j * along * (low + high) / 2)[gentle]), as_pairs(along[gentle])
