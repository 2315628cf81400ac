"""The steps from an SVG file to its figures."""

from __future__ import annotations

from pathlib import Path

from ....geometry.parts import Floats
from ....geometry.tracing import counted_were
from ..drawings.figures import Figures, lost_text_warnings
from ..drawings.options import FLAGS, Options
from ..drawings.reader import Drawing, read
from .document import load
from .page import page_of
from .painting import Painting
from .walk import SvgWalk

_REMEDIES = {
    "image": "Trace an image to paths to cut it.",
    "embedded object": "Convert it to paths to cut it.",
    "hidden item": "Show it to cut it.",
    "link": "It leads outside the file or nowhere: embed what it shows.",
    "mask": "What it hides is cut too: use a clip or a path difference.",
    "clip": "What it hides is cut too: use a path intersection.",
    "circular mask": "It refers to itself, and was applied once.",
    "circular clip": "It refers to itself, and was applied once.",
    "pattern": "What it fills was read as solid black: convert the pattern to paths to keep it.",
}


def read_svg(path: str | Path, *, size: float | None = None, reading: str = "auto") -> Drawing:
    """The shape at its true size, or with `size` millimetres as its longer side.

    `reading` is "painted" for all that is painted, strokes at their width; "outlines" for every path as
    a cut line; or "auto" for coloured fills as material and bare strokes as cut lines.
    """
    return read(Path(path), figures_of, Options(size, reading, None, {}, None, FLAGS))


def figures_of(path: Path, options: Options) -> Figures:
    root = load(path)
    page = page_of(root, options)
    walk = SvgWalk(root, page.matrix, page.viewport, options.roles)
    warnings = lost_text_warnings(walk.lost_text)
    warnings += [
        f"{counted_were(n, kind)} left out. {_REMEDIES[kind]}" for kind, n in (+walk.left_out).items()
    ]
    if walk.stylesheet.incomplete:
        warnings.append("Some style rules were not followed. If the shape is wrong, save it as plain SVG.")
    if options.reading == "outlines":
        figures = Painting(walk.painted).paths()
    else:
        shown = [element for element in walk.painted if element.fill or element.stroke]
        figures = Painting(shown).fills_and_strokes()
        if unpainted := len(walk.painted) - len(shown):
            warnings.append(
                f'{counted_were(unpainted, "unpainted path")} left out. To cut along it, read "outlines".'
            )
    return Figures(figures, warnings, page.unit, _place, tuple(walk.hidden_layers), page.outline)


def _place(point: Floats) -> str:
    return f"({point[0]:.2f}, {0.0 - point[1]:.2f}) mm from the page's top left"
