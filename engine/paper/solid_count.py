"""A count of solid pieces that is enough for an island, found without making them.

The paper counts a weakly simple piece as one, however many lobes it has, and a maker gets each lobe.
The faces into which a grid cuts the island are solid, and their number follows from the outline.
"""

from __future__ import annotations

import numpy as np
from shapely import Polygon

from ..bounds import PaperRule
from ..geometry.parts import Floats, edges
from .fields import FieldGrid


def solid_count(island: Polygon, rule: PaperRule) -> int:
    """The most faces of a grid whose faces all fit.

    A face is a whole square, a square with holes, or has a corner where the outline crosses the grid.
    """
    starts, ends, _ = edges(island)
    grid = FieldGrid.over(island, rule.cell)
    if rule.closing == "path":
        # A face whose outline is at most twice the longest path keeps both rules for paths.
        grid = FieldGrid.over(island, (rule.longest_path / 4, rule.longest_path / 4))
        while _longest_outline(starts, ends, grid) > 2 * rule.longest_path:
            grid = FieldGrid(grid.origin, grid.cell / 2)
    # A corner on a grid line counts as just past it, which is a grid in general position.
    crossed = grid.squares(ends) - grid.squares(starts)
    crossings = int((np.abs(crossed.real) + np.abs(crossed.imag)).sum())
    return grid.most_squares(island.area) + len(island.interiors) + max(crossings, 1)


def _longest_outline(starts: Floats, ends: Floats, grid: FieldGrid) -> float:
    """A length that no face's outline exceeds.

    Edges that cross a whole square leave convex parts of it, whose outlines are no longer than its own.
    So only the edges that end in the square add to that.
    """
    first, last = grid.squares(starts), grid.squares(ends)
    lengths = np.minimum(np.hypot(*(ends - starts).T), np.hypot(*grid.cell))
    square = np.unique(np.append(first, last), return_inverse=True)[1]
    added = np.bincount(square, np.append(lengths, lengths * (first != last)))
    return float(2 * grid.cell.sum() + added.max())
