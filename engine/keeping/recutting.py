"""The partition that keeps as much of an earlier cut as still serves."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import shapely
from shapely import MultiPolygon, Polygon
from shapely.geometry.base import BaseGeometry

from ..basics import arguments
from ..basics.errors import PartitionError
from ..basics.steps import Steps, at, mapped, within
from ..bounds import Bound
from ..bounds.base import require_size_rule
from ..fabrication import Joints, partition_for_joints_steps
from ..fabrication.joints.advice import named
from ..fabrication.joints.groups import Groups
from ..fabrication.joints.sites import Site
from ..fabrication.seams import seam_steps
from ..geometry.noding import noded
from ..geometry.parts import polygons, split
from ..geometry.repair import repair
from ..guides.clusters import as_array
from ..guides.faces import absorbed
from ..guides.given import Guides, GuideShapes, checked_guides
from ..guides.holes import WHOLE_HOLES_SHARE, holes_within
from ..guides.report import Report, keep_out
from ..guides.zoning import TOUCHING
from ..partitioning.check import failure, fault_steps
from ..quality import Fault, FaultKind
from ..quality.sturdiness import Sturdiness
from ..result import Partition, Progress
from ..search import size_lower_bound
from .dividing import Divider
from .kept import KeptCut
from .lines import Rim, snapped
from .matching import size_of
from .recording import digest


def recut_steps(
    kept: KeptCut,
    shape: BaseGeometry,
    bound: Bound,
    joints: Joints | None,
    *,
    edited: GuideShapes = None,
    tighter: Callable[[Polygon], Bound | None] | None = None,
    **options: Any,
) -> Iterator[Progress]:
    """`partition_for_joints_steps`, starting from an aligned kept cut. The last step holds the result.

    `edited` lines replace its seams, and then only a piece that is too large is cut further. Without
    them, pieces are also cut anew where a seam now crosses a zone or a hole. `tighter` gives the
    bound of a piece that cannot use the whole bed.
    """
    require_size_rule(bound)
    found = yield from mapped(
        _Recut(kept, shape, bound, joints, tighter, options).steps(edited),
        lambda done: Progress(0.99 * done, None),
    )
    yield Progress(1.0, found)


class _Recut:
    def __init__(
        self,
        kept: KeptCut,
        shape: BaseGeometry,
        bound: Bound,
        joints: Joints | None,
        tighter: Callable[[Polygon], Bound | None] | None,
        options: dict[str, Any],
    ) -> None:
        self._kept, self._bound, self._joints = kept, bound, joints
        self._bound_of = lambda piece: (tighter and tighter(piece)) or bound
        self._guides: Guides = checked_guides(*map(options.get, ("avoid", "seams", "whole_holes")))
        width = options.get("min_width")
        self._width = arguments.MIN_WIDTH_SHARE * bound.span if width is None else width
        self._options = options | {
            "min_width": arguments.not_negative("minimum width", self._width),
            "slack": 0,
        }
        self._is_proved = kept.proved_for == digest(shape, bound, self._guides.seams)
        repaired = repair(shape)
        self._notes = repaired.warnings
        self._divider = Divider(kept, _unrounded(repaired.shape, kept, options.get("slack", 0)), self._width)

    def steps(self, edited: GuideShapes) -> Steps[Partition]:
        kept, bound, divider, guides = self._kept, self._bound, self._divider, self._guides
        locked = {piece.number: piece.blueprint for piece in kept.pieces if piece.number in kept.locked}
        if large := [n for n, made in locked.items() if not self._bound_of(made.piece).fits(made.outline)]:
            raise PartitionError(
                f"The bed is too small for the locked {named(large)}. Unlock, or use the old bed."
            )
        yield 0.0
        division, judge = divider.divided(edited), Sturdiness(divider.shape, self._width)
        regions = [(face, False) for face in division.faces]
        if edited is None:
            regions = yield from at(0.1, self._regions(division.faces, judge))
        pieces, fresh = list(division.locked), list[int]()
        for done, (region, is_spoiled) in enumerate(regions):
            yield (share := 0.1 + 0.8 * done / len(regions))
            drawn = self._drawn_across(region)
            if (
                is_spoiled
                or drawn
                or not (yield from at(share, self._bound_of(region).fit_steps(divider.as_kept(region))))
            ):
                cut = yield from within(self._cut(region, drawn), share, share + 0.8 / len(regions))
                fresh += range(len(pieces), len(pieces) + len(cut))
                pieces += cut
            else:
                pieces.append(region)
        pieces = noded(pieces, fresh) if fresh else pieces
        if fault := (yield from at(0.9, fault_steps(divider.shape, pieces, None))):
            raise failure(fault)
        yield from (0.95 for _ in judge.examine(pieces))
        fragile = tuple(judge.fragile(pieces))
        faults = [
            *Report(divider.shape, guides, bound).faults(pieces),
            Fault(FaultKind.FRAGILE, len(fragile), pieces=fragile),
        ]
        lower = kept.lower_bound if self._is_proved else size_lower_bound(divider.shape, bound)
        notes, zones = (*self._notes, *division.notes), keep_out(guides.zones, [])
        found = Partition(
            tuple(pieces), min(lower, len(pieces)), bound, notes, zones=zones, min_width=self._width
        )
        is_moved = fresh or (edited is not None and None in map(divider.same_piece, pieces))
        return replace(found, tidy=kept.tidy and not is_moved).with_faults(faults)

    def _regions(self, faces: list[Polygon], judge: Sturdiness) -> Steps[list[tuple[Polygon, bool]]]:
        """The faces without the seams that no longer serve, and for each whether it must be cut anew."""
        same_piece, near = self._divider.same_piece, self._divider.near
        faces = absorbed(
            faces, [i for i, face in enumerate(faces) if same_piece(face) is None and not judge.sturdy(face)]
        )
        if not faces:
            return []
        groups, spoiled = Groups(len(faces)), set()
        crossed = shapely.STRtree(self._new_crossings())
        drawn = shapely.STRtree(as_array(self._guides.seams))

        def united(leaders: set[int]) -> BaseGeometry:
            return shapely.union_all([face for i, face in enumerate(faces) if groups.leader(i) in leaders])

        is_changed = [same_piece(face) is None for face in faces]
        for seam in (yield from seam_steps(faces)):
            if len(drawn.query(seam.line.interpolate(0.5, normalized=True), "dwithin", near)):
                continue
            if len(crossed.query(seam.line, "dwithin", near)):
                groups.join(seam.left, seam.right)
                spoiled.add(seam.left)
            elif is_changed[seam.left] and is_changed[seam.right] and groups.are_apart(seam):
                yield 0.0
                both = united({groups.leader(seam.left), groups.leader(seam.right)})
                if self._bound_of(both).fits(both):
                    groups.join(seam.left, seam.right)
        leaders, spoiled = (
            [groups.leader(index) for index in range(len(faces))],
            set(map(groups.leader, spoiled)),
        )
        members: dict[int, list[Polygon]] = {}
        for leader, face in zip(leaders, faces, strict=True):
            members.setdefault(leader, []).append(face)
        return [
            (region, leader in spoiled)
            for leader, own in members.items()
            for region in polygons(shapely.union_all(own))
        ]

    def _new_crossings(self) -> list[BaseGeometry]:
        """The stretches of kept seams that lie in a zone or a whole hole, and did not before."""
        graze, width = 2 * TOUCHING * self._bound.span, self._guides.whole_holes
        width = WHOLE_HOLES_SHARE * self._bound.span if width is None else width
        holes = [hole for island in self._divider.shape.geoms for hole in holes_within(island, width)]
        areas, seams = as_array([*self._guides.zones, *holes]), as_array(self._kept.seams)
        area, seam = shapely.STRtree(seams).query(areas, "intersects")
        met = shapely.intersection(seams[seam], areas[area])
        inside = shapely.intersects(met, shapely.buffer(areas[area], -graze))
        new = shapely.difference(met[inside], self._kept.crossings.buffer(graze))
        return list(new[shapely.length(new) > graze])

    def _drawn_across(self, region: Polygon) -> list[BaseGeometry]:
        """The drawn seams that enter the region."""
        lines = [line for line in self._guides.seams if line.intersects(region)]
        core = region.buffer(-self._divider.near, quad_segs=1) if lines else region
        return [line for line in lines if line.intersects(core)]

    def _cut(self, region: Polygon, drawn: Sequence[BaseGeometry]) -> Steps[list[Polygon]]:
        """The search's pieces for one region. They leave room for the joints along its border."""
        near, tabs, zones = self._divider.near, [], [*self._guides.zones]
        for site, number in self._joints_round(region):
            zones.append(site.footprint)
            gain = site.gain(site.giver + site.receiver - number)
            tabs += [] if gain is None else [shapely.polygons(gain)]
        whole = max(polygons(shapely.union_all([region, *tabs])), key=lambda part: part.area)
        guides = {"avoid": [zone for zone in zones if zone.intersects(whole)], "seams": list(drawn)}
        bound = self._bound_of(region)
        for step in partition_for_joints_steps(whole, bound, self._joints, **self._options | guides):
            yield step.fraction
        assert step.best is not None, "a search ends with a result or an error"
        if not tabs:
            return list(step.best.pieces)
        lines = as_array([seam.line for seam in (yield from at(1.0, seam_steps(step.best.pieces)))])
        return split(region, Rim(region).met(snapped(lines, lines, near))) if len(lines) else [region]

    def _joints_round(self, region: Polygon) -> Iterator[tuple[Site, int]]:
        """The joints on a region's border that its neighbours may keep, each with its neighbour's number."""
        for piece in self._kept.pieces:
            made = piece.blueprint
            may_keep = made.joints == self._joints or piece.number in self._kept.locked
            if may_keep and not region.intersects(made.piece.point_on_surface()):
                for site in made.sites:
                    if region.dwithin(shapely.points(site.centre), site.profile.reach / 4):
                        yield site, piece.number


def _unrounded(shape: MultiPolygon, kept: KeptCut, slack: float) -> MultiPolygon:
    """The shape at the size of the kept cut, if that was of a copy made smaller by up to `slack` to fit."""
    ours, theirs = (np.reshape(some.bounds, (2, 2)) for some in (shape, kept.outline))
    if not 0 < np.abs(ours - theirs).max() <= slack * size_of(shape):
        return shape
    scale = size_of(kept.outline) / size_of(shape)
    return shapely.transform(shape, lambda points: theirs.mean(axis=0) + (points - ours.mean(axis=0)) * scale)
