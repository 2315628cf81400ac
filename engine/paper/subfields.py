"""Section 4.2: non-trivial fields are cut into subfields, which are assigned to fragments."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator

import numpy as np
import shapely
from shapely import LineString, Polygon

from ..basics.steps import Steps
from ..geometry.parts import Floats, Indices, as_complex, edges
from ..geometry.shortest_paths import shortest_path_tree
from ..geometry.triangulation import triangulate
from .fragments import Stretch
from .overlay import faces, lobes

_ON_THE_GRID = -1


def interior_pieces(
    fields: list[Polygon], fragments: list[Stretch], tolerance: float
) -> Steps[list[list[Polygon]]]:
    """The lobes of each piece: a trivial field, or all subfields that are assigned to one fragment."""
    pieces: list[list[Polygon]] = []
    assigned: dict[int, list[Polygon]] = defaultdict(list)
    for done, (field, corners, along) in enumerate(_outlines(fields, fragments, tolerance)):
        if all(fragments[index].trivial for index in along[along != _ON_THE_GRID]):
            pieces.append([field])
            continue
        for fragment, subfield in subfields(field, corners, _next_fragments(along), tolerance):
            assigned[fragment].append(subfield)
        yield done / len(fields) / 2
    for done, parts in enumerate(assigned.values()):
        pieces.append(lobes(parts))
        yield (1 + done / len(assigned)) / 2
    return pieces


def subfields(
    field: Polygon, corners: Floats, owners: Indices, tolerance: float
) -> list[tuple[int, Polygon]]:
    """Cut a field along shortest paths to a point p inside it. `owners` has a fragment for each edge.

    A cut between two subfields of the same fragment would be joined again, so it is not made.
    """
    cuts = np.flatnonzero(owners != np.roll(owners, 1))
    if not len(cuts):
        return [(int(owners[0]), field)]
    centre = shapely.get_coordinates(field.centroid)[0]
    if _sees_all(centre, corners, tolerance):
        twice, ends = np.concatenate([corners, corners]), np.append(cuts[1:], cuts[0] + len(corners))
        return [
            (int(owners[start]), shapely.polygons(np.vstack([centre, twice[start : end + 1]])))
            for start, end in zip(cuts, ends, strict=True)
        ]
    parts = faces([field.exterior, *_paths_from_inside(field, corners[cuts])], tolerance)
    middles = shapely.points((corners + np.roll(corners, -1, axis=0)) / 2)
    return [(int(owners[shapely.distance(part, middles).argmin()]), part) for part in parts]


def _outlines(
    fields: list[Polygon], fragments: list[Stretch], tolerance: float
) -> Iterator[tuple[Polygon, Floats, Indices]]:
    """Each field, its corners in counterclockwise order, and the fragment that each edge lies on."""
    if not fields:
        return
    starts, ends, field = edges(shapely.orient_polygons(fields))
    lines = shapely.STRtree([shapely.linestrings(fragment.points) for fragment in fragments])
    edge, fragment = lines.query_nearest(
        shapely.points((starts + ends) / 2), 2 * tolerance, all_matches=False
    )
    along = np.full(len(starts), _ON_THE_GRID)
    along[edge] = fragment
    splits = np.flatnonzero(np.diff(field)) + 1
    yield from zip(fields, np.split(starts, splits), np.split(along, splits), strict=True)


def _next_fragments(along: Indices) -> Indices:
    """An edge on a fragment keeps it. An edge on the grid gets the next one, counterclockwise."""
    known = np.flatnonzero(along != _ON_THE_GRID)
    return np.asarray(along[known[np.searchsorted(known, np.arange(len(along))) % len(known)]])


def _sees_all(centre: Floats, corners: Floats, tolerance: float) -> bool:
    """Whether every shortest path from the centre is a straight line that touches nothing."""
    rays = as_complex(corners - centre)
    steps = np.roll(rays, -1) - rays
    return bool(((rays.conj() * steps).imag > tolerance * np.abs(steps)).all())


def _paths_from_inside(field: Polygon, targets: Floats) -> list[LineString]:
    mesh = triangulate(field)
    largest = int(mesh.areas.argmax())
    tree = shortest_path_tree(mesh, mesh.points[mesh.triangles[largest]].mean(axis=0), largest)
    corners = (int(np.abs(mesh.points - target).sum(axis=1).argmin()) for target in targets)
    return [shapely.linestrings(tree.path(corner)) for corner in corners]
