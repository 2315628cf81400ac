"""What it costs a seam to meet the outline or another seam at a sharp angle, which leaves a needle."""

from __future__ import annotations

import numpy as np

from ...geometry.parts import Floats, Indices, Points
from .moves import Move
from .network import Network

# A wedge costs nothing down to the first angle, and at the second as much as passing close to the outline.
_BLUNT, _SHARP = np.cos(np.radians([65, 45]))


def wedge_costs(network: Network, segments: Indices, move: Move, reach: float) -> Floats:
    """By place, the cost of the angles at both ends of a node's segments.

    `segments` are all others. The outline counts with the direction that it takes over the length `reach`.
    """
    ways = _unit(network.points[move.anchors] - move.places[:, None])  # (places, anchors)
    if move.slides is None:
        cosines = [(ways[:, 1:] * ways[:, :-1].conj()).real]
        if len(move.anchors) > 2:
            cosines.append((ways[:, 2:] * ways[:, :-2].conj()).real)
    else:
        along = network.along[move.node] + move.slides[:, None] + (-reach, reach)
        shores = network.contour.at(int(network.ring[move.node]), along) - move.places[:, None]
        cosines = [(ways * _unit(shores).conj()).real]
    for anchor in move.anchors.tolist():
        cosines.append(_cosines_at(network, segments, anchor, move.places, reach))
    return _costs(np.concatenate(cosines, axis=1))


def wedge_at(network: Network, segments: Indices, node: int, places: Points, reach: float) -> Floats:
    """By place, the cost of the angles that a new segment from there makes at a node."""
    return _costs(_cosines_at(network, segments, node, places, reach))


def _cosines_at(network: Network, segments: Indices, node: int, places: Points, reach: float) -> Floats:
    """As (places, others), where the others are the node's segments or the outline on its two sides."""
    if node < len(network.ring):
        others = network.contour.at(int(network.ring[node]), network.along[node] + np.array([-reach, reach]))
    else:
        others = network.points[segments[:, 1::-1][segments[:, :2] == node]]
    point = network.points[node]
    return np.asarray(_unit((places - point)[:, None] * (others - point).conj()).real)


def _costs(cosines: Floats) -> Floats:
    return np.asarray(((np.maximum(cosines - _BLUNT, 0) / (_SHARP - _BLUNT)) ** 2).sum(axis=1))


def _unit(steps: Points) -> Points:
    return np.asarray(steps / np.maximum(np.abs(steps), np.finfo(float).tiny))
