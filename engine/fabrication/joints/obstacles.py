"""What keeps a joint away from a place, apart from the outline and the bed."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property

import numpy as np
import shapely
from shapely import Polygon
from shapely.geometry.base import BaseGeometry

from ...geometry.parts import Flags, Geometries, polygons
from ...result import Partition

_LATTICE = 12  # So many zones round holes are the rims of a lattice's cells.


class Obstacles:
    """`zones` may hold a joint's wall but no cut. `no_joints` has too little material for either."""

    def __init__(
        self,
        zones: BaseGeometry | None = None,
        no_joints: BaseGeometry | None = None,
        min_width: float = 0.0,
        pieces: Sequence[Polygon] = (),
    ) -> None:
        self.min_width, self._pieces = min_width, pieces
        self._zones, self._no_joints = (shapely.STRtree(polygons(area)) for area in (zones, no_joints))
        shapely.prepare(self._zones.geometries)
        shapely.prepare(self._no_joints.geometries)

    @classmethod
    def of(cls, partition: Partition, no_joints: BaseGeometry | None) -> Obstacles:
        """Those that a partition was made for, and `no_joints`."""
        return cls(partition.zones, no_joints, partition.min_width, partition.pieces)

    def __bool__(self) -> bool:
        """Whether there is an area to keep out of."""
        return bool(len(self._zones) or len(self._no_joints))

    def allow(self, cuts: Geometries, footprints: Geometries, *, tiny: bool) -> Flags:
        """For each joint, given as its cut and as that with its walls, whether it may be there.

        The walls of a `tiny` one may taper, and it may enter the rims of a lattice, which has nothing else.
        """
        allowed = np.ones(len(cuts), dtype=bool)
        zones, walled = (self._but_rims, cuts) if tiny else (self._zones, footprints)
        for tree, joints in ((zones, cuts), (self._no_joints, walled)):
            joint, area = tree.query(joints)
            allowed[joint[shapely.intersects(tree.geometries[area], joints[joint])]] = False
        return allowed

    @cached_property
    def _but_rims(self) -> shapely.STRtree:
        zones = self._zones.geometries
        solid = np.unique(shapely.STRtree(self._pieces).query(shapely.centroid(zones), "intersects")[0])
        return shapely.STRtree(zones[solid]) if len(zones) - len(solid) >= _LATTICE else self._zones
