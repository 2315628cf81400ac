"""A joint in its place, and the outline of a piece with its joints."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import shapely
from shapely import Polygon

from ...geometry.parts import Floats
from .profiles import Profile


@dataclass(frozen=True, eq=False)
class Site:
    """A joint in its place: the giver has the tab and the receiver the socket. For a key they are alike."""

    giver: int
    receiver: int
    profile: Profile
    centre: Floats
    axes: Floats
    """Unit vectors along the seam and towards the receiver."""

    @cached_property
    def footprint(self) -> Polygon:
        """The joint with its walls."""
        return shapely.polygons(self.placed(self.profile.footprint()))

    def renamed(self, names: Mapping[int, int]) -> Site:
        """The same joint, with other numbers for its two pieces."""
        return replace(self, giver=names[self.giver], receiver=names[self.receiver])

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


def with_joints(outline: Polygon, piece: int, sites: Sequence[Site]) -> Polygon:
    """The outline of a piece with its joints cut. It stays one polygon, as each lies in solid material."""
    for operation, rings in (
        (shapely.union, [site.gain(piece) for site in sites if piece == site.receiver]),
        (shapely.difference, [site.loss(piece) for site in sites]),
        (shapely.union, [site.gain(piece) for site in sites if piece == site.giver]),
    ):
        if areas := [shapely.polygons(ring) for ring in rings if ring is not None]:
            outline = operation(outline, shapely.multipolygons(areas))
    return outline
