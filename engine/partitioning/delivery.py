"""Brings a method's results back to the caller's coordinates, and passes on only those that are sound."""

from __future__ import annotations

from collections.abc import Callable, Generator, Iterator, Sequence
from dataclasses import replace

import numpy as np
import shapely
from shapely import Polygon

from ..basics.steps import Pauses
from ..basics.tolerances import FIT
from ..bounds import Bound
from ..geometry.repair import Repaired, repair
from ..result import Partition, Progress
from ..search import size_lower_bound
from .check import TOO_LARGE, failure, fault_steps
from .running import UNFINISHED, repeating
from .workspace import Workspace, mended

Method = Callable[[Bound], Iterator[Progress]]

# In gaps between floats: how much smaller to cut where rounding has made a piece too large.
_ROUNDING_MARGINS = (0, 16, 1024)


class Delivery:
    """Checks each result of a method against the shape and the bound that the caller gave."""

    def __init__(self, repaired: Repaired, space: Workspace, bound: Bound, slack: float) -> None:
        self.repaired, self.space, self.bound, self.slack = repaired, space, bound, slack
        self._fitting: set[bytes] = set()  # most pieces of a large job are the same in each result

    def steps(self, method: Method) -> Generator[Progress, None, None]:
        """The method's steps. If its last result fails the check, it runs again for a smaller bound."""
        best: Partition | None = None
        seen, fraction, fault = None, 0.0, None
        roomy = self.bound.scaled(self.space.scale * (1 + self.slack))
        for margin in _ROUNDING_MARGINS:
            earlier = best
            for step in method(roomy.scaled(max(1 - margin * self.space.rounding / roomy.span, 0.5))):
                if step.best is not None and step.best is not seen:
                    seen = step.best
                    result, fault = yield from repeating(Progress(fraction, best), self._restored(seen))
                    if margin:  # what was proved for a smaller bound does not hold for this one
                        result = replace(
                            result, lower_bound=size_lower_bound(self.space.shape, roomy), factor=None
                        )
                    if not fault and (earlier is None or not earlier.score.beats(result.score)):
                        best = result
                fraction = max(fraction, min(step.fraction, UNFINISHED))
                yield Progress(fraction, best)
            if not fault:
                break
        if best is None:
            raise failure(fault or "the method gave no result")
        yield Progress(1.0, best)

    def _restored(self, found: Partition) -> Pauses[tuple[Partition, str | None]]:
        found = yield from self.space.restore_steps(found)
        shape, pieces = self.repaired.shape, found.pieces
        yield
        too_large = yield from self._too_large(pieces)
        yield
        if too_large and (excess := max(map(self.bound.fill, too_large))) <= (1 + self.slack) * (1 + FIT):
            centre = np.reshape(shape.bounds, (2, 2)).mean(axis=0)
            shape, *shrunk = shapely.transform(
                [shape, *pieces], lambda points: centre + (points - centre) / excess
            )
            shape, pieces = shape if shape.is_valid else repair(shape).shape, mended(shrunk)
            too_large = yield from self._too_large(pieces)
        warnings = self.repaired.warnings + found.warnings
        other, fault = (yield from self._restored(found.tidy_cut)) if found.tidy_cut else (None, None)
        result = replace(
            found, pieces=pieces, bound=self.bound, warnings=warnings, tidy_cut=None if fault else other
        )
        return result, TOO_LARGE if too_large else (yield from fault_steps(shape, pieces, None))

    def _too_large(self, pieces: Sequence[Polygon]) -> Pauses[list[Polygon]]:
        known, self._fitting, too_large = self._fitting, set(), []
        for index in np.flatnonzero(~self.bound.plainly_holds(pieces)).tolist():
            if (key := pieces[index].wkb) in known or (yield from self.bound.fit_steps(pieces[index])):
                self._fitting.add(key)
            else:
                too_large.append(pieces[index])
            if key not in known:
                yield
        return too_large
