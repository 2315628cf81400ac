"""Lengths, beds and shares as people type them."""

import math
import re
from argparse import ArgumentTypeError

_MILLIMETRES = {"mm": 1.0, "cm": 10.0, "m": 1000.0, "ft": 304.8, "'": 304.8}
_MILLIMETRES |= dict.fromkeys(("in", "inch", "inches", '"'), 25.4)
_LENGTH = re.compile(r"(?P<number>[-+]?[\d.,/]+(?:e[-+]?\d+)?)\s*(?P<unit>[a-z\"']*)")
# Two sizes with something else between them. 220,25 is one size with a decimal comma.
_PAIR = re.compile(r"(\d{2,})(?:\s*[;:]\s*|,\s+|\s+|,(?=\d{3}))(\d{2,}\s*[a-z]*)")
_TIMES = re.compile("[xX*\N{MULTIPLICATION SIGN}]")


def length(text: str) -> float:
    """Millimetres, zero or more.

    >>> length("25cm"), length("1/2 in"), length("220,5")
    (250.0, 12.7, 220.5)
    """
    amount, unit = _split(text)
    millimetres = amount * _MILLIMETRES[unit or "mm"]
    if not 0 <= millimetres < math.inf:
        raise ArgumentTypeError(f'"{text}" is negative or too large')
    return millimetres


def size(text: str) -> float:
    """Millimetres, more than zero."""
    if not (millimetres := length(text)):
        raise ArgumentTypeError(f'"{text}" is zero; give a size greater than zero')
    return millimetres


def bed(text: str) -> tuple[float, float]:
    """A width and a depth. One size is a square, and a unit at the end is that of both.

    >>> bed("25 X 21 cm")
    (250.0, 210.0)
    """
    sides = _TIMES.split(text)
    if len(sides) > 2 or not all(side.strip() for side in sides):
        raise ArgumentTypeError(f'"{text}" is not a width and a depth; write it as 250x210')
    if pair := _PAIR.fullmatch(text.strip()):
        raise ArgumentTypeError(f'"{text}" is not a width and a depth; write {pair[1]}x{pair[2]}')
    first, last = (_split(side)[1] for side in (sides[0], sides[-1]))
    if first not in ("", "mm") and not last:
        raise ArgumentTypeError(f'"{text}" has a unit on its first side only; put it last, as in 25x21cm')
    return size(sides[0] + last * (not first)), size(sides[-1])


def shares(text: str) -> tuple[float, ...]:
    """Two or more numbers. Between colons or semicolons they may have decimal commas."""
    words = re.split(r"[:;]" if re.search(r"[:;]", text) else r"," if "," in text else r"\s+", text.strip())
    values = tuple(number(word.strip()) for word in words)
    if len(values) < 2 or not all(0 < value < math.inf for value in values):
        raise ArgumentTypeError(f'"{text}" is not two or more shares above zero; write 1,1,2, or use --parts')
    return values


def with_beds_joined(arguments: list[str]) -> list[str]:
    """The arguments, with an unquoted `--bed 250 x 210` as one value."""
    joined: list[str] = []
    for word in arguments:
        follows_bed = joined[-2:-1] == ["--bed"]
        if follows_bed and (
            re.fullmatch(rf"{_TIMES.pattern}([.,]?\d[\d.,]*[a-z]{{0,2}})?", word)
            or _TIMES.match(joined[-1][-1:])
        ):
            joined[-1] += word
        else:
            joined.append(word)
    return joined


def _split(text: str) -> tuple[float, str]:
    match = _LENGTH.fullmatch(text.strip().lower())
    if match is None or match["unit"] not in ("", *_MILLIMETRES):
        raise ArgumentTypeError(f'"{text}" is not a length; write it as 250, 25cm or 10in')
    return number(match["number"]), match["unit"]


def number(text: str) -> float:
    """A number with a decimal point or comma, or a fraction."""
    if re.fullmatch(r"[1-9]\d{0,2},\d{3}", text):
        whole, decimal = text.replace(",", ""), text.replace(",", ".")
        raise ArgumentTypeError(f'"{text}" can be read in more than one way; write {whole} or {decimal}')
    top, slash, bottom = text.replace(",", ".").partition("/")
    try:
        return float(top) / (float(bottom) if slash else 1)
    except (ValueError, ZeroDivisionError):
        raise ArgumentTypeError(f'"{text}" is not a number') from None
