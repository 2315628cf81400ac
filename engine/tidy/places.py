"""The lines at which the seams of rows may lie."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..basics.tolerances import FIT
from ..geometry.parts import Flags, Floats, Indices
from .ground import CLEAR, DETAIL
from .views import View

_LARGE = 0.7  # of the bound's shorter side: a wider hindrance leaves a piece little choice

# In pieces.
_LIKED = 0.003  # off a line that goes on from an edge or halves a gap; twice that off one that divides evenly
_BESIDE_EDGE = 0.03  # on a line that just fails to go on from an edge
_ASIDE = 0.02  # on a line a whole step from where thinned lines would lie evenly


@dataclass(frozen=True, eq=False)
class Uprights:
    """Upright lines from left to right. `mirrored` ones are the same from both ends."""

    xs: Floats
    likes: Floats
    """By line, what is taken off its cost."""
    needed: Flags
    """By line, whether it stays when they are thinned out."""
    mirrored: bool

    @classmethod
    def of(cls, view: View, step: float, mirrored: bool) -> Uprights:
        """Lines at most a step apart, and those that the part, its hindrances and the bed suggest."""
        (left, right), span, sides = view.extent, view.ground.span, np.array(view.ground.bound.cell)
        left, right = (min(left, -right), max(right, -left)) if mirrored else (left, right)

        def even(*counts: int) -> Floats:
            return np.concatenate([np.linspace(left, right, count + 1) for count in set(counts)])

        fewest, edges = np.ceil((right - left) / sides - FIT).astype(int), _upright_edges(view)
        more = even(fewest.min() - 1, fewest.min() + 1, fewest.max() + 1)
        # Pieces that fill the bed exactly, counted from either end or from the middle.
        beds = np.concatenate([np.arange(side, right - left, side) for side in sides])
        kinds = [
            (even(*fewest, 2), 2 * _LIKED, True),
            (np.concatenate([edges, _gaps(view, int((right - left) / step)), more]), _LIKED, False),
            (
                np.concatenate([_beside_large(view), left + beds, right - beds, *[beds / 2] * mirrored]),
                0,
                True,
            ),
            (even(2 * int((right - left) / step / 2) + 2), 0, False),
        ]
        xs = np.concatenate([kind[0] for kind in kinds]).clip(left, right)
        likes, needed = np.repeat([kind[1:] for kind in kinds], [len(kind[0]) for kind in kinds], axis=0).T
        apart = np.abs(xs[:, None] - edges).min(axis=1, initial=np.inf) / span
        likes = likes - _BESIDE_EDGE * ((apart > DETAIL) & (apart < CLEAR / 2))
        xs = np.abs(xs) if mirrored else xs
        _, firsts, same = np.unique(np.round(xs / span * 1e6), return_index=True, return_inverse=True)
        order = np.arange(1 - len(firsts) if mirrored else 0, len(firsts))
        some, needed = firsts[np.abs(order)], np.bincount(same, needed)[np.abs(order)] > 0
        return cls(np.where(order < 0, -1, 1) * xs[some], likes[some], needed, mirrored)

    def thinned(self, costs: Floats, step: float) -> Indices:
        """The indices of the needed lines, and of the cheapest in each `step`."""
        xs, costs = (np.abs(self.xs), costs + costs[::-1]) if self.mirrored else (self.xs, costs)
        bins = np.floor(xs / step + 0.5)
        order = np.lexsort((xs, (costs + _ASIDE * np.abs(xs / step - bins)).round(9), bins))
        some = np.union1d(order[np.unique(bins[order], return_index=True)[1]], np.flatnonzero(self.needed))
        return np.union1d(some, len(xs) - 1 - some) if self.mirrored else some


def _upright_edges(view: View) -> Floats:
    """The x of each long upright edge of the outline."""
    starts, ends, span = view.outline.starts, view.outline.ends, view.ground.span
    steps = (ends - starts) / span
    upright = (np.abs(steps.real) < 2 * DETAIL) & (np.abs(steps.imag) > CLEAR / 2)
    return np.union1d(starts.real[upright], ends.real[upright])


def _gaps(view: View, many: int) -> Floats:
    """The middles of the slants and of the gaps between hindrances; of more than `many` gaps, only some.

    The next hindrance to the right may lie in another line of text, so the next three are tried.
    """
    lefts, rights = np.unique(view.lows.real), np.unique(view.highs.real)
    following = np.searchsorted(lefts, rights)[:, None] + np.arange(3 if len(rights) < many else 1)
    gaps = (rights[:, None] + np.append(lefts, np.inf)[np.minimum(following, len(lefts))]) / 2
    some = gaps[np.isfinite(gaps)][:: 1 + len(rights) // (2 * many + 1)]
    return np.append([slant.middle.real for slant in view.slants], some)


def _beside_large(view: View) -> Floats:
    """The lines that only just clear each large hindrance."""
    large = (view.highs - view.lows).real > _LARGE * min(view.ground.bound.cell)
    room = 1.1 * view.ground.hindrances.walls[large]
    return np.append(view.lows.real[large] - room, view.highs.real[large] + room)
