"""Draws the most promising drafts on the exact shape, cuts what they leave too large, and keeps the best."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import shapely
from shapely import MultiPolygon, Polygon

from ..basics.steps import Pauses, paused
from ..basics.tolerances import FIT, WORKING_FIT
from ..bounds import Bound
from ..geometry.motions import Motion
from ..geometry.noding import noded
from ..geometry.parts import Geometries, shared_lengths, split
from ..guides import Guides
from ..guides.drawn import parted
from ..guides.faces import absorbed, seam_segments
from ..guides.given import Room
from ..guides.line_ends import extended
from ..guides.slits import Slit
from ..quality.feathers import Feathers
from ..quality.sturdiness import Sturdiness
from .blocks import rejoined
from .cutouts import cutout_drafts
from .ground import CLEAR, DETAIL, SCRAP, STOUT, UNEVEN, Draft, Ground, leftover_costs
from .hindrances import Hindrances, hindrances_of
from .limbs import limb_drafts
from .rings import ring_drafts
from .rows import grid_drafts, row_drafts
from .symmetry import ROUNDING, heading_of, images, kept, size_of, symmetry_of

_TRIES = (8, 2, 1, 1, 1, 1, 1, 1)  # drafts that are drawn for a part, by its depth in the recursion
_SLENDER = 0.3  # rows do not suit a part with a smaller mean width
_VAST = 300  # square spans: the tables of rows would fill the memory
_SCRAP_SIZE = 0.6  # of the span: a longer piece of a limb is no scrap, however thin
_MENDED = 4  # faces that are too large: for more, drafting again for a smaller bound is quicker
_FAR_OVER = 1.02  # after a piece with such a fill, the other drafts for that scale are not worth drawing
_BLUR = 0.96  # drafts may take a piece that fills a round bed for so much smaller
_TIGHTER = 0.998  # of the scale at which a draft's largest piece would just fit

# In pieces.
_FRAGILE = 3.0
_FEATHER = 0.35  # for the first, and less for each further one
_SHORT_SEAM = 0.15
_WORTH = 0.1  # a draft is drawn only if its estimate is so much better than the best cut


@dataclass(frozen=True, eq=False)
class TidyCut:
    """Pieces that tile a shape and fit, and the turns and mirrors that map them onto each other."""

    pieces: list[Polygon]
    symmetry: tuple[Motion, ...] = ()
    cost: float = 1.0
    """The count, and what a maker would mind, in pieces."""


def tidy_steps(
    shape: MultiPolygon,
    bound: Bound,
    min_width: float,
    guides: Guides,
    *,
    most: int | None = None,
    room: Room | None = None,
) -> Pauses[TidyCut | None]:
    """The best tidy cut, or None if none was found with at most `most` pieces.

    If `room` returns a smaller bound for that cut, the shape is cut anew for it.
    """
    cut = yield from _whole_cut(shape, bound, min_width, guides, most or np.inf)
    if cut and room and (smaller := (yield from paused(room(cut.pieces, True)))):
        cut = yield from _whole_cut(shape, bound, min_width, guides, most or np.inf, smaller)
    return cut if cut and len(cut.pieces) <= (most or np.inf) else None


def _whole_cut(
    shape: MultiPolygon,
    bound: Bound,
    min_width: float,
    guides: Guides,
    most: float,
    smaller: Bound | None = None,
) -> Pauses[TidyCut | None]:
    """Cuts each island, or each part that drawn seams leave. One that fits `bound` stays whole."""
    parts, motions = parted(shape, guides.seams), tuple[Motion, ...]()
    heading = heading_of(shape) if guides.seams else None
    if len(parts.parts) > 1:
        plain = shape.simplify(DETAIL * bound.span)
        motions = symmetry_of(plain, shape.centroid, heading_of(plain) or 0).motions
    twins, cuts = _Twins(parts.parts, motions), list[TidyCut]()
    least = np.ceil(shapely.area(parts.parts) / bound.largest_area - FIT)
    for index, (part, lines) in enumerate(zip(parts.parts, parts.slits, strict=True)):
        cut: TidyCut | None = TidyCut([part])
        if not (bound.plainly_holds([part])[0] or (yield from bound.fit_steps(part, WORKING_FIT))):
            slit, own = lines and Slit(part, lines), smaller or bound
            if slit:
                part, own = slit.opened, own.scaled(1 - slit.growth / min(own.cell))
            hindrances = yield from hindrances_of(part, guides, own, min_width)
            feathers = Feathers(part, min_width * (not hindrances.has_pattern))
            cutter = _Cutter(own, hindrances, Sturdiness(part, min_width), feathers)
            cut = yield from cutter.repeated(part, twins.model(index, cuts))
            cut = cut or (yield from cutter.cut(part, heading, most - least.sum() + least[index]))
            if cut and slit:
                cut = TidyCut(slit.closed(cut.pieces)[0])
        if cut is None:
            return None
        cuts.append(cut)
        least[index] = len(cut.pieces)
        yield
    if len(cuts) == 1:
        return cuts[0]
    pieces = [piece for cut in cuts for piece in cut.pieces]
    return TidyCut(noded(pieces) if guides.seams else pieces, kept(pieces, motions))


class _Twins:
    """Which parts are images of earlier ones."""

    def __init__(self, parts: Sequence[Polygon], motions: Sequence[Motion]) -> None:
        self._sources = {
            int(image): (source, motion)
            for motion in motions
            for source, image in reversed(list(enumerate(images(parts, motion))))
            if source < image
        }

    def model(self, index: int, cuts: Sequence[TidyCut]) -> tuple[TidyCut, Motion] | None:
        """The cut of an earlier part, and the motion from there to this one."""
        source, motion = self._sources.get(index, (0, None))
        return None if motion is None else (cuts[source], motion)


@dataclass(frozen=True, eq=False)
class _Cutter:
    """Cuts one island, and at a greater `depth` the faces that its drafts leave too large."""

    bound: Bound
    hindrances: Hindrances
    judge: Sturdiness
    feathers: Feathers
    depth: int = 0

    def cut(self, part: Polygon, heading: float | None, most: float) -> Pauses[TidyCut | None]:
        """The best cut of a part that does not fit. Drafts of more than about `most` pieces are left out."""
        if self.depth == len(_TRIES):
            return None
        # Drafts see only hulls, and must not take the part for one piece.
        scale = min(1.0, _TIGHTER**3 * self.bound.fill(part.convex_hull))
        best: TidyCut | None = None
        surprise = np.inf  # the least by which a cut has cost more than its estimate
        for is_last in (self.depth > 0, True):
            ground, misfit = Ground(part, self.bound.scaled(scale), self.hindrances, heading), None
            drafts = [draft for draft in (yield from _drafts(ground)) if draft.count <= most + 1]
            for draft in sorted(drafts, key=lambda draft: draft.cost)[: _TRIES[self.depth]]:
                if best and draft.cost + max(_WORTH, surprise / 2) >= best.cost:
                    break
                cut, fill = yield from self._drawn(draft, ground, best.cost if best else np.inf, is_last)
                best, surprise = (cut, min(surprise, cut.cost - draft.cost)) if cut else (best, surprise)
                misfit = misfit or (fill > 1 and not draft.is_open and (draft.count, fill))
                if misfit and misfit[1] > _FAR_OVER and not is_last:
                    break
            if misfit and not is_last and not (best and len(best.pieces) <= misfit[0]):
                scale, surprise = scale * _TIGHTER / misfit[1], 0
            elif not best and np.isinf(most):
                scale *= _BLUR
            else:
                break
        return best

    def repeated(self, part: Polygon, model: tuple[TidyCut, Motion] | None) -> Pauses[TidyCut | None]:
        """The part cut by the seams of its twin, if they serve here as well."""
        if model is None or len(model[0].pieces) == 1:
            return None
        cut, motion = model
        seams = shapely.transform(_seams(cut.pieces), motion)
        lines = extended(seams, MultiPolygon([part]), ROUNDING * size_of(part))
        faces = split(part, lines)
        if (
            len(faces) != len(cut.pieces)
            or self.hindrances.met(lines).any()
            or (yield from self._too_large(faces))
        ):
            return None
        return TidyCut(faces, cost=cut.cost)

    def _drawn(
        self, draft: Draft, ground: Ground, rival: float, is_last: bool
    ) -> Pauses[tuple[TidyCut | None, float]]:
        """The draft's cut if it costs less than `rival`, and the fill of a face that was too large.

        Unless this `is_last` of the scales, a draft that misjudged many faces is given up.
        """
        lines = yield from draft.draw()
        faces = ground.faces(ground.part, lines)
        faces = yield from ground.hindrances.claimed(faces, self.bound)
        faces = yield from rejoined(faces, ground, kept(faces, draft.motions))
        if len(faces) < 2:
            return None, 0
        cost = draft.oddness + float(ground.hindrances.costs(lines).sum())
        large = yield from self._too_large(faces)
        fill = max((self.bound.rough_fill(faces[index]) for index in large), default=0)
        if not (is_last or draft.is_open) and len(large) > _MENDED:
            return None, fill
        # A scrap that fits with no neighbour, such as a headland, is cut anew together with one.
        if not self.depth and (scraps := (yield from self._scraps(faces, large, ground))):
            large = yield from self._too_large(faces := absorbed(faces, scraps))
        if not (pieces := (yield from self._completed(faces, large, draft, ground, rival - cost))):
            return None, fill
        symmetry = kept(pieces, draft.motions)
        cost += len(pieces) + _blemishes(pieces, symmetry, ground)
        if cost < rival:
            yield from self.judge.examine(pieces)
            cost += _FRAGILE * len(self.judge.fragile(pieces))
            cost += _FEATHER * np.sqrt(sum(map(len, (yield from self.feathers.examine(pieces)))))
        return TidyCut(pieces, symmetry, cost) if cost < rival else None, fill

    def _completed(
        self, faces: list[Polygon], large: list[int], draft: Draft, ground: Ground, most: float
    ) -> Pauses[list[Polygon] | None]:
        """The faces with the `large` ones cut further, unless that takes more than about `most` pieces."""
        if not large:
            return faces
        pieces = [face for index, face in enumerate(faces) if index not in large]
        twins, cuts = _Twins([faces[index] for index in large], draft.motions), list[TidyCut]()
        deeper = replace(self, depth=self.depth + 1)
        for place, index in enumerate(large):
            if (own := most - len(pieces) - 2 * (len(large) - place - 1)) < 2:
                return None
            cut = yield from deeper.repeated(faces[index], twins.model(place, cuts))
            if not (cut := cut or (yield from deeper.cut(faces[index], ground.heading, own))):
                return None
            cuts.append(cut)
            pieces += cut.pieces
        return (yield from rejoined(noded(pieces), ground, kept(pieces, draft.motions)))

    def _scraps(self, faces: Sequence[Polygon], large: list[int], ground: Ground) -> Pauses[list[int]]:
        """The faces that fit, and are fragile or far smaller than the others."""
        own = np.setdiff1d(np.arange(len(faces)), large).tolist()
        yield from self.judge.examine(fitting := [faces[index] for index in own])
        areas, longest = shapely.area(fitting), np.inf if ground.width > STOUT else _SCRAP_SIZE * ground.span
        small = [
            i for i in np.flatnonzero(areas * len(own) < SCRAP * areas.sum()) if size_of(fitting[i]) < longest
        ]
        return [own[place] for place in sorted({*small, *self.judge.fragile(fitting)})]

    def _too_large(self, faces: Sequence[Polygon]) -> Pauses[list[int]]:
        large = []
        for index in np.flatnonzero(~self.bound.plainly_holds(faces)).tolist():
            large += [] if (yield from self.bound.fit_steps(faces[index], WORKING_FIT)) else [index]
            yield
        return large


def _drafts(ground: Ground) -> Pauses[list[Draft]]:
    """The drafts of every kind that suits the part."""
    drafts = (yield from limb_drafts(ground)) if ground.width < STOUT else []
    is_all_limbs = not all(draft.is_open for draft in drafts)
    drafts += [draft for draft in (yield from ring_drafts(ground)) if not (is_all_limbs and draft.is_open)]
    is_done = not all(draft.is_open for draft in drafts) and not ground.hindrances.outweigh_symmetry
    if ground.spread > _VAST:
        drafts += grid_drafts(ground) if ground.width > STOUT or not is_done else []
    elif ground.width > _SLENDER or not is_done:
        drafts += yield from row_drafts(ground)
    return drafts + cutout_drafts(ground)


def _seams(pieces: Sequence[Polygon]) -> Geometries:
    return shapely.get_parts(shapely.line_merge(shapely.multilinestrings(seam_segments(pieces)[0])))


def _blemishes(pieces: Sequence[Polygon], symmetry: Sequence[Motion], ground: Ground) -> float:
    """What is amiss with the pieces' sizes, junctions and symmetry."""
    shares = shapely.area(pieces) / ground.part.area * len(pieces)
    short = sum(length < CLEAR * ground.span for length in shared_lengths(pieces).values())
    seams = _seams(pieces)
    looks = (
        ground.symmetry_cost(symmetry) + ground.strip_costs(seams).sum() + ground.hindrances.crowding(seams)
    )
    return float(leftover_costs(shares).sum() + UNEVEN * shares.std() + _SHORT_SEAM * short + looks)
