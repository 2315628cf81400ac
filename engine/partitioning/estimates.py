"""How many pieces a shape needs, without cutting it."""

from __future__ import annotations

from collections.abc import Generator

from shapely.geometry.base import BaseGeometry

from .. import paper
from ..basics.steps import finish
from ..bounds import Bound
from ..bounds.base import require_size_rule
from ..geometry.repair import repair
from ..result import Estimate
from .workspace import Workspace


def estimate(shape: BaseGeometry, bound: Bound) -> Estimate:
    """Bounds on the fewest pieces possible, found without making any.

    >>> from shapely import box
    >>> from small_pieces.engine import AlignedBox
    >>> estimate(box(0, 0, 1000, 1000), AlignedBox(1)).lower
    1000000
    """
    return finish(estimate_steps(shape, bound))


def estimate_steps(shape: BaseGeometry, bound: Bound) -> Generator[float, None, Estimate]:
    """`estimate` in short steps. It yields the share that is done, and returns the estimate."""
    require_size_rule(bound)
    space = Workspace(repair(shape).shape)
    return paper.estimate_steps(space.shape, bound.scaled(space.scale))
