"""Drafts of square cuts across limbs, and mitres.

Many such chords part the shape into blocks. Pieces grow from the tips inwards, towards many different
roots at once, and the seams of the best grouping are then evened out. What is too stout for a chord is
left as a core, for other drafts to cut.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial

import numpy as np
import shapely

from ..basics.steps import Pauses
from ..geometry.motions import Motion
from ..geometry.parts import Flags, Floats, Geometries, Indices, Points, as_complex, as_pairs, edges
from .blocks import Blocks
from .ground import CLEAR, DETAIL, Draft, Ground, ready
from .symmetry import ROUNDING, Symmetry, size_of, unit

_STOUT = 0.93  # of its hull's area: a part that covers more has no limbs
_CORE = 0.75  # of the area: where so much is core, the limbs are not worth a draft
_STUB = 0.8  # of the bound: a piece beside a core that fills less is cut with the core
_STEP = 1 / 20  # of the span, between chords
_MOST_CHORDS = 2400  # that are looked for. A longer outline gets them farther apart
_MOST_MOTIONS = 16
_ORDERS = 20  # in which blocks are joined

_SKEW = np.radians(40)  # off square, at a chord's far end
_SQUARE = np.radians(3)  # off square, at its start: a chord turns so far to meet both sides alike
_LEVEL = np.radians(10)  # a chord that is nearly level or upright is made so
_CORNER = np.radians(35)
# In pieces.
_MARKED = 0.004  # off a chord that halves an edge or fills the bed, so that no neighbour displaces it
_STUBBY = 0.02  # on one that nearly meets a corner
_SKEWED, _OFF_LEVEL, _OFF_CORNER = 0.3, 0.2, 0.02  # for a radian; a slanting span; off a mitre


def limb_drafts(ground: Ground) -> Pauses[list[Draft]]:
    """A draft with all of the part's symmetry, and one with as little of it as will do."""
    outline, symmetry = ground.outline, ground.symmetry
    if outline.area > _STOUT * outline.convex_hull.area or symmetry.turns == 0:
        return []
    paths, costs = yield from _chords(ground)
    least = Symmetry(symmetry.centre, 1, symmetry.axis) if symmetry.axis is not None else symmetry
    drafts = []
    for motions in dict.fromkeys([symmetry.motions, least.motions]):
        if len(motions) < _MOST_MOTIONS:
            chords, own = _apart(paths, costs, motions, ground)
            yield
            drafts += yield from _drafts(chords, own, motions, ground)
    return drafts


