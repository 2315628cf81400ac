"""The places that a node of the seam network may go to."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...geometry.parts import Floats, Indices, Points
from .network import Network

_DISTANCES = np.array([0.02, 0.07, 0.2, 0.5, 1.2, 3.0])  # in steps
_AROUND = (
    _DISTANCES[:, None] * np.exp(2j * np.pi * (np.arange(48).reshape(6, 8) + np.arange(6)[:, None] * 0.4) / 8)
).ravel()
_ALONG = np.concatenate([_DISTANCES, [0.8, 2, 4.5, 6]])


@dataclass(frozen=True, eq=False)
class Move:
    """A node's choices."""

    node: int
    places: Points
    stay: int
    """The place where it is."""
    anchors: Indices
    """The other node of each of its segments."""
    sides: Indices
    """For each segment, the pieces on its left and right as it leaves the node."""
    slides: Floats | None = None
    """For an end, the rising distances along the ring to the places. All corners between are places."""

    @property
    def pieces(self) -> list[int]:
        return sorted(set(self.sides.ravel().tolist()))


def move_of(network: Network, segments: Indices, node: int, step: float, rng: np.random.Generator) -> Move:
    own = np.concatenate(
        [segments[segments[:, 0] == node], segments[segments[:, 1] == node][:, [1, 0, 3, 2]]]
    )
    if node >= len(network.ring):
        places = network.points[node] + np.append(0, _AROUND * step * np.exp(2j * np.pi * rng.random()))
        return Move(node, places, 0, own[:, 1], own[:, 2:])
    ring, along, outline = int(network.ring[node]), float(network.along[node]), network.outline
    # An end stops short of the next ones, so that each piece keeps its stretch of the outline.
    gaps = (np.delete(network.along, node)[np.delete(network.ring, node) == ring] - along) % outline.along[
        ring
    ][-1]
    length = outline.along[ring][-1]
    forward, backward = 0.8 * gaps.min(initial=length / 2), 0.8 * (length - gaps.max(initial=length / 2))
    tried = _ALONG * step * rng.uniform(0.7, 1.3)
    slides = np.concatenate([-tried[tried < backward], [0], tried[tried < forward]])
    corners = outline.corners_between(ring, along + slides.min(), along + slides.max()) - along
    slides = np.union1d(slides, corners)
    stay = int(slides.searchsorted(0))
    places = outline.at(ring, along + slides)
    places[stay] = network.points[node]
    return Move(node, places, stay, own[:, 1], own[:, 2:], slides)
