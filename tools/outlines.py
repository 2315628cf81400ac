"""The outlines of the benchmark, each 1000 mm long."""

from __future__ import annotations

import bpy
import numpy as np
import shapely
from shapely import LineString, MultiPolygon, Point, Polygon, box

from small_pieces.engine.geometry.parts import Floats
from small_pieces.scene.reading import read_outline

LENGTH = 1000.0


def outlines() -> dict[str, Polygon]:
    shapes = {"ampersand": glyph("&"), "letter g": glyph("g"), "gear": gear(), "spiral": spiral()}
    return shapes | {"perforated plate": plate(), "coast": coast(600)}


def glyph(character: str) -> Polygon:
    """A character of Blender's own font, made bold."""
    return _sized(_text(character).geoms[0])


def lettering(words: str, width: float, middle: tuple[float, float]) -> MultiPolygon:
    """A line of such characters, of that width and round that middle."""
    letters = _text(words)
    low, high = np.reshape(letters.bounds, (2, 2))
    factor = width / (high[0] - low[0])
    return shapely.transform(letters, lambda points: (points - (low + high) / 2) * factor + middle)


def _text(words: str) -> MultiPolygon:
    bpy.ops.wm.read_homefile(use_empty=True, use_factory_startup=True)
    bpy.ops.object.text_add()
    text = bpy.context.object
    text.data.body, text.data.offset = words, 0.012
    return read_outline([text], bpy.context.evaluated_depsgraph_get()).shape


def gear() -> Polygon:
    angles = np.arange(18 * 16) * 2 * np.pi / (18 * 16)
    rim = _polar(46 + 4 * np.clip(2 * np.sin(18 * angles), -1, 1), angles)
    windows = shapely.buffer(shapely.points(_polar(24, np.arange(5) * 2 * np.pi / 5)), 11)
    return _sized(Polygon(rim) - shapely.union_all([*windows, Point(0, 0).buffer(5)]))


def spiral() -> Polygon:
    angles = np.linspace(0, 6 * np.pi, 240)
    return _sized(LineString(_polar(2 + angles, angles)).buffer(1.7))


def plate() -> Polygon:
    places = [(x + 5 * (y // 10 % 2), y) for x in range(8, 90, 10) for y in range(8, 55, 10)]
    return _sized(box(4, 4, 96, 52).buffer(4) - shapely.MultiPoint(places).buffer(2, quad_segs=4))


def coast(corners: int) -> Polygon:
    """An island with bays of every size. More corners give the same island in more detail."""
    rng, angles = np.random.default_rng(3), np.arange(corners) * 2 * np.pi / corners
    waves = np.arange(2, 120)
    swell = np.sin(angles[:, None] * waves + rng.uniform(0, 2 * np.pi, len(waves))) @ waves**-1.25
    return _sized(Polygon(_polar(np.exp(0.55 * swell), angles)))


def _polar(radii: Floats | float, angles: Floats) -> Floats:
    return np.column_stack([radii * np.cos(angles), radii * np.sin(angles)])


def _sized(shape: Polygon) -> Polygon:
    low, high = np.reshape(shape.bounds, (2, 2))
    return shapely.transform(shape, lambda points: (points - low) * LENGTH / (high - low).max())
