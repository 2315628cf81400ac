"""Finds the details that a seam should not cross: letters, bosses, pockets, countersinks and inlays."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import shapely
from shapely import Polygon
from shapely.geometry.base import BaseGeometry

from ..basics.steps import Steps, finish
from ..bounds import Bound
from ..geometry.graph import components
from ..geometry.parts import Flags, Indices, polygons
from ..meshes.triangles import TriMesh, connected_labels, groups
from .shadows import shadow, silhouette
from .solid import Solid
from .tolerances import GAP, WALL, WELD

# Of the bound's span: the rim that a zone keeps around its detail, so that a seam's clearance does not
# shave it. On a 250 mm bed it is about a millimetre.
_RIM = 0.003

# Of the bound: a larger detail would dictate a piece's whole outline, and leave no room for joints.
_LARGEST = 0.92

# A texture of more features than this has no gaps for a seam. Only the largest become zones.
_MOST_FEATURES = 2000


@dataclass(frozen=True, eq=False)
class _Feature:
    """Connected triangles of one material that face one way, with no wall between them."""

    triangles: Indices
    is_ground: bool
    """Whether it is level, and at the height where most of its side is."""


def details(solid: Solid, bound: Bound) -> list[Polygon]:
    """A zone for each detail of the top or the underside that fits the bound. A smooth relief has none."""
    return finish(details_steps(solid, bound))


def details_steps(solid: Solid, bound: Bound) -> Steps[list[Polygon]]:
    """`details` in short steps."""
    mesh, room, hairline = solid.surface, bound.scaled(_LARGEST), GAP * solid.size
    found: list[tuple[Polygon, bool]] = []
    for side, sign in enumerate((1, -1)):
        features = yield from _small_features(solid, sign * mesh.normals[:, 2] > WALL * mesh.areas, room)
        for done, feature in enumerate(features):
            # A hair's breadth joins a letter's top to its counter across a wall that leans a little.
            grown = shadow(mesh, feature.triangles).buffer(hairline, join_style="mitre", mitre_limit=2)
            found += [(part, feature.is_ground) for part in polygons(grown)]
            yield (side + done / len(features)) / 2
    zones = _gathered(found, room)
    shapely.prepare(solid.footprint)
    # A zone that no material adjoins is an island, which stays whole anyway.
    zones = [zone for zone in zones if solid.footprint.intersects(zone.exterior)]
    return _with_rims([shapely.simplify(zone, hairline / 2) for zone in zones], _RIM * bound.span, bound)


def material_areas(solid: Solid) -> list[BaseGeometry]:
    """Where each material lies, seen from above, whether it shows there or not."""
    if solid.bodies and not solid.is_painted:
        return [silhouette(body, WELD * solid.size) for body in solid.bodies.values()]
    areas = []
    for own in solid.surface.split(solid.appearance.material_of[solid.surface.tags]):
        is_wall = np.abs(own.normals[:, 2]) <= WALL * own.areas
        walls = shapely.linestrings(own.vertices[own.triangles[is_wall], :2])
        areas.append(shapely.GeometryCollection([shadow(own, ~is_wall), *walls]))
    return areas


def _small_features(solid: Solid, facing: Flags, room: Bound) -> Steps[list[_Feature]]:
    """What is left of one side without its large level faces, and without large slopes such as a relief."""
    mesh = solid.surface
    low, high = mesh.heights
    level = (
        facing & (high - low <= WELD * solid.size) & (np.abs(mesh.normals[:, 2]) > (1 - WALL**2) * mesh.areas)
    )
    rest = facing.copy()
    for face in _connected(solid, level):
        rest[face] = _may_fit(mesh, face, room)
    yield 0.0
    heights, index = np.unique(low[level], return_inverse=True)
    ground = heights[np.bincount(index, mesh.areas[level]).argmax()] if level.any() else np.nan
    small = [group for group in _connected(solid, rest) if _may_fit(mesh, group, room)]
    small = sorted(small, key=lambda group: -mesh.areas[group].sum())[:_MOST_FEATURES]
    return [_Feature(group, bool(level[group].all() and low[group[0]] == ground)) for group in small]


def _connected(solid: Solid, chosen: Flags) -> list[Indices]:
    """The chosen triangles in groups that share vertices and a material."""
    mesh, found = solid.surface, []
    numbers = np.flatnonzero(chosen)
    for group in groups(solid.appearance.material_of[mesh.tags[numbers]]):
        labels = connected_labels(mesh.triangles[numbers[group]], len(mesh.vertices))
        found += [numbers[group[part]] for part in groups(labels)]
    return found


def _may_fit(mesh: TriMesh, triangles: Indices, room: Bound) -> bool:
    used = mesh.triangles[triangles].ravel()
    extent = max(np.ptp(mesh.vertices[:, axis][used]) for axis in (0, 1))
    if extent > 2 * room.reach:
        return False
    if np.hypot(extent, extent) < min(room.cell):
        return True
    return room.fits(shapely.convex_hull(shapely.linestrings(mesh.vertices[used, :2])))


def _gathered(found: list[tuple[Polygon, bool]], room: Bound) -> list[Polygon]:
    """Features that touch are one detail. Where that is too large, each stands alone, less the ground."""
    shapes = np.array([shape for shape, _ in found], dtype=object)
    touching = shapely.STRtree(shapes).query(shapes, predicate="intersects")
    zones = []
    for group in groups(components(len(shapes), *touching)):
        whole = polygons(shapely.union_all(shapes[group]))
        if all(room.fits(part) for part in whole):
            zones += whole
            continue
        raised = shapes[[index for index in group if not found[index][1]]]
        zones += [part for part in polygons(shapely.union_all(raised)) if room.fits(part)]
    return zones


def _with_rims(zones: list[Polygon], rim: float, bound: Bound) -> list[Polygon]:
    """Each zone grown by the rim, or by less where a seam must still pass between it and the next."""
    if not zones:
        return []
    every = np.array(zones, dtype=object)
    widths = np.full(len(zones), rim)
    (own, _), apart = shapely.STRtree(every).query_nearest(every, exclusive=True, return_distance=True)
    np.minimum.at(widths, own, apart / 4)
    grown = shapely.buffer(every, widths, join_style="mitre", mitre_limit=1.5)
    return [wide if bound.fits(wide) else zone for wide, zone in zip(grown, zones, strict=True)]
