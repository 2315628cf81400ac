"""Warnings, and the counts and lists in messages."""

from __future__ import annotations

from collections.abc import Mapping, Sequence


class Notice(str):
    """A warning's sentence, with what it is about as data, so that no code needs to read it.

    >>> Notice("With keys, 2 would do.", {"nest": True}).remedy
    {'nest': True}
    """

    remedy: Mapping[str, object]
    """The fields of `job.Settings` or of the machine that it offers to change, with their new values."""
    fault: object
    """The `quality.Fault` that it tells of, or None."""

    def __new__(cls, text: str, remedy: Mapping[str, object] | None = None, fault: object = None) -> Notice:
        notice = super().__new__(cls, text)
        notice.remedy, notice.fault = dict(remedy or {}), fault
        return notice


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