def _chords(ground: Ground) -> Pauses[tuple[Points, Floats]]:
    """Lines across the part that are square to its outline, level, upright or mitres; and their costs."""
    span, outline, frame = ground.span, ground.outline, unit(ground.heading)
    step = max(_STEP * span, outline.length / _MOST_CHORDS)
    starts, ends = map(as_complex, edges(outline)[:2])
    ring_of = np.repeat(
        np.arange(len(rings := shapely.get_rings(outline))), shapely.get_num_points(rings) - 1
    )
    lengths, ways = np.abs(ends - starts), np.exp(1j * np.angle(ends - starts))
    passed, girths = np.cumsum(lengths) - lengths, np.bincount(ring_of, lengths)
    firsts = np.cumsum(girths) - girths

    def place(along: Floats) -> tuple[Indices, Points]:
        edge = np.searchsorted(passed, along, "right") - 1
        return edge, starts[edge] + (along - passed[edge]) * ways[edge]

    def inwards(edge: Indices, points: Points) -> Points:
        """Square to a long edge, or to the course of a curved or ragged outline."""
        ring = ring_of[edge]
        along = passed[edge] + np.abs(points - starts[edge]) - firsts[ring]
        ahead, behind = (place(firsts[ring] + (along + by) % girths[ring])[1] for by in (step / 2, -step / 2))
        return np.asarray(
            1j * np.where(lengths[edge] > 2 * step, ways[edge], np.exp(1j * np.angle(ahead - behind)))
        )

    tree = shapely.STRtree(shapely.linestrings(as_pairs(np.column_stack([starts, ends]))))

    def across(points: Points, aims: Points) -> tuple[Indices, Floats]:
        """The edge at which each ray leaves the part, and how far off. That is infinite out of reach."""
        rays = points[:, None] + aims[:, None] * (0, 1.1 * span)
        ray, edge = tree.query(shapely.linestrings(as_pairs(rays)))
        a, b = ((z[edge] - points[ray]) / aims[ray] for z in (starts, ends))
        hit = np.flatnonzero((a.imag < 0) & (b.imag >= 0))
        far = (a.real[hit] * b.imag[hit] - b.real[hit] * a.imag[hit]) / (b - a).imag[hit]
        far[(far < DETAIL * span) | (far > 1.1 * span)] = np.inf
        order = np.argsort(-far)
        met, distances = np.zeros(len(points), dtype=int), np.full(len(points), np.inf)
        met[ray[hit][order]], distances[ray[hit][order]] = edge[hit][order], far[order]
        return met, distances

    # On a long edge, also its middle and where a piece from either end fills the bed exactly.
    sides, long = np.array(ground.bound.cell), lengths[:, None] > min(ground.bound.cell)
    marks = np.hstack([lengths[:, None] / 2, lengths[:, None] - sides, np.tile(sides, (len(lengths), 1))])
    marks = (passed[:, None] + marks)[long & (marks > 0) & (marks < lengths[:, None])]
    along = np.append(marks, np.arange(step / 2, lengths.sum(), step))
    edge, points = place(along)
    normals = inwards(edge, points)
    met, far = across(points, normals)
    marked = (np.arange(len(far)) < len(marks))[np.isfinite(far)]
    points, normals, met, far = (values[np.isfinite(far)] for values in (points, normals, met, far))
    yield
    skew = np.angle(-inwards(met, points + far * normals) / normals)
    halfway = normals * np.exp(0.5j * skew)
    off_level = np.angle((halfway / frame) ** 4) / 4
    aims = np.where(
        np.abs(off_level) < _LEVEL,
        halfway * np.exp(-1j * off_level),
        normals * np.exp(1j * np.clip(skew / 2, -_SQUARE, _SQUARE)),
    )
    # From each inner corner: on along either long edge, and halfway between them.
    before = (
        np.where(
            np.diff(ring_of, prepend=-1), np.searchsorted(ring_of, ring_of, "right"), np.arange(len(ways))
        )
        - 1
    )
    inner = np.flatnonzero(
        (np.angle(ways / ways[before]) < -_CORNER) & (np.minimum(lengths, lengths[before]) > step)
    )
    came, goes = ways[before[inner]], ways[inner]
    points = np.concatenate([np.tile(starts[inner], 3), points])
    aims = np.concatenate([np.exp(1j * np.angle(came - goes)), came, -goes, aims])
    normals = np.append(aims[: 3 * len(inner)], normals)
    met, far = across(points, aims)
    tips = points + np.minimum(far, span) * aims
    corners = np.where(np.abs(starts[met] - tips) < np.abs(ends[met] - tips), starts[met], ends[met])
    mitre = (np.arange(len(far)) < len(inner)) & (np.abs(corners - tips) < 0.1 * far)
    tips = np.where(mitre, corners, tips)
    skews = np.abs(np.angle([-inwards(met, tips) / aims, normals / aims])) * ~mitre
    halving = (np.arange(len(far)) < len(inner)) & (skews[0] > _SQUARE)
    good = np.isfinite(far) & (skews.sum(axis=0) < _SKEW) & ~halving
    slanting = np.abs(np.angle((aims / frame) ** 4)) > 1e-6
    costs = -_MARKED * np.append(np.zeros(3 * len(inner)), marked) + (
        _SKEWED * skews.sum(axis=0)
        + ~mitre * (_OFF_LEVEL * slanting * (np.minimum(far, span) / span) ** 2 + _OFF_CORNER)
        + _OFF_CORNER * (np.arange(len(far)) >= 3 * len(inner))
    )
    paths, costs = np.column_stack([points, tips])[good], costs[good]
    yield
    lines = shapely.linestrings(as_pairs(paths))
    beside = shapely.STRtree(shapely.points(as_pairs(starts[inner]))).query(lines, "dwithin", CLEAR * span)[0]
    costs[beside[np.flatnonzero(good)[beside] >= 3 * len(inner)]] += _STUBBY
    costs += ground.strip_costs(lines) * ~mitre[good] + ground.hindrances.costs(lines)
    return paths[costs < 1], costs[costs < 1]


