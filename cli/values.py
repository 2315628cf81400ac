"""Lists and pairs as people type them."""

import re
from argparse import ArgumentTypeError
from pathlib import Path

from ..engine.basics.limits import MAX_PIECES
from ..engine.formats import FORMATS
from ..engine.formats.reading import ROLES
from . import sizes

CHANGED = "changed"
OWN_PROJECT = Path()
"""What --project stands for without a file: the design's own."""
_AXES = {"x": 0, "y": 1, "z": 2}


def formats(text: str) -> list[str]:
    """The names of file formats, between commas or spaces."""
    names = [name.lstrip(".") for name in text.lower().replace(",", " ").split()]
    if not names or not set(names) <= set(FORMATS):
        raise ArgumentTypeError(f'"{text}" is not a list of {", ".join(FORMATS)}')
    return names


def layer(text: str) -> tuple[str, str]:
    """A layer or colour, and its role."""
    key, _, role = text.rpartition("=")
    if not key.strip() or role.strip().lower() not in ROLES:
        raise ArgumentTypeError(f'"{text}" is not a layer or #rrggbb, then =, then one of {", ".join(ROLES)}')
    return key.strip(), role.strip().lower()


def thickness(text: str) -> tuple[str, float]:
    """A material's name, and its thickness."""
    name, _, length = text.rpartition("=")
    if not name.strip():
        raise ArgumentTypeError(f'"{text}" is not a material and its thickness; write it as Land=3')
    return name.strip(), sizes.size(length)


def plane(text: str) -> tuple[int, float]:
    """The index of an axis, and how far along it a plane lies.

    >>> plane("Z=12cm")
    (2, 120.0)
    """
    axis, _, length = text.partition("=")
    if (index := _AXES.get(axis.strip().lower())) is None:
        raise ArgumentTypeError(f'"{text}" is not x, y or z and a distance; write it as z=120')
    return index, sizes.size(length)


def numbers(text: str) -> list[int]:
    """Pieces' numbers and ranges of them.

    >>> numbers("3, 7-9")
    [3, 7, 8, 9]
    """
    words = re.split(r"[,;\s]+", re.sub(r"\s*[-\N{EN DASH}]\s*", "-", text.strip(", ")))
    ranges = [re.fullmatch(r"(\d{1,9})(?:-(\d{1,9}))?", word) for word in words]
    spans = [range(int(found[1]), int(found[2] or found[1]) + 1) for found in ranges if found]
    if len(spans) < len(words) or not all(0 < len(span) <= MAX_PIECES for span in spans):
        raise ArgumentTypeError(f'"{text}" is not a list of pieces; write it as 7 or 3,7-9')
    return sorted({number for span in spans for number in span})


def pieces(text: str) -> list[int] | str:
    """As `numbers`, or `CHANGED`."""
    return CHANGED if text.strip().lower() == CHANGED else numbers(text)
