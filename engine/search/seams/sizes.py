"""Quick models of how full each piece is, and how a moved node would change that."""

from __future__ import annotations

from abc import ABC, abstractmethod

import numpy as np
import shapely
from shapely import Polygon

from ...geometry.gauge import PlacedGauge
from ...geometry.parts import Floats, Points, as_complex
from .moves import Move
from .network import Network

_POSES = 48  # tried at once when a container is fitted to its piece
_FITTING_STEPS = (0.04, 0.01, 0.003, 0.0007)  # of the container's radius
_CENTRING_STEPS = (0.03,)  # likewise, for a piece that fits already
_CENTRING = 0.02  # the weight of the mean of the corners' gauges, beside that of the outermost


class Sizes(ABC):
    settled = False
    """Whether every node is known to have a place where its pieces fit."""

    @abstractmethod
    def measure(self, index: int, piece: Polygon, last: bool) -> float:
        """Fit the model to a piece, and return its fill or more. With `last`, only if it is too full."""

    @abstractmethod
    def fills(self, move: Move, lengths: Floats) -> Floats:
        """The fills by piece and place, if the node moves. `lengths` are its segments', by place."""

    def begin(self, network: Network, pieces: list[Polygon]) -> None:  # noqa: B027 (as below)
        """Take note of the pieces as they now are, before some of them are measured."""

    def accept(self, move: Move, place: int, fills: Floats) -> None:  # noqa: B027 (most models do not change)
        """The node has gone to this place, where its pieces have these fills."""


class OutermostSizes(Sizes):
    """A piece is as full as its outermost point is far out."""

    @abstractmethod
    def _gauge(self, piece: int, move: Move) -> Floats: ...

    def fills(self, move: Move, lengths: Floats) -> Floats:
        fills = np.array([self._gauge(piece, move) for piece in move.pieces])
        if move.slides is not None:  # a piece also gains the corners that an end slides past
            behind = int(move.sides[0, 0] > move.sides[0, 1])
            for gained in (fills[behind, move.stay + 1 :], fills[1 - behind, : move.stay][::-1]):
                np.maximum.accumulate(gained, out=gained)
        return fills


class ContainerSizes(OutermostSizes):
    """Each piece has a container, which follows it."""

    def __init__(
        self, frames: list[PlacedGauge], turning: bool, rng: np.random.Generator, settled: bool = False
    ):
        """Frames that are `settled` cover the shape, so they stay until the seams have moved into them."""
        self.frames, self.settled, self.stays = frames, settled, [settled] * len(frames)
        moves = rng.normal(size=(3, 16 * _POSES)) * rng.uniform(0.1, 1, 16 * _POSES)
        self.shifts, self.turns, self.rng = moves[0] + 1j * moves[1], moves[2] * turning, rng

    def measure(self, index: int, piece: Polygon, last: bool) -> float:
        corners = as_complex(shapely.get_coordinates(piece.convex_hull))
        fill = float(self.frames[index].out(corners).max())
        stays, self.stays[index] = self.stays[index], False
        if stays or (last and fill <= 1):
            return fill
        return self._fit(index, corners, _FITTING_STEPS if fill > 1 else _CENTRING_STEPS)

    def _gauge(self, piece: int, move: Move) -> Floats:
        return self.frames[piece].out(move.places)

    def _fit(self, piece: int, corners: Points, steps: tuple[float, ...]) -> float:
        gauge, middle, rotation = self.frames[piece]
        for step in steps:
            some = self.rng.integers(len(self.shifts), size=_POSES)
            middles = np.append(middle, middle + self.shifts[some] * step * gauge.offsets.min())
            rotations = np.append(rotation, rotation * np.exp(1j * step * self.turns[some]))
            out = gauge((corners - middles[:, None]) * rotations.conj()[:, None])
            fills = out.max(axis=1)
            # The second term centres a container in a direction in which it has room to spare.
            costs = fills + _CENTRING * (np.square(np.square(out)) ** 2).mean(axis=1)
            best = int(np.where(fills <= max(fills[0], 1), costs, np.inf).argmin())
            middle, rotation = middles[best], rotations[best]
        self.frames[piece] = PlacedGauge(gauge, middle, rotation)
        return float(fills[best])


class PerimeterSizes(Sizes):
    """Perimeters change by the lengths of seams and outline, and by the holes that a seam passes."""

    def __init__(self, limit: float) -> None:
        self.limit = limit

    def begin(self, network: Network, pieces: list[Polygon]) -> None:
        holes = [hole for piece in pieces for hole in piece.interiors]
        self.holes = np.array([complex(*hole.coords[0][:2]) for hole in holes])
        self.hole_lengths, self.network = shapely.length(holes), network
        self.current = shapely.length(pieces) / self.limit

    def measure(self, index: int, piece: Polygon, last: bool) -> float:
        return float(self.current[index])

    def fills(self, move: Move, lengths: Floats) -> Floats:
        longer = (lengths - lengths[move.stay]).T
        passed = self._passed_holes(move) if len(self.holes) else np.zeros_like(longer)
        if move.slides is not None:
            passed += move.slides
        change = np.zeros((len(move.pieces), len(move.places)))
        for sides, both, to_left in zip(
            np.searchsorted(move.pieces, move.sides), longer, passed, strict=True
        ):
            change[sides] += both + to_left, both - to_left
        return np.asarray(self.current[move.pieces, None] + change / self.limit)

    def accept(self, move: Move, place: int, fills: Floats) -> None:
        self.current[move.pieces] = fills

    def _passed_holes(self, move: Move) -> Floats:
        """By segment and place, the length of the holes that go from its right to its left."""
        a, b, c = (
            points - self.holes
            for points in (
                move.places[move.stay],
                move.places[:, None],
                self.network.points[move.anchors][:, None, None],
            )
        )
        turns = np.sign((a.conj() * b).imag) + np.sign((b.conj() * c).imag) + np.sign((c.conj() * a).imag)
        return np.asarray(np.trunc(turns / 3) @ self.hole_lengths)
