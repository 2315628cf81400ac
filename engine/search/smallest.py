"""The least scale of a bound at which a given number of pieces is enough."""

from __future__ import annotations

from collections.abc import Iterator

from shapely import MultiPolygon

from ..bounds import Bound
from ..result import Progress
from .effort import EFFORTS, Effort
from .fewest import fewest_steps


def smallest_steps(
    shape: MultiPolygon, count: int, bound: Bound, effort: Effort, min_width: float | None, seed: int
) -> Iterator[Progress]:
    low, high = (shape.area / count / bound.largest_area) ** 0.5, 2 * max(map(bound.fill, shape.geoms))
    for step in range(8):
        scale = (low * high) ** 0.5 if step else high
        *_, last = fewest_steps(shape, bound.scaled(scale), EFFORTS["draft"], min_width or 0, seed)
        if last.best is not None and len(last.best.pieces) <= count:
            high = max(map(bound.fill, last.best.pieces))
            yield Progress(step / 8, last.best)
        else:
            low = scale
