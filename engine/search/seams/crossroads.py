"""Decides which two of four pieces touch, where they meet within a few cells.

Atoms are too coarse to tell, and the polish only moves nodes. A junction needs a place in all three of its
containers, which a tight cover may have for one of the two ways only.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...geometry.gauge import PlacedGauge
from .network import Chain, Network

_CLOSE = 3  # in cells: two junctions that are no farther apart are one crossroads
_APART = 0.05  # in cells: how far each new junction lies from the middle
_GRID = (np.linspace(-1, 1, 9) + 1j * np.linspace(-1, 1, 9)[:, None]).ravel()
_ZOOMS = 2 / 2.5 ** np.arange(6)  # in cells: the reach of that grid, in the search for a junction's place


class _Arm(NamedTuple):
    """A seam as it leaves a junction, which is its node number `end`: 0 or -1."""

    seam: Chain
    end: int
    left: int
    right: int


def rejoin(network: Network, frames: Sequence[PlacedGauge], cell: float) -> None:
    """Make each crossroads two junctions, in the way that the pieces' containers allow."""
    for node in range(len(network.ring), len(network.points)):
        if len(arms := _arms(network, node)) == 4:
            _rejoin(network, arms, None, frames, cell)
    for seam in list(network.seams):
        first, last = seam.nodes[0], seam.nodes[-1]
        if len(seam.nodes) == 2 and abs(network.points[first] - network.points[last]) < _CLOSE * cell:
            arms = [arm for node in (first, last) for arm in _arms(network, node) if arm.seam is not seam]
            if len(arms) == 4 and min(first, last) >= len(network.ring):
                _rejoin(network, arms, seam, frames, cell)


def _arms(network: Network, node: int) -> list[_Arm]:
    leaving = [_Arm(seam, 0, seam.left, seam.right) for seam in network.seams if seam.nodes[0] == node]
    return leaving + [
        _Arm(seam, -1, seam.right, seam.left) for seam in network.seams if seam.nodes[-1] == node
    ]


def _rejoin(
    network: Network, arms: list[_Arm], link: Chain | None, frames: Sequence[PlacedGauge], cell: float
) -> None:
    """`link` is the seam between the two junctions, if there are two already."""
    following = {arm.right: arm for arm in arms}
    if len(following) < 4 or following.keys() != {arm.left for arm in arms}:  # a piece comes here twice
        return
    arms = arms[:1]
    while len(arms) < 4:  # counterclockwise
        arms.append(following[arms[-1].left])
    middle = complex(network.points[[arm.seam.nodes[arm.end] for arm in arms]].mean())
    # By arm, the fill at a junction of that arm and the one before it.
    fills = [
        _least_fill([frames[arms[index - back].left] for back in range(3)], middle, cell)
        for index in range(4)
    ]
    ways = [max(fills[0], fills[2]), max(fills[1], fills[3])]
    if link is not None:
        if ways[int(arms[0].left not in (link.left, link.right))] <= max(min(ways), 1):
            return
        network.seams.remove(link)
    way, count = int(np.argmin(ways)), len(network.points)
    for node, pair in enumerate([(arms[way - 1], arms[way]), (arms[way + 1], arms[way + 2])], count):
        out = np.array([network.points[arm.seam.nodes[-2 if arm.end else 1]] - middle for arm in pair])
        between = np.angle(out[0]) + np.angle(out[1] / out[0]) % (2 * np.pi) / 2
        network.points = np.append(network.points, middle + _APART * cell * np.exp(1j * between))
        for arm in pair:
            arm.seam.nodes[arm.end] = node
    network.seams.append(Chain([count, count + 1], arms[way - 1].right, arms[way].left))


def _least_fill(frames: list[PlacedGauge], near: complex, cell: float) -> float:
    """How far out the point lies that is deepest in all of some containers."""
    for zoom in _ZOOMS:
        points = near + zoom * cell * _GRID
        fills = np.max([frame.out(points) for frame in frames], axis=0)
        near = points[fills.argmin()]
    return float(fills.min())
