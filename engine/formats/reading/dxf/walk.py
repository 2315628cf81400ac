"""Walking the model and its blocks to list what they draw."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from ezdxf.colors import aci2rgb, int2rgb

from ....basics.limits import refuse_too_many_corners
from ....geometry.parts import Floats
from ..drawings.curves import FEWER_NODES, moved
from ..drawings.figures import TextError, refuse_too_many_letters
from ..drawings.options import folded
from ..drawings.tolerances import WHITE
from .blocks import array_shifts, refuse_too_many_copies
from .document import damage_reported
from .entities import FILLS, LINES, chains_of

_TEXTS = ("TEXT", "MTEXT", "ATTRIB", "ATTDEF")
_DIMENSIONS = (
    "DIMENSION",
    "ARC_DIMENSION",
    "LARGE_RADIAL_DIMENSION",
    "LEADER",
    "MLEADER",
    "MULTILEADER",
    "TOLERANCE",
)
# These draw nothing that has a length on the material.
_NOTHING = ("POINT", "XLINE", "RAY", "VIEWPORT", "SEQEND", "VERTEX")
_BY_BLOCK, _BY_LAYER = 0, 256
# By a hatch's style: "outermost" stops at the first islands, and "ignore" fills them.
_HATCH_LEVELS = {1: 2, 2: 1}


@dataclass(frozen=True)
class Pen:
    """What an entity is drawn with, and passes on to the entities of its block."""

    layer: str = "0"
    colour: str = "#000000"
    is_dashed: bool = False


@dataclass(frozen=True, eq=False)
class Drawn:
    """One entity, in the model's coordinates."""

    chains: list[Floats]
    pen: Pen
    is_filled: bool
    is_text: bool
    levels: int | None = None
    """How many levels of a hatch's loops count. None for all."""


class DxfWalk:
    """`drawn` is what the entities show. `left_out` counts the rest by kind, and `lost_text` by reason.

    A hidden or frozen layer is walked if it has a role in `given`, and is otherwise in `hidden_layers`.
    """

    def __init__(self, document: Any, entities: list[Any], given: dict[str, str]) -> None:
        self._document, self._given = document, given
        self._layers = {folded(layer.dxf.name): layer for layer in document.layers}
        self._dashed = {
            folded(each.dxf.name) for each in document.linetypes if len(each.simplified_line_pattern())
        }
        self._chains: dict[Any, list[Floats] | TextError] = {}
        self._curves = self._letters = 0
        self.drawn: list[Drawn] = []
        self.left_out: Counter[str] = Counter()
        self.lost_text: Counter[str] = Counter()
        self.hidden_layers: dict[str, None] = {}
        refuse_too_many_copies(entities, document)
        self._visit(entities, np.eye(4), Pen())

    def _visit(self, entities: Iterable[Any], matrix: Floats, block_pen: Pen) -> None:
        for entity in entities:
            kind = entity.dxftype()
            if kind in _NOTHING or (kind == "ATTDEF" and not entity.is_const):
                continue
            if kind not in (*LINES, *FILLS, *_TEXTS, "INSERT") or _is_mesh(entity):
                self.left_out["dimension" if kind in _DIMENSIONS else kind] += 1
                continue
            pen = self._pen(entity, block_pen)
            if self._is_hidden(pen.layer, only_if_frozen=kind == "INSERT"):
                self.hidden_layers[pen.layer] = None
            elif entity.dxf.invisible or (kind.startswith("ATT") and entity.is_invisible):
                self.left_out["hidden item"] += 1
            elif kind == "INSERT":
                self._insert(entity, matrix, pen)
            else:
                chains = [moved(chain, matrix) for chain in self._own_chains(entity)]
                self._curves += sum(map(len, chains))
                refuse_too_many_corners(self._curves, FEWER_NODES)
                levels = _HATCH_LEVELS.get(entity.dxf.hatch_style) if kind == "HATCH" else None
                self.drawn += [Drawn(chains, pen, kind not in LINES, kind in _TEXTS, levels)] * bool(chains)

    def _insert(self, insert: Any, matrix: Floats, pen: Pen) -> None:
        block = self._document.blocks.get(insert.dxf.name) if insert.dxf.name else None
        if block is None or block.block.is_xref:
            self.left_out["link"] += 1
            return
        self.left_out["clip"] += insert.has_extension_dict and "ACAD_FILTER" in insert.get_extension_dict()
        placement = np.array(list(insert.matrix44().rows())).T
        for shift in array_shifts(insert):
            self._visit(block, matrix @ shift @ placement, pen)
            self._visit(insert.attribs, matrix @ shift, pen)

    def _own_chains(self, entity: Any) -> list[Floats]:
        if entity not in self._chains:
            with damage_reported(f'A {entity.dxftype()} on layer "{entity.dxf.layer}"'):
                self._chains[entity] = self._text(entity) if entity.dxftype() in _TEXTS else chains_of(entity)
        if isinstance(chains := self._chains[entity], TextError):
            self.lost_text[str(chains)] += 1
            return []
        return chains

    def _text(self, entity: Any) -> list[Floats] | TextError:
        from .text import outlines_of

        letters = entity.plain_text().strip()
        self._letters += len(letters)
        refuse_too_many_letters(self._letters)
        try:
            return outlines_of(entity, self._document) if letters else []
        except TextError as reason:
            return reason

    def _pen(self, entity: Any, block_pen: Pen) -> Pen:
        """In a block, layer 0 stands for the layer that the block is placed on."""
        given = entity.dxf
        name = block_pen.layer if given.layer in ("0", "") else given.layer
        pen = Pen(name)
        if layer := self._layers.get(folded(name)):
            colour = _colour(layer.dxf.get("true_color"), abs(layer.dxf.color))
            pen = Pen(layer.dxf.name, colour, folded(layer.dxf.linetype) in self._dashed)
        if given.hasattr("true_color") or given.color not in (_BY_BLOCK, _BY_LAYER):
            pen = replace(pen, colour=_colour(given.get("true_color"), abs(given.color)))
        elif given.color == _BY_BLOCK:
            pen = replace(pen, colour=block_pen.colour)
        if (linetype := folded(given.linetype)) != "bylayer":
            pen = replace(
                pen, is_dashed=block_pen.is_dashed if linetype == "byblock" else linetype in self._dashed
            )
        return pen

    def _is_hidden(self, name: str, only_if_frozen: bool) -> bool:
        """A block on a layer that is merely off still shows what it has on other layers."""
        layer = self._layers.get(folded(name))
        if layer is None or folded(name) in self._given:
            return False
        return bool(layer.is_frozen() or (layer.is_off() and not only_if_frozen))


def _is_mesh(entity: Any) -> bool:
    return bool(entity.dxftype() == "POLYLINE" and (entity.is_polygon_mesh or entity.is_poly_face_mesh))


def _colour(true_colour: int | None, index: int) -> str:
    """CAD's white is black on paper."""
    is_listed = _BY_BLOCK < index < _BY_LAYER
    channels = int2rgb(true_colour) if true_colour is not None else aci2rgb(index) if is_listed else (0, 0, 0)
    return "#000000" if min(channels) >= WHITE else f"#{bytes(channels).hex()}"
