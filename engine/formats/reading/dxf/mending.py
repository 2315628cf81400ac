"""What simple exporters leave out or get wrong, and ezdxf insists on."""

from __future__ import annotations

import re

from ezdxf.lldxf.types import DXFTag

Record = list[DXFTag]
"""The group codes and values of one entity, table entry or section heading. Its kind comes first."""

_SUBCLASSES = {
    "LWPOLYLINE": "AcDbPolyline",
    "SPLINE": "AcDbSpline",
    "ELLIPSE": "AcDbEllipse",
    "HATCH": "AcDbHatch",
    "MTEXT": "AcDbMText",
}
_HANDLE, _SUBCLASS = 5, 100
_OWNER_CODES = (0, _HANDLE, 330)
# Line type, layer, line scale, visibility, colour, paper space, line weight and true colour.
_COMMON_CODES = (6, 8, 48, 60, 62, 67, 370, 420)
_VALID_HANDLE = re.compile(r"0*[1-9A-Fa-f][0-9A-Fa-f]*")


def mended(record: Record) -> Record:
    """The record without a handle that is none, and with the subclass markers that its kind needs."""
    kind = record[0].value
    if kind not in ("SECTION", "DIMSTYLE"):  # In these the code of a handle means something else.
        record = [tag for tag in record if tag.code != _HANDLE or _VALID_HANDLE.fullmatch(tag.value)]
    if kind not in _SUBCLASSES or sum(tag.code == _SUBCLASS for tag in record) > 1:
        return record
    return [
        *(tag for tag in record if tag.code in _OWNER_CODES),
        DXFTag(_SUBCLASS, "AcDbEntity"),
        *(tag for tag in record if tag.code in _COMMON_CODES),
        DXFTag(_SUBCLASS, _SUBCLASSES[kind]),
        *(tag for tag in record if tag.code not in (*_OWNER_CODES, *_COMMON_CODES, _SUBCLASS)),
    ]
