"""Drafts in rows, each with its own columns.

A greedy scan counts the pieces of every band between two level lines. The best rows are then a shortest
path over those lines, and each row's columns a shortest path over the upright ones.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from itertools import pairwise

import numpy as np
import shapely

from ..basics.steps import Pauses
from ..basics.tolerances import FIT
from ..geometry.parts import Floats, Geometries, Indices, as_pairs
from ..guides.clusters import as_array
from .grid import SeamGrid
from .ground import CLEAR, DETAIL, LOPSIDED, SEAM, STOUT, UNEVEN, Draft, Ground, leftover_costs, ready
from .hindrances import crossing_cost
from .places import Uprights
from .symmetry import UPRIGHT, Symmetry, unit
from .views import View

_COLUMNS, _ROWS = 32, 9  # lines for each span of the bound
# A small part has more, as one piece counts for more. A large one has fewer, as they fill the memory.
_SPREADS, _FINENESS = (3, 12, 80, 300), (2, 1, 1, 0.5)
_THINNEST = 0.15  # of the span: no row is lower
_LOW = 0.5  # of the bound's shorter side: in a plain, stout part, a lower row is outermost or in the middle
_NARROWEST = 0.3  # likewise: a row higher than the bed that needs narrower pieces is better cut as two
_VARIANTS = 3  # drafts for each way of laying rows

# In pieces.
_UNEVEN = 0.15  # for the square of a piece's width in spans, so that widths come out equal
_LINED_UP, _NEAR_MISS = 0.01, 0.3  # off a seam that goes on in the next row; on one that nearly does
_SPARE = 0.35  # on each further variant, so that it is drawn only if those before it have a flaw
_OBLIQUE = 1.2  # on rows that are oblique to the part's straight edges
_ACROSS_TEXT = 0.3  # on upright rows among zones, as text runs level
_ROUND = 0.4  # on rows in a round part
_MIRRORED = 0.25  # off a row that keeps the mirror where others cannot
_STRIP = (0.45, 0.6), (0.3, 0)  # on each piece in a row of small ones, by its share of the mean piece
_SERIOUS = 0.5  # the scan gives up reach only to avoid a seam that costs more


def grid_drafts(ground: Ground) -> list[Draft]:
    """The even grid with the fewest cells. In a vast part, rows of their own would save little."""
    bound, span, symmetry = ground.bound, ground.span, ground.symmetry
    frame = unit(ground.heading * bound.turns_freely)
    view = View.of(ground, frame)
    extents = np.array([view.extent, view.transposed.extent])
    cells = [bound.cell, bound.cell[::-1]][: 1 + bound.turns_freely]
    counts = min(np.ceil(np.ptp(extents, axis=1) / cells - FIT).astype(int), key=np.prod)
    xs, ys = (np.linspace(low, high, count + 1) for (low, high), count in zip(extents, counts, strict=True))
    xs[[0, -1]], ys[[0, -1]] = extents + span * np.array([-0.1, 0.1])
    corners = as_pairs((xs + 1j * ys[:, None]) * frame + symmetry.centre)
    lines = np.append(shapely.linestrings(corners[1:-1]), shapely.linestrings(corners.swapaxes(0, 1)[1:-1]))
    count = ground.outline.area / np.prod(np.ptp(extents, axis=1) / counts) + ground.outline.length / span / 2
    count = min(count, counts.prod())
    return [Draft(count, count, partial(ready, lines), symmetry.motions)]


def row_drafts(ground: Ground) -> Pauses[list[Draft]]:
    """Drafts whose rows run along or across the part's heading, or its mirror line."""
    symmetry, drafts = ground.symmetry, list[Draft]()
    angles = [
        ground.heading,
        *([] if symmetry.axis is None else [symmetry.axis]),
        *[0.0] * (not ground.bound.turns_freely),
    ]
    angles = [a for i, a in enumerate(angles) if all(abs(np.sin(2 * (a - b))) > 1e-6 for b in angles[:i])]
    alike = symmetry.turns % 4 == 0 and ground.bound.turns_freely and ground.hindrances.is_empty
    for angle in angles if alike else [*angles, *(angle - UPRIGHT for angle in angles)]:
        rows = _Rows(ground, angle)
        yield
        for mirrored in sorted({rows.mirrored, rows.mirrored and not ground.hindrances.outweigh_symmetry}):
            costs = yield from rows.scan(mirrored)
            for folded in sorted({rows.folded, False}):
                drafts += rows.drafts(*costs, mirrored, folded)
    return drafts


