"""A picture of the assembled shape with every piece numbered."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
import shapely

from ...fabrication import colouring
from .drawing import Page, layer, rings
from .names import number_text, xml_text
from .pieces import ExportPiece, PieceSet

_FILLS = ("#f6c9a0", "#a9cbe8", "#b7dfb0", "#f3e5a0", "#d9bfe6", "#f4b6bd")

# The longer side of the drawing in millimetres, so that it prints on A4 or Letter either way round.
_PRINTED = 190.0

# As shares of the shape's longer side.
_BORDER, _HEADING, _LINE, _LARGEST_NUMBER = 0.03, 0.028, 0.0008, 0.035


def assembly_map(pieces: PieceSet) -> bytes:
    """The shape as seen from above."""
    left, bottom, right, top = shapely.total_bounds([piece.outline for piece in pieces.pieces]).tolist()
    size, count = max(right - left, top - bottom), len(pieces.pieces)
    border, heading = _BORDER * size, _HEADING * size
    facts = f"{count} piece{'s' * (count != 1)}, {right - left:.1f} x {top - bottom:.1f} mm, seen from above"
    bounds = (left - border, bottom - border, left + size + border, top + 2 * border + 2 * heading)
    page = Page(bounds)

    def caption(text: str, y: float, height: float) -> str:
        return '<text x="{}" y="{}" font-size="{}">{}</text>'.format(
            *page.point(left, y), number_text(min(height, 1.5 * size / max(len(text), 1))), xml_text(text)
        )

    shapes = (
        f'<path fill="{fill}" d="{page.path(rings(piece.outline), closed=True)}">'
        f"<title>{xml_text(piece.name)}</title></path>"
        for piece, fill in zip(pieces.pieces, _fills(pieces), strict=True)
    )
    captions = [
        caption(pieces.title, top + border + heading, heading),
        caption(facts, top + border, heading / 1.6),
    ]
    width = number_text(_LINE * size)
    pen = f'fill-rule="evenodd" stroke="#333" stroke-width="{width}" stroke-linejoin="round"'
    font = 'font-family="sans-serif"'
    content = [
        '<rect width="100%" height="100%" fill="#fff"/>',
        *layer("Pieces", pen, shapes),
        *layer(
            "Numbers", f'{font} text-anchor="middle"', _numbers(pieces.pieces, page, _LARGEST_NUMBER * size)
        ),
        *layer("Heading", font, captions),
    ]
    return page.document(
        pieces.title, content, scale=_PRINTED / max(bounds[2] - bounds[0], bounds[3] - bounds[1])
    )


def _fills(pieces: PieceSet) -> list[str]:
    index = {piece.number: place for place, piece in enumerate(pieces.pieces)}
    neighbours = [
        [index[number] for number in piece.neighbours if number in index] for piece in pieces.pieces
    ]
    return [_FILLS[colour % len(_FILLS)] for colour in colouring(neighbours)]


def _numbers(pieces: tuple[ExportPiece, ...], page: Page, largest: float) -> Iterator[str]:
    """Each stands in its piece's widest place. It overlaps a thin piece sooner than become unreadable."""
    radii = shapely.maximum_inscribed_circle([piece.outline for piece in pieces])
    usual = min(largest, float(np.median(np.sqrt([piece.outline.area for piece in pieces]))) / 3)
    for piece, radius in zip(pieces, radii, strict=True):
        height = min(usual, max(usual / 2, 3.2 * radius.length / (1 + len(str(piece.number)))))
        x, y = radius.coords[0]
        yield '<text x="{}" y="{}" font-size="{}">{}</text>'.format(
            *page.point(x, y - 0.36 * height), number_text(height), piece.number
        )
