"""Which boundaries an island has under a size rule, and their greedy intervals."""

from __future__ import annotations

from shapely import Polygon

from ..bounds import Bound
from .holes import simple_parts
from .hull_intervals import HullBoundary
from .intervals import Boundary
from .path_intervals import GeodesicBoundary, PerimeterBoundary
from .ring import rings_of


def boundaries(island: Polygon, bound: Bound) -> list[Boundary]:
    """One for a simple polygon. With holes, one for each ring, or for each simple part if paths count."""
    rule = bound.paper
    if rule.closing == "hull":
        return [HullBoundary(ring, bound) for ring in rings_of(island)]
    kind = PerimeterBoundary if rule.by_perimeter else GeodesicBoundary
    return [kind(part, rule.longest_path) for part in simple_parts(island)]
