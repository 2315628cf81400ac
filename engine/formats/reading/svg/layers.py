"""Which elements are layers, by the habits of drawing programs."""

from __future__ import annotations

import re
from xml.etree.ElementTree import Element

from ..drawings.names import role_named
from .document import INKSCAPE

# Where Inkscape, Illustrator and Affinity keep a name that an id cannot hold.
_LABELS = (f"{INKSCAPE}label", "data-name", "http://www.serif.com/ id")
# Illustrator and CorelDRAW write a space in an id as _x20_ or _x0020_.
_ESCAPE = re.compile(r"_x([0-9A-Fa-f]{2,4})_")
_MADE_UP_ID = re.compile(r"(g|svg|surface)?[\d_-]*")


def layer_name(element: Element, is_outermost: bool, given: dict[str, str]) -> str | None:
    """The name of a layer, of an outermost group, or of any element whose name has or is given a role."""
    label = next((element.attrib[key] for key in _LABELS if key in element.attrib), None)
    name = (label or _ESCAPE.sub(_letter, element.get("id", ""))).strip()
    if not name:
        return None
    is_group = element.tag == "g"
    is_layer = element.get(f"{INKSCAPE}groupmode") == "layer"
    is_named_group = is_group and is_outermost and not _MADE_UP_ID.fullmatch(name)
    has_role = (is_group or is_outermost or label is not None) and role_named(name) is not None
    return name if is_layer or is_named_group or has_role or name.casefold() in given else None


def _letter(escape: re.Match[str]) -> str:
    letter = chr(int(escape[1], 16))
    return letter if letter.isprintable() else " "
