"""Text as outlines, where its font is installed."""

from __future__ import annotations

import re
from pathlib import Path, PureWindowsPath
from typing import Any

from ezdxf.addons.mtxpl import MTextExplode
from ezdxf.addons.text2path import make_path_from_str
from ezdxf.fonts import fonts
from ezdxf.layouts.base import VirtualLayout

from ....geometry.parts import Floats
from ..drawings.figures import TextError
from ..drawings.fonts import OUTLINE_FONTS, find_font
from .entities import chains_along

_INLINE_FONT = re.compile(r"\\[fF]([^|;]+)")
_WEIGHTS = {False: 400, True: 700}


def outlines_of(entity: Any, document: Any) -> list[Floats]:
    """The chains of a text entity, in the coordinates of its block. Raises `TextError`."""
    if entity.dxftype() != "MTEXT":
        return _line(entity, _font_of(entity.dxf.style, document))
    for family in _INLINE_FONT.findall(entity.text):
        if find_font([family]) is None:
            raise TextError(f'the font "{family}" is not installed')
    if not _INLINE_FONT.search(entity.text):
        _font_of(entity.dxf.style, document)
    with MTextExplode(words := VirtualLayout(), document) as typesetter:
        typesetter.explode(entity, destroy=False)
    texts = [word for word in words if word.dxftype() == "TEXT"]
    return [chain for text in texts for chain in _line(text, _font_of(text.dxf.style, document))]


def _line(text: Any, font: str) -> list[Floats]:
    face = fonts.find_font_face(font)
    path = make_path_from_str(
        text.plain_text(), face, text.dxf.height, text.get_align_enum(), text.fit_length()
    )
    return chains_along(path.transform(text.wcs_transformation_matrix()))


def _font_of(style_name: str, document: Any) -> str:
    """The name of the installed file that a text style asks for, by that name or by its family."""
    style = document.styles.get(style_name if style_name in document.styles else "Standard")
    name = PureWindowsPath(style.dxf.font).name
    if name.lower().endswith(OUTLINE_FONTS) and fonts.font_manager.has_font(name):
        return name
    family, is_italic, is_bold = style.get_extended_font_data()
    if file := find_font([family or Path(name).stem], _WEIGHTS[is_bold], is_italic):
        return Path(file).name
    raise TextError(f'the font "{family or name or style_name}" is not installed')
