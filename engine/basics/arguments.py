"""Checks of the arguments that callers pass."""

from __future__ import annotations

from collections.abc import Collection, Iterable
from math import fsum, inf, isfinite
from numbers import Integral, Real

from .errors import PartitionError
from .limits import MAX_PIECES

MIN_WIDTH_SHARE = 0.02  # of the bound's span, where no minimum width is given


def choice(name: str, value: object, known: Collection[str]) -> None:
    if not isinstance(value, str) or value not in known:
        raise PartitionError(f"The {name} is {value!r}. Use one of {', '.join(map(repr, known))}.")


def not_negative(name: str, value: object) -> float:
    if not isinstance(value, Real) or not isfinite(value) or value < 0:
        raise PartitionError(f"The {name} is {value!r}. Set it to zero or a positive number.")
    return float(value)


def whole_number(name: str, value: object, least: int) -> int:
    if not isinstance(value, Integral) or value < least:
        raise PartitionError(f"The {name} is {value!r}. Set it to a whole number, {least} or more.")
    return int(value)


def piece_count(count: object) -> int:
    number = whole_number("piece count", count, least=1)
    if number > MAX_PIECES:
        raise PartitionError(f"{number:,} pieces are asked for. Ask for {MAX_PIECES:,} or fewer.")
    return number


def shares(areas: object) -> list[float]:
    """The areas as shares of their sum."""
    given = list(areas) if isinstance(areas, Iterable) else []
    if not given or not all(isinstance(area, Real) and 0 < float(area) < inf for area in given):
        raise PartitionError(
            "The areas are not a list of positive numbers. Give one for each piece: [1, 1, 2]."
        )
    piece_count(len(given))
    largest = float(max(given))
    total = fsum(float(area) / largest for area in given)
    return [float(area) / largest / total for area in given]
