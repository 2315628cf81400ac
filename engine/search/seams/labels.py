"""Gives each atom to one of the overlapping candidates, so that every piece is connected and stout."""

from __future__ import annotations

import numpy as np

from ...geometry.graph import components
from ...geometry.parts import Flags, Floats, Indices
from ..model.atoms import Atoms

_BRIDGINGS = 5
_MARGIN_ROUNDING = 0.2  # in cells: half the minimum width is rounded up sooner than down
_SOLE_WORTH = 100.0  # of an atom that only one candidate holds, over that of any other
_BRIDGE_DISCOUNT = 2  # off the cost of a bridge's atoms: more than any two finite costs differ


def labelled(atoms: Atoms, cost: Floats, min_width: float) -> tuple[Indices, Indices]:
    """Each atom's piece and each piece's candidate. A candidate's row of `cost` is infinite outside it.

    An atom goes to the candidate in which it costs least. A part that this cuts off, or leaves on
    a thin neck, goes to its neighbours. If they cannot take it, it gets a bridge.
    """
    cost, cell = cost.copy(), min(atoms.cell)
    if atoms.zones is not None:
        atoms.zones.average(cost)
    margin = round(min_width / 2 / cell + _MARGIN_ROUNDING)
    lobe = max((2 * min_width / cell) ** 2 / 2, 1)
    worth = np.where(np.isfinite(cost).sum(axis=0) == 1, _SOLE_WORTH, 1.0)
    tries = []
    for attempt in range(_BRIDGINGS):
        cheapest = cost.argmin(axis=0)
        part = _parts(atoms, cheapest, margin)
        grown = _grown(atoms, np.where(_main(part, cheapest, worth), cheapest, -1), cost)
        label = np.where(grown < 0, cheapest, grown)
        part = _parts(atoms, label, margin)
        main = _main(part, label, worth)
        stray = (grown < 0) | (~main & (part >= 0) & (np.bincount(part + 1)[part + 1] >= lobe))
        names, pieces = np.unique(_parts(atoms, label, 0), return_inverse=True)
        tries.append(((len(names), len(np.unique(label[stray]))), (pieces, label[names])))
        if not stray.any():
            break
        for piece in np.unique(label[stray]):
            mine = label == piece
            bridge = _bridge(atoms, np.isfinite(cost[piece]), main & mine, stray & mine, 2 * margin + 1)
            cost[piece, bridge] -= _BRIDGE_DISCOUNT * (attempt + 1)
    return min(tries, key=lambda pair: pair[0])[1]


def _parts(atoms: Atoms, label: Indices, margin: int) -> Indices:
    """Names for the connected parts that are left when `margin` atoms go from each side of each seam."""
    first, second = atoms.borders.T
    seam = label[first] != label[second]
    gone = np.zeros(len(atoms), dtype=bool)
    if margin:
        gone[_widened(atoms, atoms.borders[seam].ravel(), margin - 1)] = True
        gone &= (np.bincount(label, ~gone) > 0)[label]  # a piece that is all margin stays
    whole = ~(seam | gone[first] | gone[second])
    return np.where(gone, -1, components(len(atoms), first[whole], second[whole]))


def _main(part: Indices, label: Indices, worth: Floats) -> Flags:
    """The part of each piece that is worth most."""
    names = np.flatnonzero(part == np.arange(len(part)))
    names = names[np.argsort(np.bincount(part + 1, worth)[names + 1], kind="stable")]
    chosen = np.full(label.max() + 1, -2)
    chosen[label[names]] = names
    return np.asarray(part == chosen[label])


def _grown(atoms: Atoms, label: Indices, cost: Floats) -> Indices:
    """The pieces spread over the free atoms of their candidates. Atoms that none reaches stay -1."""
    free = np.flatnonzero(label < 0)
    while len(free):
        beside = label[atoms.neighbours[free]]
        costs = np.where(beside < 0, np.inf, cost[beside, free[:, None]])
        taken = np.isfinite(costs).any(axis=1)
        if not taken.any():
            break
        label[free[taken]] = beside[taken, costs[taken].argmin(axis=1)]
        free = free[~taken]
    return label


def _bridge(atoms: Atoms, allowed: Flags, main: Flags, stray: Flags, half_width: int) -> Indices:
    """The stray atoms, and wide paths over allowed ones from the main part to them."""
    before = np.full(len(atoms), -1)
    unseen, front = allowed & ~main, np.flatnonzero(main)
    while len(front) and (unseen & stray).any():
        beside = atoms.neighbours[front]
        rows, places = np.nonzero(unseen[beside])
        before[beside[rows, places]] = front[rows]
        front = np.unique(beside[rows, places])
        unseen[front] = False
    path = [np.flatnonzero(stray)]
    while len(step := np.unique(before[path[-1]])) and len(step := step[step >= 0]):
        path.append(step[~stray[step]])
    return _widened(atoms, np.concatenate(path), half_width)


def _widened(atoms: Atoms, some: Indices, layers: int) -> Indices:
    for _ in range(layers):
        some = np.union1d(some, atoms.neighbours[some])
    return some
