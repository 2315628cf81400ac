"""Where along a seam the material has room for joints, and which of those places are evenly spaced."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np
import shapely
from shapely import Polygon

from ...geometry.parts import Flags, Floats, Indices, as_complex, as_pairs
from ..seams import Seam
from .obstacles import Obstacles
from .profiles import BEND, Profile
from .sites import Site

# Joints stand about this many joint sizes apart, and farther on a seam that would have too many.
_SPACING, _MOST_JOINTS = 8.0, 8

# The places tried for each joint of a row. No two joints are closer than half of these.
_STEPS = 30

# A seam of this many straight runs counts as a curve. It is sampled at these shares of a joint's half width.
_CURVE, _WINDOW = 6, np.linspace(-1, 1, 9)

# From a direction (x, y) to the axes (x, y) and (-y, x).
_AXES, _SIGNS = np.array([[0, 1], [1, 0]]), np.array([[1, 1], [-1, 1]])


@dataclass(frozen=True, eq=False)
class Places:
    """Where one joint might go: `centres` (n, 2) and `axes` (n, 2, 2), as a `Site` has them."""

    giver: int
    receiver: int
    profile: Profile
    centres: Floats
    axes: Floats
    steps: Indices
    """How far along its track each one lies."""

    def __len__(self) -> int:
        return len(self.centres)

    def __getitem__(self, some: Indices | Flags) -> Places:
        rows = self.centres[some], self.axes[some], self.steps[some]
        return Places(self.giver, self.receiver, self.profile, *rows)

    def placed(self, ring: Floats) -> Floats:
        """Points of the profile at each place, (n, points, 2)."""
        return np.asarray(self.centres[:, None] + ring @ self.axes)

    def sites(self) -> list[Site]:
        """A joint at each place."""
        frames = zip(self.centres, self.axes, strict=True)
        return [Site(self.giver, self.receiver, self.profile, *frame) for frame in frames]


class Track:
    """A seam in equal steps, at each of which a joint may stand."""

    def __init__(
        self, seam: Seam, pieces: Sequence[Polygon], obstacles: Obstacles, joint_size: float, gap: float
    ) -> None:
        self.seam, self._joint_size = seam, joint_size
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
        self.count = min(max(1, round(runs.length / (_SPACING * joint_size))), _MOST_JOINTS)
        """How many joints it should have."""
        self._level: dict[float, tuple[Floats, Floats, Indices]] = {}

    def is_wide_enough(self, profile: Profile) -> bool:
        """Whether a straight run of the seam, or all of a curve, is as long as the joint with its walls."""
        return bool(self._longest >= 2 * profile.half_width)

    def places(self, profile: Profile, giver: int) -> Places:
        """The places where the seam is straight enough for the joint's width."""
        if (width := profile.half_width) not in self._level:
            even = np.arange(1, _STEPS * self.count) * self._distances[-1] / (_STEPS * self.count)
            distances = self._bars if self._is_at_bars(profile) else even
            self._level[width] = (
                self._curved_places(width) if self._bend else self._straight_places(distances, width)
            )
        centres, along, steps = self._level[width]
        axes = along[:, _AXES] * (_SIGNS if giver == self.seam.right else -_SIGNS)
        return Places(giver, self.seam.left + self.seam.right - giver, profile, centres, axes, steps)

    def even_row(self, places: Places, count: int) -> Places | None:
        """So many of the places at equal distances, as well spread and centred as they allow."""
        if len(places) < count:
            return None
        if self._is_at_bars(places.profile):
            return places[(2 * np.arange(count) + 1) * len(places) // (2 * count)]
        total = _STEPS * self.count
        index = np.full(total + 1, -1)
        index[places.steps] = np.arange(len(places))
        closest = 2 * places.profile.half_width * total / self._distances[-1]
        rows = _even_rows(total, count)
        for some in (rows[:1], rows):  # The first mostly serves.
            found = some[(index[some] >= 0).all(axis=1) & (np.diff(some[:, :2]) > closest).all(axis=1)]
            if len(found):
                return places[index[found[0]]]
        return None

    def free(self, places: Places, taken: Sequence[Site]) -> Places:
        """Those places where the joint and its walls are in solid material, clear of the joints `taken`."""
        profile = places.profile
        rings = [profile.footprint(start=self._stray), profile.footprint(end=-self._stray)]
        corners = places.placed(np.concatenate([*rings, profile.footprint(), profile.extent]))
        corners = corners.reshape(-1, 4, 4, 2)  # by place, ring and corner
        pieces = np.array([[self._pieces[places.receiver]], [self._pieces[places.giver]]])
        inside = shapely.intersects_xy(pieces, corners[:, :2, :, 0], corners[:, :2, :, 1])
        some = np.flatnonzero(inside.all(axis=(1, 2)))
        if len(some):
            areas = shapely.polygons(corners[some])
            free = shapely.covers(pieces.T, areas[:, :2]).all(axis=1)
            if self._obstacles:
                free &= self._obstacles.allow(areas[:, 3], areas[:, 2], tiny=profile.is_tiny)
            if taken:
                free &= ~shapely.intersects(areas[:, 2:3], [site.footprint for site in taken]).any(axis=1)
            some = some[free]
        return places[some]

    def _is_at_bars(self, profile: Profile) -> bool:
        """Whether the joint goes where bars meet the seam, since a lattice has most material there."""
        return profile.is_tiny and not self._bend and len(self._bars) > 0

    @cached_property
    def _bars(self) -> Floats:
        """How far along the seam narrow bars leave it, to either side."""
        line, size, found = shapely.linestrings(self._corners), self._joint_size, []
        for piece, side in ((self.seam.left, 1), (self.seam.right, -1)):
            across = shapely.get_parts(line.offset_curve(side * size / 2) & self._pieces[piece])
            found += list(across[(shapely.length(across) > 0) & (shapely.length(across) < size)])
        distances = np.sort(shapely.line_locate_point(line, shapely.centroid(np.array(found, dtype=object))))
        distances = distances[(distances > 0) & (distances < self._distances[-1])]
        return np.asarray(distances[np.diff(distances, prepend=-np.inf) > size])

    def _straight_places(self, distance: Floats, half_width: float) -> tuple[Floats, Floats, Indices]:
        """The points that far along with a straight run to either side, their directions and their steps."""
        steps = np.arange(1, len(distance) + 1)
        run = np.searchsorted(self._distances, distance) - 1
        before, after = distance - self._distances[run], self._distances[run + 1] - distance
        along = (self._corners[run + 1] - self._corners[run]) / (before + after)[:, None]
        straight = np.minimum(before, after) >= half_width
        return (self._corners[run] + before[:, None] * along)[straight], along[straight], steps[straight]

    def _curved_places(self, half_width: float) -> tuple[Floats, Floats, Indices]:
        """The same where a curve is gentle enough. The joint's axis runs midway between chord and arc."""
        corners, total = as_complex(shapely.get_coordinates(self.seam.line)), _STEPS * self.count
        lengths = np.concatenate([[0], np.cumsum(np.abs(np.diff(corners)))])
        distance = np.arange(total) * lengths[-1] / total
        points = np.interp(distance[:, None] + half_width * _WINDOW, lengths, corners)
        middles, along = points[:, len(_WINDOW) // 2], np.exp(1j * np.angle(points[:, -1] - points[:, 0]))
        aside = ((points - middles[:, None]) / along[:, None]).imag  # (places, window)
        low, high = aside.min(axis=1), aside.max(axis=1)
        gentle = (high - low < 2 * self._bend) & (np.minimum(distance, lengths[-1] - distance) >= half_width)
        centres = middles + 1j * along * (low + high) / 2
        return as_pairs(centres[gentle]), as_pairs(along[gentle]), np.flatnonzero(gentle)


@cache
def _even_rows(total: int, count: int) -> Indices:
    """Each row of `count` equally spaced steps below `total`: the centred and well spread ones first."""
    pitches = np.arange(_STEPS // 2, total // (count - 1)) if count > 1 else np.array([total])
    start, pitch = (grid.ravel() for grid in np.meshgrid(np.arange(1, total), pitches))
    rows = start[:, None] + pitch[:, None] * np.arange(count)
    cost = 2 * np.abs(rows.mean(axis=1) - total / 2) + np.abs(pitch - total / count) * (count - 1) / 2
    rows = rows[np.argsort(cost, kind="stable")]
    return np.asarray(rows[rows[:, -1] < total])
