"""Draws the pictures of the size rules and of the methods.

python tools/pictures.py docs/images
"""

from __future__ import annotations

import sys
from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np
import shapely
from bench import BOUNDS, plain_pieces
from outlines import LENGTH, glyph
from shapely import Polygon

from small_pieces.engine import ConvexBed, partition, partition_by_area, partition_into
from small_pieces.engine.formats.writing.drawing import Page, rings
from small_pieces.engine.geometry.parts import regular_polygon

_MARGIN, _CAPTION = 0.06 * LENGTH, 0.075 * LENGTH


def picture(panels: Mapping[str, Sequence[Polygon]]) -> bytes:
    """An SVG of some partitions of one shape, side by side, each above its name."""
    _, _, width, height = shapely.total_bounds(next(iter(panels.values())))
    step = width + 2 * _MARGIN
    page = Page((-_MARGIN, -_MARGIN - 1.5 * _CAPTION, step * len(panels) - _MARGIN, height + _MARGIN))
    content = ['<rect width="100%" height="100%" fill="white"/>']
    for column, (name, pieces) in enumerate(panels.items()):
        for index, piece in enumerate(shapely.simplify(pieces, LENGTH / 2000)):
            path = page.path(
                (np.round(ring + np.array([column * step, 0])) for ring in rings(piece)), closed=True
            )
            content.append(
                f'<path d="{path}" fill="hsl({index * 137 % 360},55%,70%)" stroke="#222" stroke-width="3"/>'
            )
        x, y = page.point(column * step + width / 2, -1.5 * _CAPTION)
        style = f'font-family="sans-serif" font-size="{_CAPTION}" text-anchor="middle"'
        content.append(f'<text x="{x}" y="{y}" {style}>{name}: {len(pieces)}</text>')
    return page.document(", ".join(panels), content, scale=0.06)


def main(folder: Path) -> None:
    shape, bed = glyph("&"), BOUNDS["rotated box"]
    results = {name: partition(shape, bound) for name, bound in BOUNDS.items()}
    results["convex bed"] = partition(shape, ConvexBed(Polygon(regular_polygon(3, 200))))
    results["count"] = partition_into(shape, 5, bed)
    results["equal areas"] = partition_by_area(shape, [1] * 8)
    for name, result in results.items():
        (folder / f"rule-{name.replace(' ', '-')}.svg").write_bytes(picture({name: result.pieces}))
    methods = {
        "plain grid": plain_pieces(shape, bed),
        "paper": partition(shape, bed, method="paper").pieces,
        "search": results["rotated box"].pieces,
    }
    (folder / "methods.svg").write_bytes(picture(methods))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
