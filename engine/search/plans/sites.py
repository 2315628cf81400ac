"""Shares the atoms among sites so that no share has a long perimeter.

An atom goes to the site from which its distance, plus that site's handicap, is least. Such shares
are connected. One site at a time moves, to lower the sum of a high power of the perimeters.
"""

from __future__ import annotations

import numpy as np
import shapely

from ...geometry.parts import Floats, Indices
from ..model.atoms import Atoms
from ..model.distances import FAR

_BATCH = 16
_POWER = 8
_LEAST_STRAIGHTENED = 0.72  # of a staircase's length: no line through it is shorter
_LONGEST_MOVE = 0.2  # of `FAR`
_STAYING = 0.25  # the share of tries that change only a site's handicap
_DROP_NOISE = 0.85  # fills are scaled at random down to this, so that not always the same site goes


class Sites:
    """The sites, and the fill of each one's share."""

    def __init__(self, atoms: Atoms, table: Indices, limit: float, rng: np.random.Generator) -> None:
        self.atoms, self.table, self.rng = atoms, table, rng
        self.centres, self.handicaps = np.zeros((2, 0), dtype=int)
        self.fills: Floats = np.zeros(0)
        borders = np.diff(atoms.points[atoms.border_ends]).ravel() / limit
        self.borders = borders.real, borders.imag, np.abs(borders)
        self.left, self.right = atoms.borders.T.copy()
        lengths = _outline_lengths(atoms) / limit
        self.coast = np.flatnonzero(lengths)
        self.coast_lengths = np.repeat(lengths[self.coast], _BATCH)
        self.shortest_move = min(atoms.cell) / limit * FAR

    @property
    def strain(self) -> float:
        """A mean of the fills in which the fullest count most."""
        return float(np.mean(self.fills**_POWER) ** (1 / _POWER))

    def fields(self) -> Indices:
        """By site and atom, the distance with the handicap."""
        return np.asarray(self.table[self.centres] + self.handicaps[:, None].astype(np.int16))

    def place(self, centres: Indices, handicaps: Indices) -> None:
        self.centres, self.handicaps = centres.copy(), handicaps.copy()
        self._choose(0, centres[[0] * _BATCH], handicaps[[0] * _BATCH])

    def drop(self) -> None:
        """Remove a site whose share is small."""
        site = (self.fills * self.rng.uniform(_DROP_NOISE, 1, len(self.fills))).argmin()
        self.place(np.delete(self.centres, site), np.delete(self.handicaps, site))

    def add(self) -> None:
        """Put a new site in the fullest share."""
        fullest = self.fills.argmax()
        share = np.flatnonzero(self.fields().argmin(axis=0) == fullest)
        self.centres, self.handicaps = np.append(self.centres, 0), np.append(self.handicaps, 0)
        centres = share[self.rng.integers(len(share), size=_BATCH)]
        self._choose(len(self.centres) - 1, centres, self.handicaps[[fullest] * _BATCH])

    def step(self, site: int) -> None:
        """Try the site at nearby atoms and with other handicaps."""
        centre, rng = self.centres[site], self.rng
        reach = self.shortest_move * (_LONGEST_MOVE * FAR / self.shortest_move) ** rng.random()
        near = np.flatnonzero(self.table[centre] <= reach + 2 * self.shortest_move)
        centres = np.where(rng.random(_BATCH) < _STAYING, centre, near[rng.integers(len(near), size=_BATCH)])
        handicaps = (
            (self.handicaps[site] + rng.normal(size=_BATCH) * reach / 2).clip(-FAR / 2, FAR / 2).astype(int)
        )
        centres[-1], handicaps[-1] = centre, self.handicaps[site]
        self._choose(site, centres, handicaps)

    def _choose(self, site: int, centres: Indices, handicaps: Indices) -> None:
        fields = self.fields()
        fields[site] = 2 * FAR
        offers = self.table[centres].T + handicaps.astype(np.int16)
        others = fields.argmin(axis=0).astype(np.int16)[:, None]
        fills = self._fills(
            np.ascontiguousarray(np.where(offers < fields.min(axis=0)[:, None], site, others))
        )
        best = (fills**_POWER).sum(axis=1).argmin()
        self.centres[site], self.handicaps[site], self.fills = centres[best], handicaps[best], fills[best]

    def _fills(self, labels: Indices) -> Floats:
        """The fills (choices, sites) for some labels (atoms, choices).

        A seam is as long as the sum of its borders, taken as vectors.
        """
        count, choices = len(self.centres), np.arange(_BATCH)
        left, right = labels.take(self.left, axis=0).ravel(), labels.take(self.right, axis=0).ravel()
        cut = np.flatnonzero(left != right)
        border, choice = np.divmod(cut, _BATCH)
        keys = (choice * count + left[cut]) * count + right[cut]
        x, y, stairs = (
            np.bincount(keys, part[border], _BATCH * count**2).reshape(-1, count, count)
            for part in self.borders
        )
        x, y, stairs = x - x.swapaxes(1, 2), y - y.swapaxes(1, 2), stairs + stairs.swapaxes(1, 2)
        seams = np.maximum(np.sqrt(x * x + y * y), _LEAST_STRAIGHTENED * stairs).sum(axis=2)
        owners = (labels[self.coast] + choices * count).ravel()
        return np.asarray(seams + np.bincount(owners, self.coast_lengths, _BATCH * count).reshape(-1, count))


def _outline_lengths(atoms: Atoms) -> Floats:
    """How much of the outline each atom has. A hole that no grid line meets goes to the nearest atom."""
    contour, lengths = atoms.contour, np.zeros(len(atoms))
    loose = [(complex(*shapely.get_coordinates(hole)[0]), hole.length) for hole in contour.small_holes]
    for ring, along in enumerate(contour.along):
        if len(own := np.flatnonzero(atoms.ring == ring)):
            arcs = np.diff(atoms.along[own], append=atoms.along[own[0]] + along[-1])
            np.add.at(lengths, atoms.beyond[own], arcs)
        else:
            loose.append((contour.rings[ring][0], along[-1]))
    for point, length in loose:
        lengths[np.abs(atoms.centres - point).argmin()] += length
    return lengths
