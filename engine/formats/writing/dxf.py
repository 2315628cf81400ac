"""One piece as a DXF file of AutoCAD 2000, the first version that declares its units.

trimesh's writer cannot define layers or their colours, by which laser programs tell cuts from marks.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import count

from ...geometry.parts import Floats
from .drawing import CUT_LAYER, LABEL_LAYER, lines, rings
from .names import number_text, plain
from .pieces import LaidPiece

Tag = tuple[int, object]

_MILLIMETRES, _METRIC = 4, 1
_COLOURS = {"0": 7, CUT_LAYER: 1, LABEL_LAYER: 5}  # white, red, blue
_LONGEST_TEXT = 255

# Everything has a handle. These are referred to by other entries, and the rest are counted on from them.
_ROOT, _GROUPS, _PLOT_STYLES, _PLOT_STYLE, _MODEL_SPACE, _PAPER_SPACE = "123456"
_FIRST_HANDLE = 16
_SPACES = {"*Model_Space": _MODEL_SPACE, "*Paper_Space": _PAPER_SPACE}

# The tables that CAD programs insist on: the class of each one's records, and the records.
_TABLES: dict[str, tuple[str, dict[str, list[Tag]]]] = {
    "VPORT": ("AcDbViewportTableRecord", {}),
    "LTYPE": (
        "AcDbLinetypeTableRecord",
        {name: [(3, ""), (72, 65), (73, 0), (40, 0)] for name in ("ByBlock", "ByLayer", "Continuous")},
    ),
    "LAYER": (
        "AcDbLayerTableRecord",
        {name: [(62, colour), (6, "Continuous"), (390, _PLOT_STYLE)] for name, colour in _COLOURS.items()},
    ),
    "STYLE": ("AcDbTextStyleTableRecord", {"Standard": [(40, 0), (41, 1), (3, "txt")]}),
    "VIEW": ("AcDbViewTableRecord", {}),
    "UCS": ("AcDbUCSTableRecord", {}),
    "APPID": ("AcDbRegAppTableRecord", {"ACAD": []}),
    "DIMSTYLE": ("AcDbDimStyleTableRecord", {}),
    "BLOCK_RECORD": ("AcDbBlockTableRecord", {name: [] for name in _SPACES}),
}


def dxf(piece: LaidPiece) -> bytes:
    """Closed polylines on one layer, and the label's strokes on another."""
    handles = (f"{number:X}" for number in count(_FIRST_HANDLE))
    marks = [_polyline(line, LABEL_LAYER, next(handles), closed=False) for line in lines(piece.strokes)]
    cuts = [_polyline(ring, CUT_LAYER, next(handles), closed=True) for ring in rings(piece.outline)]
    body = [
        *_section("CLASSES", []),
        *_section("TABLES", list(_tables(handles))),
        *_section("BLOCKS", list(_blocks(handles))),
        *_section("ENTITIES", [tag for entity in marks + cuts for tag in entity]),
        *_section("OBJECTS", list(_objects())),
    ]
    tags = [*_section("HEADER", list(_header(piece, next(handles)))), *body, (0, "EOF")]
    return "".join(f"{code:3}\n{value}\n" for code, value in tags).encode("ascii")


def _section(name: str, tags: Sequence[Tag]) -> list[Tag]:
    return [(0, "SECTION"), (2, name), *tags, (0, "ENDSEC")]


def _header(piece: LaidPiece, free_handle: str) -> Iterator[Tag]:
    left, bottom, right, top = map(number_text, piece.outline.bounds)
    yield from [(9, "$ACADVER"), (1, "AC1015"), (9, "$DWGCODEPAGE"), (3, "ANSI_1252")]
    yield from [(9, "$INSUNITS"), (70, _MILLIMETRES), (9, "$MEASUREMENT"), (70, _METRIC)]
    yield from [(9, "$EXTMIN"), (10, left), (20, bottom), (30, 0)]
    yield from [(9, "$EXTMAX"), (10, right), (20, top), (30, 0)]
    yield from [(9, "$PROJECTNAME"), (1, _text(piece.name)), (9, "$HANDSEED"), (5, free_handle)]


def _tables(handles: Iterator[str]) -> Iterator[Tag]:
    for table, (kind, records) in _TABLES.items():
        owner = next(handles)
        yield from [
            (0, "TABLE"),
            (2, table),
            (5, owner),
            (330, 0),
            (100, "AcDbSymbolTable"),
            (70, len(records)),
        ]
        if table == "DIMSTYLE":
            yield 100, "AcDbDimStyleTable"
        for name, tags in records.items():
            yield from [(0, table), (5, _SPACES.get(name) or next(handles)), (330, owner)]
            yield from [(100, "AcDbSymbolTableRecord"), (100, kind), (2, name), (70, 0), *tags]
        yield 0, "ENDTAB"


def _blocks(handles: Iterator[str]) -> Iterator[Tag]:
    for name, owner in _SPACES.items():
        yield from _entity("BLOCK", next(handles), owner, "0")
        yield from [
            (100, "AcDbBlockBegin"),
            (2, name),
            (70, 0),
            (10, 0),
            (20, 0),
            (30, 0),
            (3, name),
            (1, ""),
        ]
        yield from [*_entity("ENDBLK", next(handles), owner, "0"), (100, "AcDbBlockEnd")]


def _objects() -> Iterator[Tag]:
    yield from [(0, "DICTIONARY"), (5, _ROOT), (330, 0), (100, "AcDbDictionary")]
    yield from [(3, "ACAD_GROUP"), (350, _GROUPS), (3, "ACAD_PLOTSTYLENAME"), (350, _PLOT_STYLES)]
    yield from [(0, "DICTIONARY"), (5, _GROUPS), (330, _ROOT), (100, "AcDbDictionary")]
    yield from [(0, "ACDBDICTIONARYWDFLT"), (5, _PLOT_STYLES), (330, _ROOT), (100, "AcDbDictionary")]
    yield from [(3, "Normal"), (350, _PLOT_STYLE), (100, "AcDbDictionaryWithDefault"), (340, _PLOT_STYLE)]
    yield from [(0, "ACDBPLACEHOLDER"), (5, _PLOT_STYLE), (330, _PLOT_STYLES)]


def _entity(kind: str, handle: str, owner: str, layer: str) -> list[Tag]:
    return [(0, kind), (5, handle), (330, owner), (100, "AcDbEntity"), (8, layer)]


def _polyline(points: Floats, layer: str, handle: str, *, closed: bool) -> list[Tag]:
    tags = _entity("LWPOLYLINE", handle, _MODEL_SPACE, layer)
    tags += [(100, "AcDbPolyline"), (90, len(points)), (70, int(closed))]
    return tags + [tag for x, y in points.tolist() for tag in ((10, number_text(x)), (20, number_text(y)))]


def _text(text: str) -> str:
    """In ASCII. The backslash, caret and per cent sign start DXF's own codes, so they are spelled out too."""
    spelled = ""
    for character in plain(text):
        if not character.isascii() or character in "\\^%":
            character = f"\\U+{ord(character):04X}" if ord(character) <= 0xFFFF else "?"
        if len(spelled + character) > _LONGEST_TEXT:
            break
        spelled += character
    return spelled
