"""Parts a body until all of it fits: into slabs, and each slab in rows or by the search."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from functools import lru_cache

import numpy as np
import shapely

from ..basics.errors import PartitionError
from ..basics.steps import Pauses
from ..dowels.faces import seen_from
from ..fabrication.seams import find_seams
from ..geometry.parts import Floats, polygons
from ..partitioning import partition_steps
from ..solids.shadows import silhouette
from .axes import frame_along, mirroring, principal_axes, spread
from .bodies import HAIR_MM, Fragment, Node, grazed, part_steps
from .estimates import Estimator, fewer_by_one_cut, rows_for
from .model import Subject, led_on
from .pieces import Pieces
from .plan import Slicing
from .poses import SLACK

# An outline of more corners is simplified for the search, outwards by up to twice this distance.
_FEW_CORNERS, _PLAIN_MM = 60, 0.3

# The heights that are tried for each level, and the thinnest slab that they may leave.
_TRIED_LEVELS, _THINNEST_MM = 41, 10.0

# A level moves by a millimetre to save this much feather, and as far as it can to miss a zone.
_FEATHER_MM2_A_MM, _ZONE_COST = 10.0, 1e9

# Of the smaller box: a kept slicing was made for a body, a part of it or more, if they share this much.
_KNOWN = 0.7

# Of both boxes together: a body is the mirror image of one that was sliced if they share this much.
_TWIN = 0.9

# In triangles: what a boolean, a better first cut and a search cost, whatever their size.
_BOOLEAN_WORK, _LOOKAHEAD_WORK, _SEARCH_WORK = 1_500, 6_000, 25_000

# Rows are laid over a body's corners, and over so many points between them.
_ROW_POINTS = 500

# Rows of up to so many pieces, whose cost shows this much room to spare, may have a better first cut.
_FEW_PIECES, _SPARE = 6, 0.25

# So many bodies keep their estimator.
_ESTIMATORS = 16


class Slicer:
    """Grows trees of bodies. It takes a kept slicing where one serves, and otherwise makes one."""

    def __init__(
        self, subject: Subject, kept: Sequence[Slicing] = (), *, seed: int = 0, tidy: bool = False
    ) -> None:
        self.subject, self.pieces = subject, Pieces(subject)
        self.work = 0
        """About as many triangles as it has cut."""
        self.searches = False
        """Whether each slab goes to the search, which takes several times as long as rows alone."""
        self._kept, self._seed, self.tidy = kept, seed, tidy
        self.estimator = lru_cache(_ESTIMATORS)(
            lambda body: Estimator(body.surface, subject.volume, subject.zone_parts(body))
        )

    def grow_steps(
        self, body: Fragment, first: Slicing | None = None, made: list[Slicing] | None = None
    ) -> Pauses[Node]:
        """The body, parted by `first` and then as often as it takes. `made` collects the slicings."""
        made = [] if made is None else made
        piece = self.pieces.of(body)
        if first is None and piece.pose and not piece.flaws:
            return Node(body)
        for slicing in [first] if first else self._recalled(body, made):
            if node := (yield from self._parted(body, slicing, made)):
                return node
        if piece.pose:
            return Node(body) if piece.stands else (yield from self._stood(body, made))
        frame = first.frame if first else body.frame
        rows, count = self._rows(body, frame)
        searched = (yield from self.search_steps(body, frame, count)) if self.searches or self.tidy else None
        for slicing in filter(None, (searched, rows)):
            if node := (yield from self._parted(body, slicing, made)):
                return node
        raise PartitionError(
            "A part of the model cannot be cut. Its surface may pass through itself: remesh it."
        )

    def mirror_of(self, body: Fragment) -> Floats | None:
        """Under Tidy, the solid's mirror if the body is symmetric in it."""
        return self.subject.mirror if self.tidy and self.subject.twins([body.middle]) else None

    def even_slabs(self, body: Fragment, frame: Floats, least: int = 1, thickest: float = 0.0) -> Slicing:
        """The fewest slabs along a frame's z, and at least so many. By default each fits in height."""
        (bottom, top), thickest = body.box(frame)[:, 2], thickest or self.subject.volume.height
        count = max(least, math.ceil((top - bottom) / thickest - SLACK))
        return self.slabs(body, frame, np.linspace(bottom, top, count + 1)[1:-1].tolist(), thickest)

    def slabs(self, body: Fragment, frame: Floats, aims: Sequence[float], thickest: float) -> Slicing:
        """Slabs at levels that have moved from the aims out of zones, and off surfaces that they graze."""
        surface = seen_from(frame, body.surface)
        bottom, top = surface.bounds[:, 2].tolist()
        spans = [seen_from(frame, zone).bounds[:, 2] for zone in self.subject.zone_parts(body)]
        levels = [bottom]
        for left, aim in zip(range(len(aims), 0, -1), aims, strict=True):
            spare = min(_THINNEST_MM, (top - levels[-1]) / (left + 1))
            low = max(levels[-1] + spare, top - left * thickest)
            high = min(levels[-1] + thickest, top - left * spare)
            tried = np.append(np.clip(aim, low, high), np.linspace(low, high, _TRIED_LEVELS))
            cost = np.abs(tried - aim) + grazed(body.surface, frame[:3, 2], tried) / _FEATHER_MM2_A_MM
            for start, end in spans:
                cost += _ZONE_COST * ((start - HAIR_MM < tried) & (tried < end + HAIR_MM))
            levels.append(float(tried[cost.argmin()]))
        return Slicing(frame, surface.bounds, tuple(levels[1:]))

    def search_steps(self, body: Fragment, frame: Floats, rows: int) -> Pauses[Slicing | None]:
        """The search's seams for the body's shadow, if they take fewer pieces than so many in rows.

        Rows are preferred because the search may shave a little off a piece, which grazes the surface.
        But only the search goes round zones, and keeps a mirror.
        """
        volume, zones = self.subject.volume, self.subject.zone_parts(body)
        most = math.inf if zones or self.tidy else rows - 1
        low = [side for side, thickness in _sides(body, frame) if thickness <= volume.height * (1 + SLACK)]
        if not low or most < 2:
            return None
        frame, shadow = low[0], body.shadow(low[0])
        if shapely.get_num_coordinates(shadow) > _FEW_CORNERS:
            shadow = shadow.buffer(_PLAIN_MM, join_style="mitre", mitre_limit=2).simplify(_PLAIN_MM)
        if (mirror := self.mirror_of(body)) is not None and abs(mirror[:3] @ frame[:3, 2]) < SLACK:
            motion = np.linalg.inv(frame) @ mirroring(mirror) @ frame
            shadow |= shapely.transform(shadow, lambda points: points @ motion[:2, :2].T + motion[:2, 3])
        avoid = [area for zone in zones for area in polygons(silhouette(seen_from(frame, zone), HAIR_MM))]
        self.work += _SEARCH_WORK * math.ceil(shadow.area / volume.bound.largest_area)
        found = None
        for step in partition_steps(
            shadow,
            volume.bound,
            effort="draft",
            seed=self._seed,
            slack=SLACK / 2,
            avoid=avoid,
            whole_holes=0,
            tidy=self.tidy,
        ):
            found = step.best
            yield
        assert found is not None
        seams = led_on(shapely.MultiLineString([seam.line for seam in find_seams(found.pieces)]))
        return Slicing(frame, body.box(frame), seams=seams) if seams and len(found.pieces) <= most else None

    def _rows(self, body: Fragment, frame: Floats) -> tuple[Slicing, int]:
        """The first cuts of rows on a side of the frame, or else slabs; and the pieces that they lead to."""
        volume = self.subject.volume
        points = np.concatenate([body.surface.vertices, spread(body.surface, _ROW_POINTS)])
        ways = [
            (rows_for(points @ side[:3, :2], cell, -HAIR_MM), side, thickness)
            for side, thickness in _sides(body, frame)
            if (cell := volume.cell(thickness))
        ]
        if not ways:
            longest = frame_along(principal_axes(body.surface)[0], self.subject.axes)
            return self.even_slabs(body, longest, 2), 0
        rows, side, thickness = min(ways, key=lambda way: way[0].cost)
        # Only pieces that stand on the slab's own face can turn freely on the bed.
        if thickness <= volume.height and rows.pieces <= _FEW_PIECES and rows.cost < rows.pieces - _SPARE:
            self.work += _LOOKAHEAD_WORK
            flat = points @ side[:3, :2]
            rim = shapely.get_coordinates(shapely.linestrings(flat).convex_hull)
            if line := fewer_by_one_cut(np.concatenate([rim, flat[-_ROW_POINTS:]]), volume.bound.cell, rows):
                across = frame_along(side[:3, :2] @ line[0], side[None, :3, 2])
                return Slicing(across, body.box(across), (line[1],)), rows.pieces - 1
        across = frame_along(side[:3, :2] @ rows.direction, side[None, :3, 2])
        return self.even_slabs(body, across, 2, rows.widest), rows.pieces

    def _stood(self, body: Fragment, made: list[Slicing]) -> Pauses[Node]:
        """A body that fits but has nothing to stand on, in halves if those stand. A plan is not added to."""
        for side, _ in (
            sorted(_sides(body, body.frame), key=lambda way: -way[1])
            if body.history and not self._kept
            else ()
        ):
            halving = self.even_slabs(body, side, 2, self.subject.volume.diagonal)
            halves = yield from part_steps(body, halving)
            self.work += 2 * (len(body.surface) + _BOOLEAN_WORK)
            if len(halves) == 2 and not any(self.pieces.of(half).flaws for half in halves):
                made.append(halving)
                return Node(body, halving, [Node(half) for half in halves])
        return Node(body)

    def _parted(self, body: Fragment, slicing: Slicing, made: list[Slicing]) -> Pauses[Node | None]:
        bodies = yield from part_steps(body, slicing)
        self.work += len(bodies) * (len(body.surface) + _BOOLEAN_WORK)
        if len(bodies) < 2:
            return None
        made.append(slicing)
        node = Node(body, slicing)
        for part in bodies:
            node.children.append((yield from self.grow_steps(part, None, made)))
        return node

    def _recalled(self, body: Fragment, made: list[Slicing]) -> Iterator[Slicing]:
        """The kept slicing that suits the body best, and under Tidy that of its mirror image."""
        overlaps = [(_overlap(body, one), one) for one in self._kept if one not in body.history]
        if known := [(shared, one) for (covered, shared), one in overlaps if covered >= _KNOWN]:
            shared, best = max(known, key=lambda entry: entry[0])
            if shared >= _TWIN or not self.pieces.of(body).pose:
                yield best
        if self.tidy and self.subject.mirror is not None:
            twins = (one.moved(mirroring(self.subject.mirror)) for one in made if one not in body.history)
            yield from [one for one in twins if _overlap(body, one)[1] >= _TWIN]


def _sides(body: Fragment, frame: Floats) -> list[tuple[Floats, float]]:
    """The frame with each of its axes last, itself first, and how thick the body is along that axis."""
    sizes = np.ptp(body.box(frame), axis=0)
    return [(frame[:, [*np.roll([0, 1, 2], turn), 3]], sizes[2 - turn]) for turn in range(3)]


def _overlap(body: Fragment, slicing: Slicing) -> tuple[float, float]:
    """What the body's box shares with the slicing's, as a part of the smaller and of both together."""
    own, other = body.box(slicing.frame), slicing.box
    shared = np.maximum(np.minimum(own[1], other[1]) - np.maximum(own[0], other[0]), 0).prod()
    mine, theirs = np.ptp(own, axis=0).prod(), np.ptp(other, axis=0).prod()
    return float(shared / min(mine, theirs)), float(shared / (mine + theirs - shared))
