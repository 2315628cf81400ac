"""Phase 2 of section 3.1: the longest prefix of an edge that still fits."""

from __future__ import annotations

from collections.abc import Callable

from .tolerances import INTERVAL_END, INTERVAL_FIT

FITS = 1 + INTERVAL_FIT
_SECANT_STEPS = 16  # then only halving, which always ends


def longest_prefix(fill: Callable[[float], float], length: float, reach: float) -> float:
    """The offset at which `fill(offset)` passes 1, on an edge that fits at 0 and not at `length`.

    The fill is often constant up to the point at which the prefix starts to matter. So secants are
    drawn only through points at which it has risen.
    """
    resolution = INTERVAL_END * reach
    low, high = 0.0, min(length, 2 * reach)
    level, risen = fill(low) * FITS, [(high, fill(high))]
    steps = 0
    while high - low > 1.5 * resolution:
        guess = _secant(risen) if steps < _SECANT_STEPS else None
        if guess is None or not low - resolution < guess < high:
            guess = (low + high) / 2
        elif guess < low + resolution / 2:
            guess = low + resolution
        if (value := fill(guess)) <= FITS:
            low = guess
        else:
            high = guess
        if value > level:
            risen.append((guess, value))
        steps += 1
    return low if low > 2 * resolution else 0.0


def _secant(points: list[tuple[float, float]]) -> float | None:
    if len(points) < 2:
        return None
    (a, fill_a), (b, fill_b) = points[-2:]
    return b - (fill_b - 1) * (a - b) / (fill_a - fill_b) if fill_a != fill_b else None
