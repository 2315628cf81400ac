"""The places that a node of the seam network may go to."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...geometry.parts import Floats, Indices, Points
from .network import Network

_DISTANCES = np.array([0.02, 0.07, 0.2, 0.5, 1.2, 3.0])  # in steps
_DIRECTIONS, _STAGGER = 8, 0.4  # at each distance, turned by this share of the angle between two
_TURNS = (np.arange(_DIRECTIONS) + _STAGGER * np.arange(len(_DISTANCES))[:, None]) / _DIRECTIONS
_AROUND = (_DISTANCES[:, None] * np.exp(2j * np.pi * _TURNS)).ravel()
_ALONG = np.concatenate([_DISTANCES, [0.8, 2, 4.5, 6]])
_FARTHEST_FOOT = 10  # in steps
_JITTER = 0.7, 1.3  # the range of a factor on `_ALONG`, so that each sweep tries other places
_TOWARDS_NEXT = 0.8  # of the way to the next end, at most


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
    """Places around a node, or along its ring if it is an end. `segments` are the network's."""
    own = np.concatenate(
        [segments[segments[:, 0] == node], segments[segments[:, 1] == node][:, [1, 0, 3, 2]]]
    )
    if node >= len(network.ring):
        places = network.points[node] + np.append(0, _AROUND * step * np.exp(2j * np.pi * rng.random()))
        return Move(node, places, 0, own[:, 1], own[:, 2:])
    ring, along, contour = int(network.ring[node]), float(network.along[node]), network.contour
    # An end stops short of the next ones, so that each piece keeps its stretch of the outline.
    gaps = (np.delete(network.along, node)[np.delete(network.ring, node) == ring] - along) % contour.along[
        ring
    ][-1]
    length = contour.along[ring][-1]
    forward, backward = (
        _TOWARDS_NEXT * gaps.min(initial=length / 2),
        _TOWARDS_NEXT * (length - gaps.max(initial=length / 2)),
    )
    tried = _ALONG * step * rng.uniform(*_JITTER)
    slides = np.concatenate([-tried[tried < backward], [0], tried[tried < forward]])
    # One more place is where the seam would meet the outline squarely, if that runs straight on.
    here, ahead = contour.at(ring, along + np.array([0, tried[0]]))
    foot = float(((network.points[own[0, 1]] - here) * np.conj(ahead - here)).real / tried[0])
    if tried[0] < abs(foot) < min(forward if foot > 0 else backward, _FARTHEST_FOOT * step):
        slides = np.append(slides, foot)
    corners = contour.corners_between(ring, along + slides.min(), along + slides.max()) - along
    slides = np.union1d(slides, corners)
    stay = int(slides.searchsorted(0))
    places = contour.at(ring, along + slides)
    places[stay] = network.points[node]
    return Move(node, places, stay, own[:, 1], own[:, 2:], slides)