def _apart(
    paths: Points, costs: Floats, motions: Sequence[Motion], ground: Ground
) -> tuple[Geometries, Floats]:
    """The cheapest chords that keep apart, with their images, led on across the outline; and their costs."""
    order = np.argsort(costs.round(3), kind="stable")
    paths, costs = paths[order], costs[order]
    over = 3 * DETAIL * ground.span + bool(motions) * ROUNDING * size_of(ground.outline)
    pairs = as_pairs(paths + np.exp(1j * np.angle(np.diff(paths))) * (-over, over))
    lines = shapely.linestrings(
        np.array([pairs, *(motion(pairs.reshape(-1, 2)).reshape(pairs.shape) for motion in motions)])
    )
    middles = shapely.centroid(lines)
    # A chord that is its own image is drawn once.
    same = shapely.dwithin(middles[:, None].copy(), middles, over)  # shapely 2.1 refuses a view here
    distinct = ~(same & np.tri(len(lines), k=-1, dtype=bool)[..., None]).any(axis=1)
    owner = np.nonzero(distinct)[1]
    chord, other = shapely.STRtree(lines[distinct]).query(
        lines[0], "dwithin", _STEP * ground.span / (3 if len(motions) > 1 else 2)
    )
    free = np.bincount(chord[(chord == owner[other]) & (chord != other)], minlength=len(paths)) == 0
    free &= (ground.hindrances.met(lines.ravel()).reshape(lines.shape) == 0).all(axis=0)
    limits, chosen = np.searchsorted(chord, np.arange(len(paths) + 1)), np.zeros(len(paths), dtype=bool)
    for index in range(len(paths)):
        if free[index]:
            chosen[index], free[owner[other[limits[index] : limits[index + 1]]]] = True, False
    return lines[distinct & chosen], np.broadcast_to(costs, lines.shape)[distinct & chosen]


def _drafts(
    chords: Geometries, costs: Floats, motions: tuple[Motion, ...], ground: Ground
) -> Pauses[list[Draft]]:
    """The grouping of the blocks between the chords into the fewest pieces, if it is worth a draft."""
    if len(faces := ground.faces(ground.outline, chords)) < 2:
        return []
    yield
    blocks = Blocks(faces, ground, motions)
    core = ~blocks.fit(blocks.supports)
    if blocks.areas[core].sum() > _CORE * ground.outline.area:
        return []
    found, filled = yield from blocks.joined(_orders(blocks, core))
    # Of equal counts, the one with the fullest and the emptiest pieces is nearest to saving one.
    best = ((filled > 0).sum(axis=1) - (filled**2).sum(axis=1) / len(faces)).argmin()
    labels, fills = found[best], filled[best]
    beside = labels[blocks.pairs[core[blocks.pairs].any(axis=1)]]
    core |= np.isin(labels, beside[fills[beside] < _STUB])
    count = len(np.unique(labels[~core])) + ground.pieces_for(blocks.areas[core].sum())
    if core.all():
        return []
    chord = shapely.STRtree(chords).nearest(shapely.centroid(blocks.seams))
    labels = yield from blocks.evened(labels, costs[chord], core)
    used = np.unique(chord[np.not_equal(*np.where(core, -1, labels)[blocks.pairs.T])])
    oddness = float(np.maximum(costs[used] - ground.strip_costs(chords[used]) - 2 * _OFF_CORNER, 0).sum())
    cost = count + oddness + ground.symmetry_cost(motions)
    return [Draft(count, cost, partial(ready, chords[used]), motions, bool(core.any()), oddness)]


def _orders(blocks: Blocks, core: Flags) -> Indices:
    """Orders of the joins, each from the tips towards the core and a root of its own."""
    rng, sides, count = np.random.default_rng(0), blocks.joins[:, 0], len(core)
    keys = rng.random((_ORDERS, len(sides)))
    for place, root in enumerate(rng.integers(count, size=_ORDERS)):
        roots = core.copy()
        roots[blocks.images[:, root]] |= place % 4 > 0 or not core.any()
        depth = [0] * (count + 1)
        for face, parent in blocks.tree(np.flatnonzero(roots).tolist()).items():
            depth[face] = depth[parent] + 1
        keys[place] -= np.array(depth)[sides].sum(axis=1) / 2
    # A chord on a mirror line lies farthest from a root and its image, and would never be a seam.
    on_mirror = (blocks.joins == sides[:, None]).all(axis=2).sum(axis=1) > 1
    keys[:, on_mirror] += 2 * count * (rng.random((_ORDERS, on_mirror.sum())) < 0.5)
    return np.argsort(keys, axis=1)
