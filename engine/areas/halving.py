"""Cut in two, share the areas between the halves, and go on in each."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from shapely import MultiPolygon, Polygon

from ..basics.errors import PartitionError
from ..basics.steps import Steps, finish
from ..geometry.parts import Floats, Indices
from ..paper.islands import share_out
from ..paper.overlay import conformed
from .cuts import Offers, later_seams
from .neck_cuts import neck_cuts
from .straight_cuts import straight_cuts
from .tolerances import ON_THE_CUT, TIE
from .winding_cuts import winding_cuts

_SHARINGS = 7  # ways to share out the areas that are tried: those nearest to even
_MOST_TRIED = 30  # cuts of one polygon that are made in search of a sound one
_RETRIES = 12  # cuts of one island that may be taken back because a half then needs a winding cut


@dataclass(frozen=True)
class _Job:
    """A polygon, and the places in the list of areas of those that it must give."""

    polygon: Polygon
    places: list[int]


def compact(shape: MultiPolygon, areas: Sequence[float]) -> list[Polygon]:
    """Connected pieces with these areas, which sum to the shape's, and short seams."""
    return finish(compact_steps(shape, areas))


def compact_steps(shape: MultiPolygon, areas: Sequence[float]) -> Steps[list[Polygon]]:
    """`compact` in short steps."""
    halving = _Halving(np.array(areas))
    for island, places in share_out(shape, areas):
        halving.retries = _RETRIES + len(places) // 2
        yield from halving.cut(_Job(island, sorted(places, key=lambda place: -areas[place])), may_fail=False)
    return conformed([halving.pieces[place] for place in range(len(areas))], ON_THE_CUT * shape.area**0.5)


class _Halving:
    def __init__(self, areas: Floats) -> None:
        self.areas, self.retries = areas, 0
        self.pieces: dict[int, Polygon] = {}

    def cut(self, job: _Job, may_fail: bool) -> Steps[bool]:
        """Make the job's pieces. If it may fail, it does so sooner than make a winding cut."""
        if len(job.places) == 1:
            self.pieces[job.places[0]] = job.polygon
            return True
        yield len(self.pieces) / len(self.areas)
        best = None
        for halves in self._halves(job, winding=False):
            best = best or halves
            if self.retries <= 0:
                break
            if (yield from self.cut(halves[0], True)) and (yield from self.cut(halves[1], True)):
                return True
            self.retries -= 1
        if may_fail and (best is None or self.retries <= 0):
            return False
        best = best or next(self._halves(job, winding=True), None)
        if best is None:
            raise PartitionError(
                "An area is too small to be cut from this shape. Make the shares less unequal."
            )
        return (yield from self.cut(best[0], False)) and (yield from self.cut(best[1], False))

    def _halves(self, job: _Job, winding: bool) -> Iterator[tuple[_Job, _Job]]:
        """Sound cuts, those first that promise the shortest seams in the end."""
        polygon, groups = job.polygon, self._groups(job.places)
        areas = np.array([self.areas[group].sum() for group in groups])
        areas *= polygon.area / self.areas[job.places].sum()
        if winding:
            offers = [winding_cuts(polygon, areas)]
        else:
            offers = [straight_cuts(polygon, areas)]
            if polygon.convex_hull.area > polygon.area * (1 + TIE):
                offers.append(neck_cuts(polygon, areas))
        counts = np.array([len(group) for group in groups])
        costs = np.concatenate([_costs(offer, job, areas, counts) for offer in offers])
        choices = [(offer, index) for offer in offers for index in range(len(offer.seam))]
        for choice in np.argsort(costs * (1 + TIE * np.arange(len(costs))))[:_MOST_TRIED]:
            offer, index = choices[choice]
            if halves := offer.make(index):
                group = groups[offer.wanted[index]]
                yield _Job(halves[0], group), _Job(halves[1], _without(job.places, group))

    def _groups(self, places: list[int]) -> list[list[int]]:
        """The areas that the first half may get: the largest few, or all the others."""
        sizes = sorted(range(1, len(places)), key=lambda size: abs(2 * size - len(places)))[:_SHARINGS]
        groups = [group for size in sizes for group in (places[:size], places[size:])]
        return list({self.areas[group].tobytes(): group for group in groups}.values())


def _without(places: list[int], group: list[int]) -> list[int]:
    return places[len(group) :] if group[0] == places[0] else places[: -len(group)]


def _costs(offers: Offers, job: _Job, areas: Floats, counts: Indices) -> Floats:
    """Each seam, with a guess at those that its halves will need."""
    area, count, polygon = areas[offers.wanted], counts[offers.wanted], job.polygon
    first = later_seams(area, offers.outline + offers.seam, count)
    rest = later_seams(
        polygon.area - area, polygon.length - offers.outline + offers.seam, len(job.places) - count
    )
    return np.asarray(offers.seam + first + rest)
