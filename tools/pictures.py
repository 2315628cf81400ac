"""Draws the pictures of the size rules, of the methods and of the guide's drawings.

python tools/pictures.py docs/images
"""

from __future__ import annotations

import sys
from collections.abc import Mapping, Sequence
from colorsys import hls_to_rgb
from pathlib import Path

import numpy as np
import shapely
from bench import BOUNDS, plain_pieces
from outlines import LENGTH, glyph
from shapely import Polygon

from small_pieces.engine import ConvexBed, partition, partition_by_area, partition_into
from small_pieces.engine.fabrication import Joints
from small_pieces.engine.formats.writing.drawing import Page, rings
from small_pieces.engine.geometry.parts import regular_polygon
from small_pieces.engine.job import Job, Settings, read_design
from small_pieces.engine.machines import find_machine

_EXAMPLES = Path(__file__).resolve().parents[1] / "examples"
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
            content.append(f'<path d="{path}" fill="{_hue(index)}" stroke="#222" stroke-width="3"/>')
        x, y = page.point(column * step + width / 2, -1.5 * _CAPTION)
        style = f'font-family="sans-serif" font-size="{_CAPTION}" text-anchor="middle"'
        content.append(f'<text x="{x}" y="{y}" {style}>{name}: {len(pieces)}</text>')
    return page.document(", ".join(panels), content, scale=0.06)


def made(example: str, machine: str, settings: Settings) -> bytes:
    """An SVG of an example's parts. Materials that are made apart stand side by side, and then stacked."""
    outcome = Job(read_design(_EXAMPLES / example), find_machine(machine), settings, meshes=False).run()
    left, bottom, right, top = outcome.design.shape.bounds
    layers = [[cut] for cut in outcome.sections]
    panels, margin = [*layers, *[outcome.sections] * (len(layers) > 1)], 0.04 * (right - left)
    step = right - left + margin
    pen = step * len(panels) / 1200
    page = Page((left - margin, bottom - margin, left + step * len(panels), top + margin))
    content = ['<rect width="100%" height="100%" fill="white"/>']
    for column, cuts in enumerate(panels):
        for cut in cuts:
            for part in cut.bodies.assembly.parts:
                outline = shapely.simplify(part.flat_outline, 0.1)
                shifted = (np.round(ring + np.array([column * step, 0]), 1) for ring in rings(outline))
                colour = cut.section.tier.material.colour if cut.section.tier else _hue(part.number)
                style = f'fill="{colour}" fill-rule="evenodd" stroke="#222" stroke-width="{pen:.2f}"'
                content.append(f'<path d="{page.path(shifted, closed=True)}" {style}/>')
    return page.document(outcome.summary, content, scale=240 / (step * len(panels)))


def _hue(number: int) -> str:
    """A colour that stands out from those of the numbers next to it."""
    return "#" + bytes(round(255 * part) for part in hls_to_rgb(number * 0.38 % 1, 0.7, 0.55)).hex()


def main(folder: Path) -> None:
    drawer = Settings(goal="tidy", thickness=5, joints=Joints("dovetail", 8, 0.2))
    (folder / "drawer.svg").write_bytes(made("drawer.svg", "Prusa MK4", drawer))
    layered = Settings(goal="tidy", apart=True, joints=Joints("puzzle", 14, 0.0))
    (folder / "map.svg").write_bytes(made("map.svg", "xTool P2", layered))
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
