"""The rectangle that a drawing may have round all its parts."""

from __future__ import annotations

import numpy as np

from ....geometry.filling import segments_of
from .figures import Figure
from .tolerances import COAT, WELD

BORDER = "border"
"""The key by which the user gives that rectangle a role, as if it were a layer."""


def border_among(figures: list[Figure]) -> list[Figure]:
    """The strokes that draw the box round all the figures and nothing else. None, if they leave it open."""
    strokes = [figure for figure in figures if figure.region is None and figure.border_of is None]
    if not strokes or len(figures) < 2:
        return []
    ends = [np.concatenate(figure.strokes) for figure in strokes]
    fills = [np.reshape(figure.region.bounds, (2, 2)) for figure in figures if figure.region is not None]
    points = np.concatenate([*ends, *fills])
    box = np.array([points.min(axis=0), points.max(axis=0)])
    weld, sides = WELD * np.ptp(box, axis=0).max(), np.ptp(box, axis=0)
    border, length = [], 0.0
    for stroke, own in zip(strokes, ends, strict=True):
        if (np.abs(own[0] - box) <= weld).any():
            steps = segments_of(stroke.strokes)
            if (np.abs(steps[:, :, None] - box) <= weld).all(axis=1).any(axis=(1, 2)).all():
                border.append(stroke)
                length += np.linalg.norm(steps[:, 1] - steps[:, 0], axis=1).sum()
    return border if length > COAT * 2 * sides.sum() and len(border) < len(figures) else []
