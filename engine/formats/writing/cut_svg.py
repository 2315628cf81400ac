"""One piece as an SVG file for a laser or router."""

from __future__ import annotations

from .drawing import CUT_LAYER, LABEL_LAYER, Page, layer, lines, rings
from .pieces import LaidPiece

# Laser programs tell operations apart by colour: red cuts and blue marks, by custom.
_CUT = 'fill="none" fill-rule="evenodd" stroke="#ff0000" stroke-width="0.1"'
_MARK = 'fill="none" stroke="#0000ff" stroke-width="0.1"'


def cut_svg(piece: LaidPiece) -> bytes:
    """A page of the piece's own size. The piece and its holes are one path."""
    page, content = Page(piece.outline.bounds), []
    if not piece.strokes.is_empty:
        content += layer(LABEL_LAYER, _MARK, [f'<path d="{page.path(lines(piece.strokes), closed=False)}"/>'])
    content += layer(CUT_LAYER, _CUT, [f'<path d="{page.path(rings(piece.outline), closed=True)}"/>'])
    return page.document(piece.name, content)
