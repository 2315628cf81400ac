"""What one element paints, and the settings that reach it from above."""

from __future__ import annotations

from dataclasses import dataclass, field, replace

import numpy as np

from ....geometry.parts import Floats
from ..drawings.curves import flattened, moved
from .styles import Style

SHOWING = "#ffffff"
"""The colour that lets things through in a mask. Everything in a clip has it."""

# Steps along each curve that find an element's bounds closely enough to place a clip or a pivot.
_BOUNDS_STEPS = 16


@dataclass(frozen=True, eq=False)
class Painted:
    """One element, on the page. A paint is "#rrggbb" or None."""

    chains: list[Floats]
    style: Style
    fill: str | None = SHOWING
    stroke: str | None = None
    pen_width: float = 0.0
    pen: Floats = field(default_factory=lambda: np.eye(2))
    """The 2 x 2 matrix that stretches the stroke's round pen."""
    layers: tuple[str, ...] = ()
    is_text: bool = False
    windows: tuple[Window, ...] = ()


Window = tuple[Painted, ...]
"""A clip or a mask: only what these paint in a light colour shows."""


@dataclass(frozen=True)
class Place:
    """What an element takes from those above it."""

    matrix: Floats
    viewport: tuple[float, float]
    style: Style
    opacity: float = 1.0
    layers: tuple[str, ...] = ()
    clipping: bool = False
    depth: int = 0


def seen_through(elements: list[Painted], window: Window) -> list[Painted]:
    return [replace(element, windows=(*element.windows, window)) for element in elements]


def bounds_of(elements: list[Painted], matrix: Floats) -> Floats:
    """The corner and the size of the box round the elements, in the coordinates that `matrix` places."""
    lines = [flattened(c, np.full(len(c), _BOUNDS_STEPS)) for element in elements for c in element.chains]
    points = moved(np.concatenate(lines), np.linalg.pinv(matrix)) if lines else np.zeros((1, 2))
    return np.array([points.min(axis=0), np.ptp(points, axis=0)])
