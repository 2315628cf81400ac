"""Which atoms a candidate has to hold in order to hold a zone."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
import shapely

from ...geometry.parts import Flags, Floats, Geometries, Indices, as_pairs

if TYPE_CHECKING:
    from .atoms import Atoms


class ZoneAtoms:
    """Zones need atoms, and close zones may need the same ones. An atom is a member of one zone at most.

    A candidate covers the members of a zone only if it holds all that the zone needs.
    """

    def __init__(self, count: int, zone: Indices, atom: Indices) -> None:
        """`zone[i]` needs `atom[i]`, of `count` atoms."""
        zone, self.needed = np.divmod(np.unique(zone * count + atom), count)
        """Zone after zone."""
        _, self.starts, self.needing, sizes = np.unique(
            zone, return_index=True, return_inverse=True, return_counts=True
        )
        self.zone_of = np.full(count, len(self.starts))
        """By atom, the zone that it is a member of. Free atoms have the number after the last zone's."""
        smallest_last = np.argsort(-sizes[self.needing], kind="stable")
        self.zone_of[self.needed[smallest_last]] = self.needing[smallest_last]
        self.members = np.flatnonzero(self.zone_of < len(self))

    def __len__(self) -> int:
        return len(self.starts)

    def sums(self, values: Floats) -> Floats:
        """By zone, the sum over its members of some values by atom."""
        return np.bincount(self.zone_of[self.members], values[self.members], len(self)).astype(float)

    def covered(self, held: Indices) -> Indices:
        """Those of the held atoms that are free, or members of a zone that is held whole."""
        flags: Flags = np.zeros(len(self.zone_of), dtype=bool)
        flags[held] = True
        whole = np.append(np.logical_and.reduceat(flags[self.needed], self.starts), True)
        return held[whole[self.zone_of[held]]]

    def level(self, table: Floats | Indices, most: float = np.inf) -> None:
        """In each row of a table (rows, atoms), give all members of a zone the greatest of their values.

        A zone is left out if no row would then have less than `most` for it.
        """
        for zone in self._groups():
            if (greatest := table[:, zone].max(axis=1, keepdims=True)).min() < most:
                table[:, zone] = greatest

    def average(self, table: Floats | Indices) -> None:
        """In each row of a table (rows, atoms), give all members of a zone the mean of their values."""
        for zone in self._groups():
            table[:, zone] = table[:, zone].mean(axis=1, keepdims=True)

    def _groups(self) -> list[Indices]:
        """The members of each zone that has any."""
        members = self.members[np.argsort(self.zone_of[self.members], kind="stable")]
        return np.split(members, np.flatnonzero(np.diff(self.zone_of[members])) + 1)


def zone_atoms(atoms: Atoms, touched: Geometries, around: Geometries) -> ZoneAtoms | None:
    """Each area of `touched` needs all atoms that it meets, and each of `around` those centred in it."""
    ends = atoms.points[atoms.border_ends]
    near = np.flatnonzero(_near(atoms, touched)[atoms.borders[:, 0]])
    zone, border = shapely.STRtree(shapely.linestrings(as_pairs(ends[near]))).query(touched, "intersects")
    some = np.flatnonzero(_near(atoms, around))
    other, atom = shapely.STRtree(shapely.points(as_pairs(atoms.centres[some]))).query(around, "intersects")
    zones = np.concatenate([np.repeat(zone, 2), other + len(touched)])
    needed = np.concatenate([atoms.borders[near[border]].ravel(), some[atom]])
    return ZoneAtoms(len(atoms), zones, needed) if len(zones) else None


def _near(atoms: Atoms, areas: Geometries) -> Flags:
    """The atoms within a cell of an area's bounding box."""
    boxes = shapely.bounds(areas[~shapely.is_empty(areas)]).reshape(-1, 2, 2)
    cells = np.floor((boxes - (atoms.origin.real, atoms.origin.imag)) / atoms.cell).astype(int)
    near = np.zeros((atoms.column.max() + 1, atoms.row.max() + 1), dtype=bool)
    for (left, bottom), (right, top) in np.maximum(cells + np.array([[-1], [2]]), 0).tolist():
        near[left:right, bottom:top] = True
    return np.asarray(near[atoms.column, atoms.row])
