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
from ..geometry.parts import Flags, Floats, Geometries, Indices, as_pairs
from ..guides.clusters import as_array
from .grid import SeamGrid
from .ground import CLEAR, DETAIL, LOPSIDED, SEAM, STOUT, UNEVEN, Draft, Ground, leftover_costs
from .hindrances import crossing_cost
from .symmetry import UPRIGHT, Symmetry, unit
from .views import View

# Lines for each span of the bound. A small part has up to twice as many, as one piece counts for more.
_COLUMNS, _ROWS = 32, 9
_THINNEST = 0.15  # of the span: no row is lower
_LOW = 0.5  # of the bound's shorter side: in a plain, stout part, a lower row is outermost or in the middle
_NARROWEST = 0.3  # likewise: a row higher than the bed that needs narrower pieces is better cut as two
_LARGE = 0.7  # likewise: a wider hindrance leaves a piece little choice
_VARIANTS = 3  # drafts for each way of laying rows

# In pieces.
_UNEVEN = 0.15  # for the square of a piece's width in spans, so that widths come out equal
_LIKED = 0.003  # off a line that divides evenly, goes on from an edge or halves a gap
_BESIDE_EDGE = 0.03  # on a line that just fails to go on from an edge
_LINED_UP, _NEAR_MISS = 0.01, 0.3  # off a seam that goes on in the next row; on one that nearly does
_SPARE = 0.35  # on each further variant, so that it is drawn only if those before it have a flaw
_OBLIQUE = 1.2  # on rows that are oblique to the part's straight edges
_ACROSS_TEXT = 0.3  # on upright rows among zones, as text runs level
_ROUND = 0.4  # on rows in a round part
_MIRRORED = 0.25  # off a row that keeps the mirror where others cannot
_STRIP = (0.45, 0.6), (0.3, 0)  # on each piece in a row of small ones, by its share of the mean piece
_SERIOUS = 0.5  # the scan gives up reach only to avoid a seam that costs more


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
        layout = _Layout(ground, angle)
        yield
        for mirrored in sorted(
            {layout.mirrored, layout.mirrored and not ground.hindrances.outweigh_symmetry}
        ):
            costs = yield from layout.scan(mirrored)
            for folded in sorted({layout.folded, False}):
                drafts += layout.drafts(*costs, mirrored, folded)
    return drafts


