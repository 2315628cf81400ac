"""Faces that are joined into pieces, always together with their images under a symmetry."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import shapely
from shapely import Polygon

from ..basics.steps import Pauses
from ..geometry.graph import components
from ..geometry.motions import Motion
from ..geometry.parts import Flags, Floats, Indices, as_complex
from ..guides.faces import seam_segments
from .ground import Ground, leftover_costs
from .supports import NOTHING, rule_of
from .symmetry import unit

_DIRECTIONS = 144  # a long piece fits in few poses, so limbs are measured more finely than rows
_UNEVEN = 0.1  # in pieces, for the square of a piece's area over the mean
_SWEEPS, _MOVES = 3, 3  # over all seams; the best places that are tried for each


class Blocks:
    """Faces and the seams between them. A grouping is an array with a label for each face."""

    def __init__(self, faces: Sequence[Polygon], ground: Ground, motions: Sequence[Motion]) -> None:
        frame = unit(ground.heading)
        self.rule, self.areas = rule_of(ground.bound, frame, _DIRECTIONS), shapely.area(faces)
        points, owner = shapely.get_coordinates(shapely.convex_hull(faces), return_index=True)
        self.supports = self.rule.supports(
            (as_complex(points) - ground.symmetry.centre) / frame, owner, len(faces)
        )
        self.seams, self.pairs = seam_segments(faces)
        self.images: Indices = np.arange(len(faces))[None]
        """By motion, with the identity first, and by face."""
        if motions:
            inner = shapely.get_coordinates(shapely.point_on_surface(faces))
            moved = shapely.points(np.concatenate([motion(inner) for motion in motions]))
            self.images = np.vstack(
                [self.images, shapely.STRtree(faces).nearest(moved).reshape(-1, len(faces))]
            )
        orbits = np.sort(self.images[:, self.pairs], axis=2).transpose(1, 0, 2)
        orbits = orbits[
            np.unique((orbits[..., 0] * len(faces) + orbits[..., 1]).min(axis=1), return_index=True)[1]
        ]
        self.joins: Indices = orbits[self.fit(self.supports[orbits].max(axis=2)).all(axis=1)]
        """The seams that could go: by seam, motion and side."""
        self.beside: list[list[int]] = [[] for _ in faces]
        for a, b in self.pairs.tolist():
            self.beside[a].append(b)
            self.beside[b].append(a)

    def fit(self, supports: Floats) -> Flags:
        """Which pieces fit, but for the rounding of single precision."""
        return self.rule.fills(supports) <= 1 + 1e-6

    def joined(self, orders: Indices) -> Pauses[tuple[Indices, Floats]]:
        """For each order of the `joins`, the grouping once each is made if it fits; and each label's fill."""
        rows = np.arange(len(orders))[:, None]
        labels = np.tile(np.arange(len(self.areas), dtype=np.int32), (len(orders), 1))
        supports = np.tile(self.supports, (len(orders), 1, 1))
        for step, ends in enumerate(self.joins[orders.T]):
            new = labels
            for pair in ends.transpose(1, 0, 2):
                both = new[rows, pair]
                new = np.where(new == both[:, :1], both[:, 1:], new)
            held = np.maximum(*(supports[rows, labels[rows, ends[..., side]]] for side in (0, 1)))
            own = new[rows, ends[..., 0]]
            if len(self.images) > 1:  # a piece may meet its own image
                held = np.where((own[:, :, None] == own[:, None])[..., None], held[:, None], NOTHING).max(
                    axis=2
                )
            fits = self.fit(held).all(axis=1)
            labels[fits], supports[rows[fits], own[fits]] = new[fits], held[fits]
            if step % 100 == 99:
                yield
        fills = np.zeros(labels.shape)
        used = labels == np.arange(labels.shape[1])
        fills[used] = self.rule.fills(supports[used])
        return labels, fills

    def tree(self, roots: Sequence[int], among: Flags | None = None) -> dict[int, int]:
        """The faces `among` in the order of their distance from the roots, each with the one before it."""
        parents, waiting = dict.fromkeys(roots, -1), list(roots)
        for face in waiting:
            for other in self.beside[face]:
                if other not in parents and (among is None or among[other]):
                    parents[other] = face
                    waiting.append(other)
        return parents

    def evened(self, labels: Indices, costs: Floats, fixed: Flags) -> Pauses[Indices]:
        """The grouping with its seams moved to where they cost least and leave even pieces.

        `costs` are by seam. The `fixed` faces belong to no piece.
        """
        mean, tried = self.areas[~fixed].sum() / len(np.unique(labels[~fixed])), set[bytes]()
        least, labels = self._judged(labels, costs, fixed, mean)
        for _ in range(_SWEEPS):
            apart = (np.diff(labels[self.pairs])[:, 0] != 0) & ~fixed[self.pairs].any(axis=1)
            for a, b in self.pairs[apart].tolist():
                both = (labels == labels[a]) | (labels == labels[b])
                if labels[a] == labels[b] or both.tobytes() in tried:
                    continue
                tried.update(both[image].tobytes() for image in self.images)
                was = labels == labels[b]
                for side in self._halvings(a, both, costs, mean)[:_MOVES]:
                    moved = min(side != was, both & (side == was), key=np.count_nonzero)
                    if not moved.any():
                        break
                    new = labels.copy()
                    new[self.images[:, moved]] = labels[self.images[:, np.where(was[moved], a, b)]]
                    cost, new = self._judged(new, costs, fixed, mean)
                    if cost < least:
                        least, labels = cost, new
                        break
                yield
        return labels

    def _judged(self, labels: Indices, costs: Floats, fixed: Flags, mean: float) -> tuple[float, Indices]:
        """A grouping's cost, and the grouping with a label for each connected piece."""
        apart = labels[self.pairs[:, 0]] != labels[self.pairs[:, 1]]
        labels = components(len(labels), *self.pairs[~apart].T)
        order = np.flatnonzero(~fixed)[np.argsort(labels[~fixed])]
        firsts = np.unique(labels[order], return_index=True)[1]
        fits = self.fit(np.maximum.reduceat(self.supports[order], firsts)).all()
        cost = _piece_costs(np.add.reduceat(self.areas[order], firsts) / mean).sum() + costs @ apart
        return float(cost) if fits else np.inf, labels

    def _halvings(self, root: int, among: Flags, costs: Floats, mean: float) -> Flags:
        """Ways to part some connected faces into two pieces that fit, the cheapest first: by way and face."""
        parents = self.tree([root], among)
        place, faces = {face: index for index, face in enumerate(parents)}, list(parents)
        below = np.arange(len(among)) == np.array(faces)[:, None]
        for face in faces[:0:-1]:
            below[place[parents[face]]] |= below[place[face]]
        sides, within = below[1:], among[self.pairs].all(axis=1)
        halves = np.array([sides[:, faces], ~sides[:, faces]])
        fits = self.fit(np.where(halves[..., None], self.supports[faces], NOTHING).max(axis=2)).all(axis=0)
        cut = np.not_equal(*(sides[:, end] for end in self.pairs[within].T))
        own = cut @ costs[within] + _piece_costs(halves @ self.areas[faces] / mean).sum(axis=0)
        return np.asarray(sides[fits][np.argsort(own[fits], kind="stable")])


def _piece_costs(shares: Floats) -> Floats:
    return np.asarray(1 + _UNEVEN * shares**2 + leftover_costs(shares))


def rejoined(faces: list[Polygon], ground: Ground, motions: Sequence[Motion]) -> Pauses[list[Polygon]]:
    """The faces, with neighbours joined where they fit together, the smallest first."""
    blocks = Blocks(faces, ground, motions)
    if not len(blocks.joins):
        return faces
    sizes = blocks.areas[blocks.joins[:, 0]]
    labels = (
        yield from blocks.joined(np.argsort([sizes.min(axis=1) + sizes.max(axis=1) * 1e-3], kind="stable"))
    )[0][0]
    pieces = []
    for label in np.unique(labels):
        own = [faces[index] for index in np.flatnonzero(labels == label)]
        union = own[0] if len(own) == 1 else shapely.union_all(own)
        fits = len(own) == 1 or (isinstance(union, Polygon) and (yield from ground.bound.fit_steps(union, 0)))
        pieces += [union] if fits else own
    return pieces
