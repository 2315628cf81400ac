"""One piece or one bed as an SVG file for a laser or router."""

from __future__ import annotations

from collections.abc import Sequence

import shapely

from ...basics.steps import Steps
from .drawing import Page, layer, paint
from .layers import CUT_LAYER, LABEL_LAYER, Stroke
from .names import distinct, file_stem, xml_text


def cut_svg(title: str, strokes: Sequence[Stroke], bed: shapely.Polygon | None) -> Steps[bytes]:
    """A page of the bed's size, or without a bed, of the piece's. A piece and its holes are one path."""
    outlines = [stroke.owner.outline for stroke in strokes]
    page = Page(bed.bounds if bed else shapely.total_bounds(outlines).tolist())
    layers: dict[str, list[str]] = {}
    for done, stroke in enumerate(strokes):
        data, name = page.path(stroke.runs, closed=stroke.closed), xml_text(stroke.owner.laid.piece.name)
        path = f'<path inkscape:label="{name}" {paint(stroke.colour, stroke.width)} d="{data}"'
        layers.setdefault(stroke.layer, []).append(f"{path}><title>{name}</title></path>")
        yield done / len(strokes)
    names = sorted(layers, key=lambda name: name == CUT_LAYER)
    content = []
    for name, identifier in zip(names, distinct(map(_identifier, names)), strict=True):
        content += layer(name, 'fill-rule="evenodd"', layers[name], identifier)
    return page.document(title, content)


def _identifier(name: str) -> str:
    return name.lower() if name in (CUT_LAYER, LABEL_LAYER) else f"layer-{file_stem(name)}"
