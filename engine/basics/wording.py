"""Counts and lists in messages."""

from __future__ import annotations

from collections.abc import Sequence


def counted(count: int, noun: str) -> str:
    """As in "1 piece" and "2,000 pieces"."""
    return f"{count:,} {noun}{'s' * (count != 1)}"


def listed(items: Sequence[str], most: int = 12) -> str:
    """The first few items, and how many more there are.

    >>> listed(["1", "2", "3"], most=2)
    '1, 2 and 1 more'
    """
    more = len(items) - most
    return ", ".join(items[:most]) + (f" and {more} more" if more > 0 else "")
