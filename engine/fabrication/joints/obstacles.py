"""What keeps a joint away from a place, apart from the outline and the bed."""

from __future__ import annotations

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ...geometry.parts import Flags, Geometries, polygons
from ...result import Partition


class Obstacles:
    """`zones` may hold a joint's wall but no cut. `no_joints` has too little material for either."""

    def __init__(
        self, zones: BaseGeometry | None = None, no_joints: BaseGeometry | None = None, min_width: float = 0.0
    ) -> None:
        self.min_width = min_width
        self._zones, self._no_joints = (shapely.STRtree(polygons(area)) for area in (zones, no_joints))
        shapely.prepare(self._zones.geometries)
        shapely.prepare(self._no_joints.geometries)

    @classmethod
    def of(cls, partition: Partition, no_joints: BaseGeometry | None) -> Obstacles:
        """Those that a partition was made for, and `no_joints`."""
        return cls(partition.zones, no_joints, partition.min_width)

    def __bool__(self) -> bool:
        """Whether there is an area to keep out of."""
        return bool(len(self._zones) or len(self._no_joints))

    def allow(self, cuts: Geometries, footprints: Geometries) -> Flags:
        """For each joint, given as its cut and as that with its walls, whether it may be there."""
        allowed = np.ones(len(cuts), dtype=bool)
        for tree, joints in ((self._zones, cuts), (self._no_joints, footprints)):
            joint, area = tree.query(joints)
            allowed[joint[shapely.intersects(tree.geometries[area], joints[joint])]] = False
        return allowed
