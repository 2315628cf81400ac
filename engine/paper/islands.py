"""Which of the areas asked for each island of a shape must give."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np
from shapely import MultiPolygon, Polygon

from ..basics.errors import PartitionError
from ..basics.tolerances import AREA
from ..geometry.parts import polygons

_MOST_TRIALS = 50_000  # beyond one for each area; the problem is NP-hard, and these take about a second
_LISTED = 8  # islands in an error


def share_out(shape: MultiPolygon, areas: Sequence[float]) -> list[tuple[Polygon, list[int]]]:
    """Each island with the indices of areas that sum to its own."""
    islands = polygons(shape)
    if len(islands) == 1:
        return [(islands[0], list(range(len(areas))))]
    order = sorted(range(len(areas)), key=lambda index: -areas[index])
    rooms = [island.area for island in islands]
    homes = _pack([areas[index] for index in order], rooms, AREA * shape.area / 2)
    if homes is None:
        shares = ", ".join(f"{room / shape.area:.10g}" for room in sorted(rooms, reverse=True)[:_LISTED])
        raise PartitionError(
            f"The shape has {len(islands)} separate islands, and no way was found to make up each from the "
            f"areas asked for. Their shares of the whole are {shares}{', ...' * (len(islands) > _LISTED)}. "
            "Cut one island at a time, or give areas that add up to those shares."
        )
    given: list[list[int]] = [[] for _ in islands]
    for index, home in zip(order, homes, strict=True):
        given[home].append(index)
    return [(island, sorted(indices)) for island, indices in zip(islands, given, strict=True)]


def _pack(areas: list[float], rooms: list[float], tolerance: float) -> list[int] | None:
    """The island of each area, by backtracking. The areas come largest first."""
    left, homes = np.array(rooms), list[int]()

    def choices(index: int) -> Iterator[int]:
        after = left - areas[index]
        # Equal areas go to the islands in order, since any other order would be the same packing.
        first = homes[-1] if index and areas[index] == areas[index - 1] else 0
        usable = (np.abs(after) <= tolerance) | (after >= areas[-1] - tolerance)
        return iter((first + np.flatnonzero(usable[first:])).tolist())

    untried = [choices(0)]
    for _ in range(len(areas) + _MOST_TRIALS):
        if (home := next(untried[-1], None)) is not None:
            left[home] -= areas[len(homes)]
            homes.append(home)
            if len(homes) == len(areas) and np.abs(left).max() <= tolerance and len(set(homes)) == len(rooms):
                return homes
            untried.append(choices(len(homes)) if len(homes) < len(areas) else iter(()))
        elif homes:
            untried.pop()
            home = homes.pop()
            left[home] += areas[len(homes)]
        else:
            break
    return None
