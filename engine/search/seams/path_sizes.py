"""A quick model of the longest path in each piece, for the geodesic diameter."""

from __future__ import annotations

import numpy as np
import shapely
from shapely import Polygon

from ...geometry.geodesic import central_tree, geodesic_diameter_within
from ...geometry.parts import Floats, Points, as_complex
from ...geometry.shortest_paths import PathTree
from .moves import Move
from .sizes import OutermostSizes

_RAGGED, _BLUR = 400, 0.002  # paths in a piece of more corners ignore wiggles of this share of the radius


class PathSizes(OutermostSizes):
    """A node's place is as full as the longest path from there to a corner of the piece."""

    def __init__(self, radius: float) -> None:
        self.radius = radius
        self.models: dict[int, _Paths] = {}

    def measure(self, index: int, piece: Polygon, last: bool) -> float:
        blur = _BLUR * (shapely.get_num_coordinates(piece) > _RAGGED)
        piece = piece.simplify(blur * self.radius) if blur else piece
        diameter, tree = central_tree(piece)
        fill = diameter / 2 / self.radius
        if piece.interiors and fill > 1 and geodesic_diameter_within(piece, 2 * self.radius):
            fill = 1  # a ring, which the slit made too long
        self.models[index] = _Paths(tree, diameter, fill + 2 * blur)
        return float(fill + 2 * blur)

    def _gauge(self, piece: int, move: Move) -> Floats:
        return self.models[piece].fills(move.places, move.stay)

    def accept(self, move: Move, place: int, fills: Floats) -> None:
        for piece in move.pieces:
            self.models[piece].shift(move.places[move.stay], move.places[place])


class _Paths:
    """The shortest paths from a piece's centre to its corners. All arrays are by corner.

    A corner's gate is the first bend of its path, or itself if the centre sees it, and its tail is the
    length from there on. A path between two corners is taken to run straight from one gate to the other.
    """

    def __init__(self, tree: PathTree, diameter: float, fill: float) -> None:
        points, centre = as_complex(tree.points), len(tree.points) - 1
        parent, self.diameter, self.scale = np.array(tree.parent[:-1]), diameter, fill / diameter
        self.hidden = (parent != centre) & (parent >= 0)
        gate = np.where(self.hidden, parent, np.arange(centre))
        while (gate[gate] != gate).any():
            gate = gate[gate]
        self.gate, self.corners, self.gates, self.bends = (
            gate,
            points[:-1].copy(),
            points[gate],
            points[parent],
        )
        self.tails = tree.distance[:-1] - tree.distance[gate]

    def fills(self, places: Points, stay: int) -> Floats:
        """By place, the fill if the corner at `places[stay]` went there. Its path keeps its bends."""
        own = int(np.abs(self.corners - places[stay]).argmin())
        lengths = np.abs(places[:, None] - self.gates) + self.tails  # (places, corners)
        if self.hidden[own]:
            bend, near = self.bends[own], self.gate == self.gate[own]
            tails = self.tails[own] + np.abs(places - bend) - abs(self.corners[own] - bend)
            lengths = tails[:, None] + (np.abs(self.gates[own] - self.gates) + self.tails)
            lengths[:, near] = np.abs(places[:, None] - self.corners[near])
        # The way through the gates may be a detour, but no path is longer than the diameter.
        lengths -= np.maximum(lengths[stay] - self.diameter, 0)
        return np.asarray(lengths.max(axis=1) * self.scale)

    def shift(self, start: complex, end: complex) -> None:
        """A corner has moved."""
        own = int(np.abs(self.corners - start).argmin())
        if self.hidden[own]:
            self.tails[own] += abs(end - self.bends[own]) - abs(self.corners[own] - self.bends[own])
        else:
            self.gates[own] = end
        self.corners[own] = end
