"""Cuts a polygon of very many holes. Only the few that a cut touches take part in the overlay."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import shapely
from shapely import Polygon

from .parts import Flags, Geometries, polygons, split


class Sieve:
    """A polygon as some of its holes, which touch no other ring, and `filled`, the polygon without them."""

    def __init__(self, shape: Polygon, width: float) -> None:
        """Holes that are at most `width` wide and high are set aside."""
        shell, rings = shape.exterior, shapely.get_rings(shape)[1:]
        aside = np.ptp(shapely.bounds(rings).reshape(-1, 2, 2), axis=1).max(axis=1) <= width
        first, second = shapely.STRtree(rings).query(rings)
        near = rings[first[first < second]], rings[second[first < second]]
        touching = np.array([first, second])[:, first < second][:, shapely.intersects(*near)]
        shapely.prepare(shell)
        aside &= ~shapely.intersects(shell, rings)
        aside[touching] = False
        self.holes: Geometries = rings[aside]
        self.filled = Polygon(shell, rings[~aside])
        self._tree = shapely.STRtree(shapely.polygons(self.holes))
        self._starts = shapely.STRtree(shapely.get_point(self.holes, 0))

    def split(self, lines: Geometries) -> list[Polygon]:
        """The faces that the lines cut the whole polygon into, as by `split`."""
        touched = self._touched(lines)
        shape = Polygon(self.filled.exterior, [*self.filled.interiors, *self.holes[touched]])
        return self._holed(split(shape, lines[shapely.intersects(self.filled, lines)]), ~touched)

    def punched(self, faces: Sequence[Polygon]) -> list[Polygon]:
        """What is left of some faces of `filled` without the holes. Neighbours still share their corners."""
        rings = shapely.get_rings(faces)
        touched = self._touched(rings)
        network = shapely.union_all(np.concatenate([rings, self.holes[touched]]))
        parts = np.array(polygons(shapely.polygonize([network])), dtype=object)
        points, kept = shapely.point_on_surface(parts), np.zeros(len(parts), dtype=bool)
        kept[shapely.STRtree(points).query(faces, "intersects")[1]] = True
        kept[shapely.STRtree(points).query(shapely.polygons(self.holes[touched]), "intersects")[1]] = False
        return self._holed(list(parts[kept]), ~touched)

    def _touched(self, lines: Geometries) -> Flags:
        """By hole, whether a line meets it or lies in it."""
        return np.bincount(self._tree.query(lines, "intersects")[1], minlength=len(self.holes)) > 0

    def _holed(self, faces: list[Polygon], missing: Flags) -> list[Polygon]:
        """The faces with those of the `missing` holes that lie in them. None of those touches an edge."""
        face, hole = self._starts.query(faces, "intersects")
        face, hole = face[missing[hole]], hole[missing[hole]]
        rings, owner = shapely.get_rings(faces, return_index=True)
        rings, owner = np.concatenate([rings, self.holes[hole]]), np.concatenate([owner, face])
        order = np.argsort(owner, kind="stable")
        return list(shapely.polygons(rings[order], indices=owner[order]))
