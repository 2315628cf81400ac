"""The places that a node of the seam network may go to."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...geometry.parts import Floats, Indices, Points
from .levels import NEARLY, slant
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
    """The places that one node may go to, and the segments that meet there."""

    node: int
    places: Points
    stay: int
    """The index of the place where the node is now."""
    anchors: Indices
    """The other node of each of its segments."""
    sides: Indices
    """For each segment, the pieces on its left and right as it leaves the node."""
    slides: Floats | None = None
    """For an end, the rising distances along the ring to the places. All corners between are places."""

    @property
    def pieces(self) -> list[int]:
        return sorted(set(self.sides.ravel().tolist()))


def move_of(
    network: Network, segments: Indices, node: int, step: float, rng: np.random.Generator, levels: bool
) -> Move:
    """Places around a node, or along its ring if it is an end. `segments` are the network's.

    With `levels`, the places at which a nearly level or upright segment is exactly so are among them.
    """
    own = np.concatenate(
        [segments[segments[:, 0] == node], segments[segments[:, 1] == node][:, [1, 0, 3, 2]]]
    )
    point, anchors = network.points[node], network.points[own[:, 1]]
    aims = anchors[slant(anchors - point) < NEARLY * levels]
    upright = np.abs((aims - point).real) < np.abs((aims - point).imag)
    if node >= len(network.ring):
        places = point + np.append(0, _AROUND * step * np.exp(2j * np.pi * rng.random()))
        columns, rows = aims[upright].real[:, None], aims[~upright].imag[:, None]
        near = places[:: _DIRECTIONS // 2]
        aligned = columns + 1j * near.imag, near.real + 1j * rows, columns + 1j * rows.T
        places = np.concatenate([places, *map(np.ravel, aligned)])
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
    for aim, turn in zip(aims, np.where(upright, 1, -1j), strict=True):
        off = ((contour.at(ring, along + slides) - aim) * turn).real
        before = np.flatnonzero(off[:-1] * off[1:] < 0)
        slides = np.union1d(
            slides, slides[before] - off[before] * np.diff(slides)[before] / np.diff(off)[before]
        )
    stay = int(slides.searchsorted(0))
    places = contour.at(ring, along + slides)
    places[stay] = point
    return Move(node, places, stay, own[:, 1], own[:, 2:], slides)
