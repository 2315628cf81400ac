"""Measures thousands of candidate pieces at once, by how far each reaches in fixed directions.

Those reaches are a piece's supports. The supports of a union are the larger of its parts', and each size
rule is linear in them for one pose on the bed, so a whole batch is measured by one matrix product.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import lru_cache
from itertools import combinations
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..bounds import Bound, StraightDiameter
from ..geometry.parts import Floats, Indices, Points, as_complex

NOTHING = -16000
"""The support of no material. It lies below any real one, as a float and as a 16-bit integer."""

_FEW_FACES = 6  # a container with more counts as round
_POSES = 24  # of a container that is no rectangle: each costs several times what a rectangle's does
_FLAT = 1e-9  # the sine of an angle that is none


@dataclass(frozen=True, eq=False)
class HullRule:
    """A size rule for convex hulls. It is close to the bound's own `fill`, which has the last word."""

    directions: Points
    weights: Floats
    """By limit, pose and direction. A piece's fill is the largest limit's sum, in the best pose."""

    def supports(self, points: Points, owners: Indices, count: int) -> Floats:
        """For each of `count` owners, the supports of its points."""
        found = np.full((count, len(self.directions)), NOTHING, dtype=np.float32)
        if len(points):
            order = np.argsort(owners, kind="stable")
            some, firsts = np.unique(owners[order], return_index=True)
            pairs, axes = (np.array([z.real, z.imag], np.float32) for z in (points[order], self.directions))
            found[some] = np.maximum.reduceat(axes.T @ pairs, firsts, axis=1).T
        return found

    def fills(self, supports: NDArray[Any]) -> Floats:
        """The share of the bound that each piece takes. The last axis holds a piece's supports."""
        limits, poses, directions = self.weights.shape
        rows = supports.reshape(-1, directions).astype(np.float32, copy=False)
        sums = (self.weights.reshape(-1, directions) @ rows.T).reshape(limits, poses, -1)
        return np.asarray(sums.max(axis=0).min(axis=0).reshape(supports.shape[:-1]))


def rule_of(bound: Bound, frame: complex = 1, count: int = 72) -> HullRule:
    """The rule in `count` directions, for points in a frame whose x axis is the unit vector `frame`."""
    rule = _rule(bound, count)
    return rule if bound.turns_freely else HullRule(rule.directions / frame, rule.weights)


@lru_cache(maxsize=8)
def _rule(bound: Bound, count: int) -> HullRule:
    containers, eye = bound.containers, np.eye(count)
    if containers.perimeter:  # a convex outline is pi times its mean width
        poses = [np.full((1, count), 2 * np.pi / count / containers.perimeter)]
    elif containers.geodesic_radius or isinstance(bound, StraightDiameter):
        poses = [(eye + np.roll(eye, count // 2, axis=1))[: count // 2] / bound.reach]
    else:
        poses = []
        for outline in containers.outlines:
            limits = _limits(as_complex(outline), count, 12 if containers.turn else 24)
            turn, step = (
                (min(containers.turn, np.pi), 1) if len(limits) == 2 else (containers.turn, count // _POSES)
            )
            poses += [
                np.roll(limits, by, axis=1) for by in range(0, round(turn / 2 / np.pi * count) or 1, step)
            ]
    most = max(map(len, poses))
    weights = np.stack([np.resize(pose, (most, count)) for pose in poses], axis=1).astype(np.float32)
    used = weights.any(axis=(0, 1))
    return HullRule(
        np.exp(2j * np.pi * np.arange(count) / count)[used], np.ascontiguousarray(weights[..., used])
    )


def _limits(corners: Points, count: int, round_faces: int) -> Floats:
    """Weights by limit and direction, for a convex container that does not turn.

    By Helly's theorem it holds a piece if each two opposite faces do, and each three that enclose it.
    """
    normals = -1j * np.exp(1j * np.angle(np.roll(corners, -1) - corners))
    if len(normals) > _FEW_FACES:
        normals = np.exp(2j * np.pi * np.arange(round_faces) / round_faces)
    sines, faces = (normals.conj()[:, None] * normals).imag, np.eye(len(normals))
    mixes = [
        faces[a] + faces[b]
        for a, b in combinations(range(len(faces)), 2)
        if abs(normals[a] + normals[b]) < _FLAT
    ]
    mixes += [
        sines[b, c] * faces[a] + sines[c, a] * faces[b] + sines[a, b] * faces[c]
        for a, b, c in combinations(range(len(faces)), 3)
        if min(sines[b, c], sines[c, a], sines[a, b]) > _FLAT
    ]
    # A face's support is at most this blend of the supports in the two directions beside its normal.
    step = 2 * np.pi / count
    apart = np.abs(np.angle(normals[:, None] * np.exp(-1j * step * np.arange(count))))
    blends = np.where(apart < step - _FLAT, np.sin(step - apart) / np.sin(step), 0)
    offsets = (corners * normals.conj()[:, None]).real.max(axis=1)
    return np.asarray(np.array(mixes) @ blends / (np.array(mixes) @ offsets)[:, None])
