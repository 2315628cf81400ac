"""What simple exporters leave out or get wrong, and ezdxf insists on."""

from __future__ import annotations

import re

Record = list[tuple[int, bytes]]
"""The group codes and values of one entity, table entry or section heading. Its kind comes first."""

_SUBCLASSES = {
    b"LWPOLYLINE": b"AcDbPolyline",
    b"SPLINE": b"AcDbSpline",
    b"ELLIPSE": b"AcDbEllipse",
    b"MTEXT": b"AcDbMText",
}
_HANDLE, _SUBCLASS = 5, 100
_OWNER_CODES = (0, _HANDLE, 330)
# Line type, layer, line scale, visibility, colour, paper space, line weight and true colour.
_COMMON_CODES = (6, 8, 48, 60, 62, 67, 370, 420)
_VALID_HANDLE = re.compile(rb"0*[1-9A-Fa-f][0-9A-Fa-f]*")


def mended(record: Record) -> Record:
    """The record without a handle that is none, and with the subclass markers that its kind needs."""
    kind = record[0][1]
    if kind not in (b"SECTION", b"DIMSTYLE"):  # In these the code of a handle means something else.
        record = [tag for tag in record if tag[0] != _HANDLE or _VALID_HANDLE.fullmatch(tag[1])]
    if kind not in _SUBCLASSES or sum(code == _SUBCLASS for code, _ in record) > 1:
        return record
    return [
        *(tag for tag in record if tag[0] in _OWNER_CODES),
        (_SUBCLASS, b"AcDbEntity"),
        *(tag for tag in record if tag[0] in _COMMON_CODES),
        (_SUBCLASS, _SUBCLASSES[kind]),
        *(tag for tag in record if tag[0] not in (*_OWNER_CODES, *_COMMON_CODES, _SUBCLASS)),
    ]
