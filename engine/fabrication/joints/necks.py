"""Finds the seams that lie at necks too narrow for a joint, so that a search can keep off them."""

from __future__ import annotations

import shapely
from shapely import Polygon

from ...search.regions import WHOLE
from .kinds import Joints
from .trials import Trial

# With more seams than this that hold nothing, the shape is a lattice: one place is as narrow as the next.
_MOST_NECKS = 3

# In joint sizes. A longer seam lacks its joint for another reason than its length.
_WIDEST_NECK = 2.0


def neck_zones(trial: Trial, joints: Joints) -> list[Polygon]:
    """A zone round each seam at which the assembly comes apart, or none if a new search would not help."""
    necks = [seam.line for seam in trial.breaks]
    if not 0 < len(necks) <= _MOST_NECKS or len(trial.pieces) > WHOLE:
        return []
    if shapely.length(necks).max() > _WIDEST_NECK * joints.size:
        return []
    return list(shapely.buffer(necks, joints.size, quad_segs=2))