class _Rows:
    """Rows at one angle. `mirrored` columns are the same from both ends, and so are `folded` rows."""

    def __init__(self, ground: Ground, angle: float) -> None:
        self.ground, self.angle, self.frame = ground, angle, unit(angle)
        symmetry, view, span = ground.symmetry, View.of(ground, self.frame), ground.span
        self.mirrored = symmetry.has_mirror(angle + UPRIGHT)
        self.folded = symmetry.has_mirror(angle) or symmetry.turns % 2 == 0
        self.turned = self.folded and not symmetry.has_mirror(angle)
        """Whether a row's image is half a turn from it."""
        fine = float(np.interp(np.log(ground.spread), np.log(_SPREADS), _FINENESS))
        columns = Uprights.of(view, span / _COLUMNS / fine, self.mirrored or self.turned)
        rows = Uprights.of(view.transposed, span / _COLUMNS / fine, self.folded)
        xs, self.liked = columns.xs, columns.likes
        _, cost, harm = view.transposed.seams(rows.xs, np.linspace(xs[0], xs[-1], 32))[..., -1]
        costs = cost + crossing_cost(harm) - rows.likes
        some = rows.thinned(costs, span / _ROWS / fine)
        ys, self.line_costs = rows.xs[some], np.pad(costs[some][1:-1], 1)
        self.view, self.grid = view, SeamGrid(view, xs, ys, self.mirrored)
        self.low, self.high = self._bands()

    def _bands(self) -> tuple[Indices, Indices]:
        """The lower and the upper line of each row that is worth a look."""
        ground, ys = self.ground, self.grid.ys.clip(*self.view.transposed.extent)
        heights, (low, high), last = ys - ys[:, None], np.indices((len(ys), len(ys))), len(ys) - 1
        bands = (heights >= min(_THINNEST * ground.span, heights.max())) & (heights <= ground.bound.reach)
        if ground.hindrances.is_empty and ground.width > STOUT:
            outer, middle = (low == 0) | (high == last), self.folded & (low + high == last)
            bands &= (heights >= _LOW * min(ground.bound.cell)) | outer | middle
        bands &= ~self.grid.is_just_over(heights)
        return low[bands], high[bands]

    @property
    def oddness(self) -> float:
        """What a maker minds in any rows at this angle."""
        ground, off = self.ground, self.angle - self.ground.heading
        is_oblique = ground.is_mitred and abs(np.sin(2 * off)) > 1e-6
        is_across = ground.hindrances.are_zones.any() and abs(np.cos(off)) < 1e-6
        return float(_OBLIQUE * is_oblique + _ACROSS_TEXT * is_across + _ROUND * ground.symmetry.looks_round)

    def scan(self, mirrored: bool) -> Pauses[tuple[Floats, Floats]]:
        """By band: its fewest pieces, and what the seams between them are sure to cost."""
        grid, last, top = self.grid, len(self.grid.xs) - 1, len(self.grid.ys) - 1
        repeats = self.folded and self.ground.hindrances.is_empty and self.ground.bound.turns_freely
        own = self.low + self.high <= (top if repeats else 2 * top)  # the others are images of these
        low, high, cell = self.low[own], self.high[own], self.ground.bound.cell
        heights = grid.ys[high] - grid.ys[low]
        narrowest = _NARROWEST * min(cell) * (heights > (1 + DETAIL) * max(cell))
        costs, begins, ends = grid.bands(low, high)
        costs = np.maximum(costs, costs[:, ::-1]) if mirrored else costs
        plain = np.minimum(costs, SEAM * heights[:, None] / grid.span)
        costs[costs < _SERIOUS] = 0
        counts, extra, at = np.zeros(len(costs)), np.zeros(len(costs)), begins[:, 0].copy()
        goal, places = last // 2 if mirrored else last, np.arange(last + 1)
        while len(live := np.flatnonzero(at < goal)):
            start = at[live]
            end = last - start if mirrored else np.full(len(live), last)
            far = grid.farthest(low[live], high[live], start, np.minimum(ends[live, start], end))
            closing = far == end
            short = far < np.minimum(ends[live, start], goal)
            stuck = (far == start) | short & (grid.xs[far] - grid.xs[start] < narrowest[live])
            cut = np.where(closing, far, np.minimum(far, goal))
            dear = np.flatnonzero(~closing & (costs[live, cut] > 0))
            window = (places > start[dear, None]) & (places <= cut[dear, None])
            cut[dear] = np.where(window, costs[live[dear]] - grid.xs / grid.span, np.inf).argmin(axis=1)
            counts[live] += np.where(stuck, np.inf, 1 + (mirrored & ~closing))
            seams = ~closing * (1 + (mirrored & (cut < goal)))
            extra[live] += seams * np.maximum(costs[live, cut], plain[live, cut])
            at[live] = np.where(closing | stuck, last, begins[live, cut])
            yield
        found = np.full((2, top + 1, top + 1), np.inf)
        found[:, top - high, top - low] = counts, extra
        found[:, low, high] = counts, extra
        return found[0, self.low, self.high], found[1, self.low, self.high]

    def drafts(self, counts: Floats, extra: Floats, mirrored: bool, folded: bool) -> Iterator[Draft]:
        """The best choices of rows, each unlike those before it."""
        ground, ys, bands = self.ground, self.grid.ys, (self.low, self.high)
        axis = self.angle + UPRIGHT if mirrored else self.angle if folded and not self.turned else None
        motions = Symmetry(ground.symmetry.centre, 1 + (folded and (mirrored or self.turned)), axis).motions
        if (looks := ground.symmetry_cost(motions)) >= LOPSIDED:
            return
        pieces, known = np.full((2, len(ys), len(ys)), np.inf)
        pieces[bands], known[bands] = counts, counts + extra
        lines = np.maximum(self.line_costs, self.line_costs[::-1]) if folded else self.line_costs.copy()
        if folded:
            known = np.maximum(known, known[::-1, ::-1].T)
        if not (path := _cheapest(known, lines, np.arange(len(ys)), folded)):
            return
        mean = ground.outline.area / max(pieces[path[:-1], path[1:]].sum(), 1)
        areas = self.grid.areas[:, -1]
        shares = (areas[self.high] - areas[self.low]) / np.clip(counts, 1, 1e9) / mean
        strips = np.zeros_like(known)
        strips[bands] = np.where(np.isfinite(counts) & (counts > 2), counts, 0) * np.interp(shares, *_STRIP)
        strips[np.arange(len(ys)), np.arange(len(ys))[::-1]] /= 1 + folded  # one in the middle looks meant
        known[bands] += leftover_costs(shares) + strips[bands]
        steps, shunned = known.copy(), lines.copy()
        steps[bands] += _UNEVEN * ((ys[self.high] - ys[self.low]) / ground.span) ** 2
        steps[bands] += _UNEVEN * np.minimum(counts, 1e9) * (shares - 1) ** 2 / 2
        seen = list[list[int]]()
        for _ in range(_VARIANTS):
            if (path := _cheapest(steps, shunned, np.arange(len(ys)), folded)) not in seen:
                own = pieces[path[:-1], path[1:]]
                sizes = np.repeat(np.diff(areas[path]) / np.maximum(own, 1), own.astype(int))
                cost = known[path[:-1], path[1:]].sum() + lines[path].sum() + UNEVEN * sizes.std() / mean
                draw = partial(self._draw, path, mirrored, folded, mean)
                cost += looks + self.oddness + _SPARE * len(seen)
                oddness = self.oddness + strips[path[:-1], path[1:]].sum()
                yield Draft(own.sum(), cost, draw, motions, oddness=oddness)
                seen.append(path)
            shunned += 0.3 * (np.abs(ys - ys[path[1:-1], None]) < CLEAR * ground.span).any(axis=0)

    def _draw(self, path: list[int], mirrored: bool, folded: bool, mean: float) -> Pauses[Geometries]:
        grid, rows, last = self.grid, len(path) - 1, len(self.grid.xs) - 1
        xs, low, high, places = grid.xs, np.array(path[:-1]), np.array(path[1:]), np.arange(last + 1)
        costs, begins, ends = grid.bands(low, high)
        own = (rows + 1) // 2 if folded else rows
        stops = np.take_along_axis(ends, begins, axis=1)[:own]
        lows, highs = (np.repeat(lines[:own], last + 1) for lines in (low, high))
        reach = grid.farthest(lows, highs, begins[:own].ravel(), stops.ravel()).reshape(own, -1)
        images = costs[::-1, ::-1] if self.turned else costs[::-1]
        costs = np.maximum(costs, images) if folded else costs
        steps, cuts = [], [np.zeros(0, dtype=int)] * rows
        for row in range(own):
            first, areas = begins[row], grid.areas[high[row]] - grid.areas[low[row]]
            start, end = np.nonzero((places > first[:, None]) & (places <= reach[row, :, None]))
            steps.append(np.full((last + 1, last + 1), np.inf))
            widths, shares = (xs[end] - xs[first[start]]) / grid.span, (areas[end] - areas[start]) / mean
            steps[row][start, end] = 1 + _UNEVEN * widths**2 + leftover_costs(shares)
            yield
        for row in [*range(own), *range(own - 2, -1, -1)]:  # on the way back, each knows both neighbours
            cost = costs[row] - self.liked * (costs[row] > 0)
            for beside in cuts[max(row - 1, 0) : row] + cuts[row + 1 : min(row + 2, own)]:
                apart = np.abs(xs - xs[beside, None]).min(axis=0, initial=np.inf)
                cost += (costs[row] > 0) * np.where(
                    apart > 0, _NEAR_MISS * (apart < CLEAR * grid.span), -_LINED_UP
                )
            halved = mirrored or (folded and self.turned and 2 * row == rows - 1)
            ways = []
            for halves in {halved, halved or self.mirrored}:
                prices = np.maximum(cost, cost[::-1]) if halves else cost
                if way := _cheapest(steps[row], prices, begins[row], halves):
                    price = np.nan_to_num(steps[row][way[:-1], way[1:]], posinf=1).sum() + prices[way].sum()
                    ways.append((price - _MIRRORED * halves, way))
            found = np.array(min(ways, default=(0, []))[1], int)
            cuts[row] = found[costs[row, found] > 0]
            if folded:
                cuts[rows - 1 - row] = last - cuts[row] if self.turned else cuts[row]
            yield
        # The outer lines lie well off the part. Level lines have a corner at each junction.
        ys = grid.ys[path] + grid.span * np.array([-1, *[0] * (rows - 1), 1]) / 10
        columns = [
            [self.view.column_seam(x, *ys[row : row + 2]) for x in xs[cuts[row]]] for row in range(rows)
        ]
        lines = [line for row in columns for line in row]
        for y, (below, above) in zip(ys[1:-1], pairwise(columns), strict=True):
            junctions = [*(line[-1].real for line in below), *(line[0].real for line in above)]
            lines.append(np.union1d(junctions, xs[[0, -1]] + grid.span * np.array([-0.1, 0.1])) + 1j * y)
        centre = self.ground.symmetry.centre
        return as_array([shapely.linestrings(as_pairs(line * self.frame + centre)) for line in lines])