class _Layout:
    """Rows at one angle. `mirrored` columns are the same from both ends, and so are `folded` rows."""

    def __init__(self, ground: Ground, angle: float) -> None:
        self.ground, self.angle, self.frame = ground, angle, unit(angle)
        symmetry, view, span = ground.symmetry, View.of(ground, self.frame), ground.span
        self.mirrored = symmetry.has_mirror(angle + UPRIGHT)
        self.folded = symmetry.has_mirror(angle) or symmetry.turns % 2 == 0
        self.turned = self.folded and not symmetry.has_mirror(angle)
        """Whether a row's image is half a turn from it."""
        fine = np.clip(
            np.sqrt(12 * span**2 / np.ptp(view.outline.starts.real) / np.ptp(view.outline.starts.imag)), 1, 2
        )
        xs, self.liked, _ = _places(view, span / _COLUMNS / fine, self.mirrored or self.turned)
        ys, liked, needed = _places(view.transposed, span / _COLUMNS / fine, self.folded)
        _, cost, harm = view.transposed.seams(ys, np.linspace(xs[0], xs[-1], 32))[..., -1]
        costs = cost + crossing_cost(harm) - liked
        some = _thinned(ys, costs, span / _ROWS / fine, needed, self.folded)
        ys, self.line_costs = ys[some], np.pad(costs[some][1:-1], 1)
        self.view, self.grid = view, SeamGrid(view, xs, ys, self.mirrored)
        heights = (within := ys.clip(*view.transposed.extent)) - within[:, None]
        bands = (heights >= min(_THINNEST * span, heights.max())) & (heights <= ground.bound.reach)
        low, high = np.nonzero(bands := bands & ~self.grid.is_just_over(heights))
        last, is_plain = len(ys) - 1, ground.hindrances.is_empty
        least = is_plain * (ground.width > STOUT) * _LOW * min(ground.bound.cell)
        some = (heights[bands] >= least) | (low == 0) | (high == last)
        some |= self.folded & (low + high == last)
        self.low, self.high = low[some], high[some]
        self.repeats = self.folded and is_plain and ground.bound.turns_freely
        """Whether a band takes as many pieces as its image."""

    def scan(self, mirrored: bool) -> Pauses[tuple[Floats, Floats]]:
        """By band: its fewest pieces, and what the seams between them are sure to cost."""
        grid, last, top = self.grid, len(self.grid.xs) - 1, len(self.grid.ys) - 1
        own = self.low + self.high <= (top if self.repeats else 2 * top)
        low, high, cell = self.low[own], self.high[own], self.ground.bound.cell
        narrowest = np.where(
            grid.ys[high] - grid.ys[low] > (1 + DETAIL) * max(cell), _NARROWEST * min(cell), 0
        )
        costs, begins, ends = grid.bands(low, high)
        costs = np.maximum(costs, costs[:, ::-1]) if mirrored else costs
        plain = np.minimum(costs, SEAM * (grid.ys[high] - grid.ys[low])[:, None] / grid.span)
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
            extra[live] += (
                ~closing * np.maximum(costs[live, cut], plain[live, cut]) * (1 + (mirrored & (cut < goal)))
            )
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
        oddness = _OBLIQUE * (ground.is_mitred and abs(np.sin(2 * (self.angle - ground.heading))) > 1e-6)
        oddness += _ACROSS_TEXT * (
            ground.hindrances.are_zones.any() and abs(np.sin(self.angle - ground.heading)) > 0.9
        )
        oddness += _ROUND * ground.symmetry.looks_round
        pieces, known = np.full((2, len(ys), len(ys)), np.inf)
        pieces[bands], known[bands] = counts, counts + extra
        lines = np.maximum(self.line_costs, self.line_costs[::-1]) if folded else self.line_costs.copy()
        if folded:
            known = np.maximum(known, known[::-1, ::-1].T)
        if not (path := _cheapest(known, lines, np.arange(len(ys)), folded)):
            return
        mean = ground.outline.area / max(pieces[path[:-1], path[1:]].sum(), 1)
        shares = (
            (self.grid.areas[self.high, -1] - self.grid.areas[self.low, -1]) / np.clip(counts, 1, 1e9) / mean
        )
        strips = np.zeros_like(known)
        strips[bands] = np.where(np.isfinite(counts) & (counts > 2), counts, 0) * np.interp(shares, *_STRIP)
        strips[np.arange(len(ys)), np.arange(len(ys))[::-1]] /= 1 + folded  # one in the middle looks meant
        known[bands] += leftover_costs(shares) + strips[bands]
        steps, shunned = known.copy(), lines.copy()
        steps[bands] += _UNEVEN * ((ys[self.high] - ys[self.low]) / ground.span) ** 2
        steps[bands] += _UNEVEN * np.minimum(counts, 1e9) * (shares - 1) ** 2 / 2
        seen = []
        for _ in range(_VARIANTS):
            if (path := _cheapest(steps, shunned, np.arange(len(ys)), folded)) not in seen:
                own = pieces[path[:-1], path[1:]]
                sizes = np.repeat(np.diff(self.grid.areas[path, -1]) / np.maximum(own, 1), own.astype(int))
                cost = known[path[:-1], path[1:]].sum() + lines[path].sum() + UNEVEN * sizes.std() / mean
                draw = partial(self._draw, path, mirrored, folded, mean)
                cost += looks + oddness + _SPARE * len(seen)
                yield Draft(
                    own.sum(), cost, draw, motions, oddness=oddness + strips[path[:-1], path[1:]].sum()
                )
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


