"""A text DXF as clean pairs of lines. ezdxf guesses at damaged numbers, so they are checked here first."""

from __future__ import annotations

import codecs
import re
from collections import Counter
from math import isfinite

from ezdxf.lldxf.types import TYPE_TABLE

from ....basics.errors import PartitionError

SAVE_AGAIN = "Open it in a CAD program and save it as DXF again."

# UTF-32 comes first, since its little-endian mark begins with that of UTF-16.
_WIDE_ENCODINGS = ("utf-32-le", "utf-32-be", "utf-16-le", "utf-16-be")
_COMMENT = 999
# The group codes of points, lengths, angles, flags and counts. Others say nothing of the shape.
_SHAPE_CODES = frozenset([*range(10, 100), *range(210, 240)])
_R2000 = b"AC1015"
_NEWER_THAN_R12 = frozenset((b"LWPOLYLINE", b"SPLINE", b"ELLIPSE", b"MTEXT", b"HATCH"))
_SHAPE_SECTIONS = (b"ENTITIES", b"BLOCKS")


def cleaned(data: bytes) -> tuple[bytes, Counter[bytes], int | None]:
    """The file as ezdxf reads it surely, the count of each kind of entity, and the header's unit."""
    lines = _narrowed(data).splitlines()
    first = next((index for index, line in enumerate(lines) if line.strip()), 0)
    kept: list[bytes] = []
    kinds: Counter[bytes] = Counter()
    section, before, unit = b"", b"", None
    for number in range(first, len(lines) - 1, 2):
        code, value = _code(lines[number], number + 1), lines[number + 1]
        if code == _COMMENT:
            continue
        if code in TYPE_TABLE and (
            before == b"$INSUNITS" or (code in _SHAPE_CODES and section in _SHAPE_SECTIONS)
        ):
            value = _number(value, number + 2)
            unit = int(float(value)) if before == b"$INSUNITS" else unit
        elif code not in (1, 3):  # Spaces count only in text.
            value = value.strip()
        if code == 0:
            value = value.upper()
            kinds[value] += 1
        section = value if before == b"SECTION" else b"" if (code, value) == (0, b"ENDSEC") else section
        before = value if code in (0, 9) else b""
        kept += [b"%d" % code, value]
        if before == b"EOF":
            break
    if not kinds[b"SECTION"]:
        raise PartitionError(f"It is not DXF. {SAVE_AGAIN}")
    if section and before != b"EOF":
        raise PartitionError(f"It is cut short: it ends in the middle, at line {len(lines):,}. {SAVE_AGAIN}")
    kept = _as_r2000(kept) if kinds.keys() & _NEWER_THAN_R12 else kept
    return b"\n".join([*kept, *[b"0", b"EOF"] * (before != b"EOF"), b""]), kinds, unit


def _as_r2000(lines: list[bytes]) -> list[bytes]:
    """With that version at least. Exporters put newer entities in R12 files, where ezdxf misreads them."""
    if b"$ACADVER" not in lines[:-2]:
        return [*b"0 SECTION 2 HEADER 9 $ACADVER 1".split(), _R2000, b"0", b"ENDSEC", *lines]
    place = lines.index(b"$ACADVER") + 2
    return [*lines[:place], max(lines[place], _R2000), *lines[place + 1 :]]


def _narrowed(data: bytes) -> bytes:
    """Unicode becomes DXF's own escapes, which hold in every version. Other bytes keep their code page."""
    wide = (e for e in _WIDE_ENCODINGS if data.startswith(tuple(c.encode(e) for c in "\ufeff 09\t\r\n")))
    if encoding := next(wide, None):
        text = data.decode(encoding, errors="replace")
    else:
        try:
            text = data.decode("utf-8")
        except UnicodeDecodeError:
            is_unicode = re.search(rb"\$ACADVER\s+1\s+AC10(2[1-9]|[3-9])", data)
            if not is_unicode:
                return data.removeprefix(codecs.BOM_UTF8)
            text = data.removeprefix(codecs.BOM_UTF8).decode("cp1252", errors="replace")
    text = text.lstrip("\ufeff").rstrip("\0\x1a")
    return re.sub("[^\0-\x7f]", lambda letter: f"\\U+{min(ord(letter[0]), 0xFFFD):04X}", text).encode()


def _code(line: bytes, number: int) -> int:
    try:
        return int(line)
    except ValueError:
        raise PartitionError(
            f'It is damaged, or not DXF: "{_shown(line)}" in line {number:,} is no group code. {SAVE_AGAIN}'
        ) from None


def _number(line: bytes, number: int) -> bytes:
    """DXF never groups digits, so a comma can only be a decimal one, from an exporter's locale."""
    value = line.strip().replace(b",", b".")
    try:
        is_number = isfinite(float(value))
    except ValueError:
        is_number = False
    if not is_number:
        raise PartitionError(
            f'Line {number:,} has "{_shown(line)}", which is not a finite number. {SAVE_AGAIN}'
        )
    return value


def _shown(line: bytes) -> str:
    return re.sub(r"[^ -~]", "?", line.strip()[:30].decode("latin-1"))
