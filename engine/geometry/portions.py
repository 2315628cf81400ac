"""Work on many geometries in portions, each of which takes a short time."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise
from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray
from shapely.geometry.base import BaseGeometry

from ..basics.steps import Pauses
from .parts import Geometries

_PORTION = 20_000  # corners
_OVERHEAD = 10  # a geometry takes as long as this many corners


def portions(geometries: Geometries) -> Iterator[slice]:
    """Consecutive slices that cover the geometries. There is at least one."""
    work = np.cumsum(shapely.get_num_coordinates(geometries) + _OVERHEAD) // _PORTION
    starts = (np.flatnonzero(np.diff(work)) + 1).tolist()
    return (slice(*ends) for ends in pairwise([0, *starts, len(geometries)]))


def for_each(
    function: Callable[[Geometries], Any], geometries: Sequence[BaseGeometry] | Geometries
) -> Pauses[NDArray[Any]]:
    """The result of an array function on the geometries, with a pause between portions."""
    given, results = np.asarray(geometries, dtype=object), list[NDArray[Any]]()
    for portion in portions(given):
        if results:
            yield
        results.append(function(given[portion]))
    return np.concatenate(results)