def _places(view: View, step: float, mirrored: bool) -> tuple[Floats, Floats, Flags]:
    """Where upright seams may lie, how well each is liked, and which no coarser grid may lack."""
    (left, right), span = view.extent, view.ground.span
    left, right = (min(left, -right), max(right, -left)) if mirrored else (left, right)
    sides = np.array(view.ground.bound.cell)
    fewest = np.ceil((right - left) / sides - FIT).astype(int)
    even = np.concatenate([np.linspace(left, right, count + 1) for count in {*fewest, 2}])
    steps = view.outline.ends - view.outline.starts
    upright = (np.abs(steps.real) < span / 500) & (np.abs(steps.imag) > CLEAR * span / 2)
    lefts, rights = np.unique(view.lows.real), np.unique(view.highs.real)
    following = np.searchsorted(lefts, rights)[:, None] + np.arange(
        3 if len(rights) * step < right - left else 1
    )
    gaps = ((rights[:, None] + np.append(lefts, np.inf)[np.minimum(following, len(lefts))]) / 2).ravel()
    gaps = gaps[np.isfinite(gaps)][:: 1 + int(len(rights) * step / (right - left) / 2)]
    other = [
        np.linspace(left, right, count + 1)
        for count in {fewest.min() - 1, fewest.min() + 1, fewest.max() + 1}
    ]
    slants = [slant.middle.real for slant in view.slants]
    edges = np.append(view.outline.starts.real[upright], view.outline.ends.real[upright])
    liked = np.concatenate([edges, slants, gaps, *other])
    # Pieces that fill the bed exactly, counted from either end or from the middle.
    beds = np.concatenate([np.arange(side, right - left, side) for side in sides])
    # And those that only just hold a large hindrance.
    large = (view.highs - view.lows).real > _LARGE * sides.min()
    room = 1.1 * view.ground.hindrances.walls[large]
    tight = np.append(view.lows.real[large] - room, view.highs.real[large] + room)
    flush = np.concatenate([tight, left + beds, right - beds, *[beds / 2] * mirrored])
    plain = np.linspace(left, right, 2 * int((right - left) / step / 2) + 3)
    places = np.concatenate([even, liked, flush, plain])
    apart = np.abs(places[:, None] - np.unique(edges)).min(axis=1, initial=np.inf) / span
    likes = _LIKED * np.repeat([2, 1, 0, 0], [len(even), len(liked), len(flush), len(plain)])
    likes -= _BESIDE_EDGE * ((apart > DETAIL) & (apart < CLEAR / 2))
    needed = np.repeat([True, False, True, False], [len(even), len(liked), len(flush), len(plain)])
    places = np.abs(places.clip(left, right)) if mirrored else places.clip(left, right)
    _, firsts, same = np.unique(np.round(places / span * 1e6), return_index=True, return_inverse=True)
    order = np.arange(1 - len(firsts) if mirrored else 0, len(firsts))
    some, signs = firsts[np.abs(order)], np.where(order < 0, -1, 1)
    return signs * places[some], likes[some], (np.bincount(same, needed) > 0)[np.abs(order)]


def _thinned(ys: Floats, costs: Floats, step: float, wanted: Flags, folded: bool) -> Indices:
    """The indices of the `wanted` lines, and of the cheapest in each `step`."""
    if folded:
        ys, costs = np.abs(ys), costs + costs[::-1]
    bins = np.floor(ys / step + 0.5)
    order = np.lexsort((ys, (costs + 0.02 * np.abs(ys / step - bins)).round(9), bins))
    some = np.union1d(order[np.unique(bins[order], return_index=True)[1]], np.flatnonzero(wanted))
    return np.union1d(some, len(ys) - 1 - some) if folded else some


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
