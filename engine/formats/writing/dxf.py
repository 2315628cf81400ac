"""One piece or one bed as a DXF file, through ezdxf."""

from __future__ import annotations

import importlib
import io
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cache
from typing import TYPE_CHECKING, Any

import numpy as np

from ...basics.steps import Steps, within
from ...geometry.parts import Floats
from .cut_paths import CutPath
from .layers import HAIRLINE, Stroke
from .names import distinct, plain, rounded

if TYPE_CHECKING:
    from ezdxf.document import Drawing
    from ezdxf.entities.lwpolyline import LWPolyline

_LONGEST_TEXT = 240  # of DXF's 255 characters, which leaves room for a suffix
_NOT_IN_NAMES = re.compile(r'[<>/\\":;?*=`|,]')
_BLACK_OR_WHITE = 7  # the colour index that is drawn against the background
_ENTITIES = "\nSECTION\n  2\nENTITIES\n"
_COUNT, _POINT = "\nAcDbPolyline\n 90\n%d\n", " 10\n%r\n 20\n%r\n"
_POINTS = 10_000  # in one step
_DRAWN = 0.4  # the share of the work before the writing
_THINNEST = 0  # DXF has no line weight between this and 0.05 mm


def dxf(title: str, strokes: Sequence[Stroke]) -> Steps[bytes]:
    """Polylines in millimetres, grouped by piece. A filled mark is its closed outlines."""
    for library in ("pyparsing", "fontTools.ttLib", "ezdxf"):  # Together they would be one long step.
        importlib.import_module(library)
        yield 0.0
    with _undated():
        document = _document(title, strokes)
    runs = yield from within(_draw(document, strokes), 0.0, _DRAWN)
    return document.encode((yield from within(_written(document, runs), _DRAWN, 1.0)))


def _draw(document: Drawing, strokes: Sequence[Stroke]) -> Steps[list[Floats]]:
    """Adds a polyline for each run, with only its first point. Returns the runs."""
    layers, space, runs = _layers(document, strokes), document.modelspace(), []
    groups: dict[CutPath, list[LWPolyline]] = {}
    for done, stroke in enumerate(strokes):
        name, colour = layers[stroke.layer]
        style: dict[str, Any] = {"layer": name, **({} if stroke.colour == colour else _colour(stroke.colour))}
        if stroke.width == HAIRLINE:
            style["lineweight"] = _THINNEST
        for run in stroke.runs:
            runs.append(rounded(run))
            line = space.add_lwpolyline(runs[-1][:1].tolist(), close=stroke.closed, dxfattribs=style)
            groups.setdefault(stroke.owner, []).append(line)
            yield done / len(strokes)
    names = distinct(_name(owner.laid.piece.name) for owner in groups)
    for name, entities in zip(names, groups.values(), strict=True):
        document.groups.new(name, selectable=True).set_data(entities)
        yield 1.0
    return runs


def _written(document: Drawing, runs: Sequence[Floats]) -> Steps[str]:
    """ezdxf writes a document in one go. So the lines are written first, and put into the rest."""
    from ezdxf.lldxf.tagwriter import TagWriter

    space, lines, rest = document.modelspace(), io.StringIO(), io.StringIO()
    for done, (line, run) in enumerate(zip(space, runs, strict=True)):
        line.export_dxf(TagWriter(start := io.StringIO(), dxfversion=document.dxfversion))
        lines.write(start.getvalue().replace(_COUNT % 1, _COUNT % len(run)))
        yield done / len(runs)
        for first in range(1, len(run), _POINTS):  # The points end the entity. ezdxf is slow to write them.
            points = run[first : first + _POINTS]
            lines.write(_POINT * len(points) % tuple(points.ravel().tolist()))
            yield done / len(runs)
    space.entity_space.clear()
    with _undated():
        document.write(rest)
    before, after = rest.getvalue().split(_ENTITIES)
    return before + _ENTITIES + lines.getvalue() + after


def _document(title: str, strokes: Sequence[Stroke]) -> Drawing:
    """AutoCAD 2004 is the first version that holds any colour."""
    from ezdxf import filemanagement, units

    document = filemanagement.new("R2004", units=units.MM)
    document.header["$PROJECTNAME"] = _text(title)
    points = rounded(np.concatenate([run for stroke in strokes for run in stroke.runs]))
    document.modelspace().reset_extents((*points.min(axis=0), 0), (*points.max(axis=0), 0))
    return document


def _layers(document: Drawing, strokes: Sequence[Stroke]) -> dict[str, tuple[str, str]]:
    """Adds the layers. Returns the name in the file of each, and its colour, which is its last stroke's."""
    colours = {stroke.layer: stroke.colour for stroke in strokes}
    names = distinct(map(_name, colours), taken=["Defpoints"])  # CAD programs never plot that one.
    for name, colour in zip(names, colours.values(), strict=True):
        layer = document.layers.get(name) if name in document.layers else document.layers.add(name)
        layer.update_dxf_attribs(_colour(colour))
    return {given: (name, colours[given]) for given, name in zip(colours, names, strict=True)}


@cache
def _colour(colour: str) -> dict[str, int]:
    """The nearest of DXF's numbered colours, and the colour itself where that is not the same."""
    from ezdxf.colors import aci2rgb

    wanted = list(bytes.fromhex(colour[1:]))
    errors = np.abs(np.array([aci2rgb(index) for index in range(1, 256)]) - wanted).sum(axis=1)
    index = int(errors.argmin()) + 1 if any(wanted) else _BLACK_OR_WHITE
    same = not errors.min() and index != _BLACK_OR_WHITE
    return {"color": index} if same else {"color": index, "true_color": int(colour[1:], 16)}


@contextmanager
def _undated() -> Iterator[None]:
    """The same pieces give the same file. Other add-ons share ezdxf's options, so they are put back."""
    from ezdxf._options import options

    before, options.write_fixed_meta_data_for_testing = options.write_fixed_meta_data_for_testing, True
    try:
        yield
    finally:
        options.write_fixed_meta_data_for_testing = before


def _name(text: str) -> str:
    """The text as the name of a layer or a group."""
    return _text(_NOT_IN_NAMES.sub("_", text), in_name=True).strip() or "_"


def _text(text: str, *, in_name: bool = False) -> str:
    """Short enough, once letters beyond ASCII are spelled out. So are those that start DXF's own codes."""
    spelled, length = "", 0
    for character in plain(text):
        code = f"\\U+{ord(character):04X}"
        if ord(character) > 0xFFFF or (in_name and character in "^%"):
            character = "_"
        special = not character.isascii() or character in "\\^%"
        length += len(code) if special else 1
        if length > _LONGEST_TEXT:
            break
        spelled += code if special and not in_name else character
    return spelled
