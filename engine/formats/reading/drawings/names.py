"""The role that a layer's name asks for."""

from __future__ import annotations

import re
from functools import lru_cache

# Earlier roles win, so "Cut guide" is a guide. English, then German, French, Spanish, Italian and Dutch.
_WORDS = {
    "ignore": r"ignore[d]?|guides?|guidelines?|construction|dimensions?|dims?|annotations?|notes?|defpoints"
    r"|reference|(no|not|dont) (cut|print|plot)|title ?block|cent(er|re) ?(lines?|marks?)"
    r"|hilfslinien?|bemassung|cotes?|cotas?",
    "avoid": r"avoid|keep ?outs?|no seams?",
    "seam": r"seams?",
    "mark": r"(vector|laser)?engrav\w*|etch(ed|es|ing)?|scor(e|ed|es|ing)|mark(s|ed|ing|ings)?|raster|scribe"
    r"|labels|pockets?|v ?carve|(kiss|half) ?cut|folds?|creases?|bends?|silk ?(s|screen)"
    r"|gravur\w*|gravier\w*|graver\w*|graveer|gravir\w*|graba(do|r)|incisione|marquage|marque\w*|markier\w*",
    "cut": r"(laser|vector)?cut(s|ting|outs?|lines?|contour)?|through|thru|hinges?|slits?"
    r"|schnitt\w*|schneiden|d[eé]coupe|coupe|cort(e|ar)|taglio|snij\w*",
}
# Words that name a role in CAD. In an illustration they name a part of the picture.
_CAD_WORDS = {
    "ignore": r"axis|axes|cent(er|re)|viewports?|hidden|title",
    "mark": r"texts?|label",
    "cut": r"outlines?|perimeter|profiles?|holes?|drills?|outer|inner|interior|exterior",
}
_WORD = re.compile(r"[^\W\d_]+")
_INNER_CAPITAL = re.compile(r"(?<=[a-z])(?=[A-Z])")


@lru_cache(maxsize=1024)
def role_named(name: str, is_cad: bool = False) -> str | None:
    """The role, or None where the name says nothing or both cuts and marks.

    >>> [role_named(name) for name in ("02_ENGRAVE", "CutLines", "do not cut", "Sketch", "cut + etch")]
    ['mark', 'cut', 'ignore', None, None]
    """
    words = " ".join(_WORD.findall(_INNER_CAPITAL.sub(" ", name.replace("'", "")))).casefold()
    for table in (_WORDS, _CAD_WORDS)[: 1 + is_cad]:
        for role, pattern in table.items():
            rest, count = re.subn(rf"\b(?:{pattern})\b", "", words)
            if count:
                also_cuts = role == "mark" and re.search(r"\b(cut|cutting|coupe)\b", rest)
                return None if also_cuts else role
    return None