def _cheapest(steps: Floats, stops: Floats, begins: Indices, mirrored: bool) -> list[int]:
    """The cheapest path from the first place to the last, by the costs of its `steps` and its `stops`.

    From each place it goes on for nothing to where material `begins`. It is empty if there is none.
    """
    last = len(stops) - 1
    count = last // 2 + 1 if mirrored else last + 1
    costs, places = steps[:count, :count] + stops[:count], np.arange(count)
    best, before = np.where(places == 0, 0, np.inf), np.zeros(count, dtype=int)
    changed = places[:1]
    while len(changed):
        totals = best[changed, None] + costs[changed]
        source = totals.argmin(axis=0)
        gains = np.flatnonzero(totals[source, places] < best - 1e-12)
        best[gains], before[gains] = totals[source[gains], gains], changed[source[gains]]
        changed = gains
    if mirrored:
        middle = np.where(begins[:count] >= count - 1, 0, steps[places, last - begins[:count]])
        totals = 2 * best + middle - stops[:count] * (places == count - 1)
    else:
        totals = np.where(begins == last, best, np.inf)
    if not np.isfinite(totals.min()):
        return []
    path = [int(totals.argmin())]
    while path[-1]:
        path.append(int(before[path[-1]]))
    return sorted({*path, *(last - place for place in path if mirrored)})
