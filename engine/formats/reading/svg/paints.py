"""The one colour that stands for a fill or a stroke."""

from __future__ import annotations

from collections import Counter

from . import values
from .references import References
from .styles import Style, Stylesheet

_BLACK = "#000000"


def paint(
    name: str,
    style: Style,
    opacity: float,
    references: References,
    stylesheet: Stylesheet,
    left_out: Counter[str],
) -> str | None:
    """For `name` "fill" or "stroke". A gradient counts as its darkest stop, and a pattern as black."""
    opacity *= values.share_of(style[f"{name}-opacity"])
    if not style[name].lower().startswith("url("):
        return values.colour(style[name], style, opacity)
    server = references.find(style[name].partition(")")[0])
    if server is None or server.tag == "pattern":
        left_out["pattern"] += server is not None
        return values.colour(_BLACK, style, opacity)
    # Inkscape keeps the stops in a second gradient.
    if not len(server) and (linked := references.find(server.get("href", ""))) is not None:
        server = linked
    stops = [stylesheet.style(stop, style).get("stop-color", _BLACK) for stop in server.iter("stop")]
    colours = [colour for stop in stops or [_BLACK] if (colour := values.colour(stop, style, opacity))]
    return min(colours, key=lambda colour: sum(bytes.fromhex(colour[1:])), default=None)
