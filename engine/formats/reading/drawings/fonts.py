"""The fonts that are installed, and the outlines of their letters. Imported only where there is text."""

from __future__ import annotations

import json
from collections.abc import Iterable
from functools import cache, lru_cache
from typing import Any

import numpy as np
from ezdxf.fonts.fonts import font_manager
from fontTools.pens.basePen import BasePen
from fontTools.ttLib import TTFont, TTLibError

from ....geometry.parts import Floats
from .curves import straight

_GENERIC = {
    "sans-serif": ("arial", "helvetica", "dejavu sans", "liberation sans", "noto sans"),
    "serif": ("times new roman", "times", "dejavu serif", "liberation serif", "noto serif"),
    "monospace": ("courier new", "courier", "dejavu sans mono", "liberation mono", "noto sans mono"),
}
_GENERIC["sans"] = _GENERIC["sans-serif"]
OUTLINE_FONTS = (".ttf", ".otf", ".ttc")
# OpenType's class for a font that is neither condensed nor expanded.
_NORMAL_WIDTH = 5


def find_font(families: Iterable[str], weight: int = 400, italic: bool = False) -> str | None:
    """The file of the first family that is installed, in the nearest style. None if none is."""
    for family in (name for each in families for name in _GENERIC.get(each.lower(), (each.lower(),))):
        if faces := _installed().get(family.replace(" ", "")):
            return min(faces, key=lambda f: (f[1] != italic, abs(f[2] - weight), abs(f[3] - _NORMAL_WIDTH)))[
                0
            ]
    return None


def lettering(text: str, file: str, spacing: float = 0.0) -> tuple[list[Floats], float] | None:
    """The chains of a line of text and its width, in ems with y upwards. None if the font lacks a letter."""
    chains, advance, before = [], 0.0, ""
    try:
        font = _opened(file)
        names, glyphs, em = font.getBestCmap() or {}, font.getGlyphSet(), font["head"].unitsPerEm
        kerning = getattr(font["kern"].kernTables[0], "kernTable", {}) if "kern" in font else {}
        for letter in text:
            if (name := names.get(ord(letter))) is None:
                return None
            advance += kerning.get((before, name), 0) / em
            glyphs[name].draw(pen := _Pen(glyphs))
            chains += [np.array(chain, dtype=float) / em + (advance, 0) for chain in pen.chains if chain]
            advance, before = advance + glyphs[name].width / em + spacing, name
    except (OSError, TTLibError):  # The font was removed or damaged after the list of fonts was made.
        return None
    return chains, advance


@cache
def _installed() -> dict[str, list[tuple[str, bool, int, int]]]:
    """By family: each file, whether it is italic, its weight and its width. ezdxf keeps the list."""
    families: dict[str, list[tuple[str, bool, int, int]]] = {}
    for file, family, style, weight, width in json.loads(font_manager.dumps())["font-faces"]:
        if file.lower().endswith(OUTLINE_FONTS):
            is_italic = "italic" in style.lower() or "oblique" in style.lower()
            families.setdefault(family.lower().replace(" ", ""), []).append((file, is_italic, weight, width))
    return families


@lru_cache(maxsize=8)
def _opened(file: str) -> Any:
    return TTFont(file, fontNumber=0)


class _Pen(BasePen):
    """Collects a glyph as chains of cubic curves. fontTools names the methods."""

    def __init__(self, glyphs: Any) -> None:
        super().__init__(glyphs)
        self.chains: list[list[Any]] = []

    def _moveTo(self, _point: Any) -> None:
        self.chains.append([])

    def _lineTo(self, point: Any) -> None:
        self.chains[-1].append(straight(np.array([self._getCurrentPoint()]), np.array([point]))[0])

    def _curveToOne(self, *points: Any) -> None:
        self.chains[-1].append([self._getCurrentPoint(), *points])

    def _closePath(self) -> None:
        if self.chains[-1]:
            self._lineTo(self.chains[-1][0][0])
