"""Users' text as file names, and as plain text inside files."""

from __future__ import annotations

import math
import re
import unicodedata
from collections import Counter
from collections.abc import Iterable
from xml.sax.saxutils import escape

import numpy as np

from ...geometry.parts import Floats

# File systems allow 255 bytes, and Windows little more for the whole path.
_LONGEST = 100
_KEPT_AT_END = 12  # characters of a name that is too long, since a piece's number stands there
_DEVICES = re.compile(r"con|prn|aux|nul|(com|lpt)[\d¹²³]", re.IGNORECASE)
_LEAST_PLAIN = 1e-4  # smaller numbers are printed with an exponent


def file_stem(name: str) -> str:
    """A file name, less its suffix, that is safe on Linux, macOS and Windows.

    >>> file_stem("../Café: sign 01")
    'Café-sign-01'
    """
    kept = (c if c == "_" or unicodedata.category(c)[0] in "LMN" else " " for c in name)
    stem = unicodedata.normalize("NFC", "-".join("".join(kept).split())) or "piece"
    if len(stem.encode()) > _LONGEST:
        end = stem[-_KEPT_AT_END:]
        stem = stem.encode()[: _LONGEST - len(end.encode())].decode(errors="ignore") + end
    return f"{stem}_" if _DEVICES.fullmatch(stem) else stem


def distinct_stems(names: Iterable[str], taken: Iterable[str] = ()) -> list[str]:
    """A stem for each name, all different even where the file system ignores case."""
    return distinct(map(file_stem, names), taken)


def distinct(names: Iterable[str], taken: Iterable[str] = ()) -> list[str]:
    """The names, with _2, _3 and so on after any that repeats another or a taken one, in any case."""
    used, copies, found = {name.casefold() for name in taken}, Counter[str](), []
    for first in names:
        name = first
        while name.casefold() in used:
            copies[first] += 1
            name = f"{first}_{copies[first] + 1}"
        used.add(name.casefold())
        found.append(name)
    return found


def plain(text: str) -> str:
    """The text on one line, without the characters that XML and UTF-8 cannot hold."""
    return re.sub("[\x00-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff\ufffe\uffff]", " ", text)


def xml_text(text: str) -> str:
    """The text as it is written between tags, or between double quotes."""
    return escape(plain(text), {'"': "&quot;"})


def number_text(value: float) -> str:
    """Millimetres to the nanometre, with no exponent, which some readers do not know."""
    return f"{value:z.6f}".rstrip("0").rstrip(".")


def colour_distance(one: str, other: str) -> float:
    """Between two colours given as "#rrggbb", in steps of red, green and blue."""
    return math.dist(bytes.fromhex(one[1:]), bytes.fromhex(other[1:]))


def rounded(values: Floats) -> Floats:
    """Millimetres to the nanometre, and none so near to zero that it is printed with an exponent."""
    return np.where(np.abs(values) < _LEAST_PLAIN, 0.0, values.round(6))
