"""The guide's page: headings, lines of text and pictures, one below the other."""

from __future__ import annotations

import math
import textwrap
from collections.abc import Iterable, Sequence

from ..drawing import Page, layer
from ..names import number_text
from . import figures

WIDTH = 180.0  # mm. With its border the page is as wide as A4 and Letter can print.
_BORDER, _GAP = 5.0, 2.0
_TITLE, _HEADING, _TEXT = 6.0, 4.2, 3.0
_LEADING, _LETTER = 1.45, 0.56  # of the text's height: from line to line, and a letter's usual width


class Column:
    """Collects the content from the top down."""

    def __init__(self, title: str) -> None:
        self._title, self._content, self._y = title, list[str](), _BORDER
        self._page = Page((0.0, 0.0, 0.0, 0.0))
        self._lines([title], _TITLE)

    def heading(self, words: str) -> None:
        self._y += 2 * _GAP
        self._lines([words], _HEADING)

    def text(self, paragraphs: Iterable[str], columns: int = 1) -> None:
        """Each paragraph starts a line. In several columns they read down, and then across."""
        self._lines(list(paragraphs), _TEXT, columns)

    def picture(self, name: str, content: Iterable[str], scale: float, size: Sequence[float]) -> None:
        """Content from the origin to `size`, drawn `scale` times as large in the middle of the page."""
        x, self._y = _BORDER + (WIDTH - scale * size[0]) / 2, self._y + _GAP
        move = f'transform="translate({number_text(x)},{number_text(self._y)}) scale({scale:.9f})"'
        self._content += layer(name, move, content, f"picture-{len(self._content)}")
        self._y += scale * size[1] + _GAP

    def document(self) -> bytes:
        paper = '<rect width="100%" height="100%" fill="#fff"/>'
        page = Page((0.0, 0.0, WIDTH + 2 * _BORDER, self._y + _BORDER))
        return page.document(self._title, [paper, f"<g {figures.FONT}>", *self._content, "</g>"])

    def _lines(self, paragraphs: Sequence[str], height: float, columns: int = 1) -> None:
        letters, each = int(WIDTH / columns / (_LETTER * height)), math.ceil(len(paragraphs) / columns)
        top = self._y
        for column in range(columns):
            own, y = paragraphs[column * each : (column + 1) * each], top
            for line in (line for words in own for line in textwrap.wrap(words, letters)):
                y += _LEADING * height
                x = _BORDER + column * WIDTH / columns
                self._content.append(figures.text(self._page, line, x, 0.4 * height - y, height))
            self._y = max(self._y, y)
