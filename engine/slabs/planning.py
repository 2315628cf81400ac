"""Looks for the best plan, by slicing a simplified copy of the solid in many ways."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike
from shapely.geometry.base import BaseGeometry

from ..basics import arguments
from ..basics.errors import PartitionError
from ..basics.limits import refuse_too_many_pieces
from ..basics.steps import Pauses, mapped
from ..geometry.parts import Floats
from ..machines import Machine
from ..quality import FaultKind
from ..solids import Solid
from .axes import frame_along
from .bodies import Fragment, Node
from .model import drawn_slicings, subject_steps, zone_points
from .need import lower_bound
from .plan import SlabPlan, Slicing
from .poses import BuildVolume
from .proposals import proposal_steps
from .slicer import Slicer
from .trials import SlabTrial, trial_steps

# For each effort, about how many triangles are cut in all.
_WORK = {"draft": 200_000, "normal": 2_400_000, "thorough": 10_000_000}

# In triangles cut: what it costs to find a contact, and to try a join across it.
_CONTACT_WORK = 500

# Of the work: until then whole cuts are tried, and from then on parts of the most promising few.
_WHOLE, _PROMISING = 0.5, 3

# Slanted slabs look worse, so they are tried only after this share of the work, and then by this chance.
_STRAIGHT, _SLANTED = 0.15, 0.75

# The chance that slabs are cut although they promise one piece more, since a join may save it.
_ANYWAY = 0.3

# The chance that a cut's slabs go to the search at once.
_SEARCHED = 0.4

# In times the work: until then the slabs of the promising cuts go to the search.
_OVERTIME = 3

# Even slabs are tried along so many axes.
_PLAIN_AXES = 3

# Slabs are not cut again within five degrees, and this distance, of earlier ones.
_SAME_SLANT, _SAME_MM = 0.996, 6.0


def plan_steps(
    solid: Solid,
    machine: Machine,
    *,
    effort: str = "normal",
    seed: int = 0,
    tidy: bool = False,
    avoid: Iterable[ArrayLike | BaseGeometry] = (),
    seams: Iterable[BaseGeometry] = (),
    planes: Iterable[tuple[ArrayLike, ArrayLike]] = (),
    kept: SlabPlan | None = None,
) -> Iterator[tuple[float, SlabPlan | None]]:
    """The share of the work that is done, and the best plan so far. All is in the solid's coordinates.

    Each of `avoid` stays in one piece: the hull of some points in space, or all that lies over an area.
    The lines `seams` are cut straight down, and `planes`, each a point and a normal, right through.
    With `tidy`, a symmetric solid is cut symmetrically. A `kept` plan stands unless it crosses a zone.
    """
    arguments.choice("effort", effort, _WORK)
    seed, volume = arguments.whole_number("seed", seed, least=0), BuildVolume.of(machine)
    refuse_too_many_pieces(max(solid.volume / volume.capacity, solid.footprint.area / volume.diagonal**2))
    start = (
        SlabPlan(solid.placement, (), {}, {})
        if kept is None
        else _checked(kept.placed(solid.placement), solid)
    )
    start = replace(start, drawn=drawn_slicings(solid, seams, planes), zones=zone_points(solid, avoid))
    if kept and not start.zones:
        yield 1.0, start
        return
    preparing = subject_steps(solid, volume, start.drawn, start.zones, rough=True)
    subject = yield from mapped(preparing, lambda _: (0.0, None))
    planner = _Planner(Slicer(subject, start.slicings, seed=seed, tidy=tidy), start, _WORK[effort], seed)
    for _ in planner.steps():
        yield min(planner.done, 0.99), planner.plan
    yield 1.0, planner.plan


def _checked(kept: SlabPlan, solid: Solid) -> SlabPlan:
    middles, (low, high) = np.concatenate(list(kept.pieces.values())), solid.surface.bounds
    if ((low <= middles) & (middles <= high)).all(axis=1).mean() < 0.5:
        raise PartitionError("The kept cut is of another design. Start afresh, without it.")
    return kept


class _Planner:
    """Has cuts proposed, and keeps the best."""

    def __init__(self, slicer: Slicer, start: SlabPlan, work: int, seed: int) -> None:
        self._slicer, self._subject, self._work = slicer, slicer.subject, work
        self._start, self._chance = start, np.random.default_rng(seed)
        self._least = lower_bound([body.surface for body in self._subject.roots], self._subject.volume)
        self._best: SlabTrial | None = None
        self._promising: list[SlabTrial] = []
        self._tried: dict[Fragment, list[tuple[Floats, Floats]]] = {}
        self.plan: SlabPlan | None = None

    @property
    def done(self) -> float:
        """The share of the work."""
        return self._slicer.work / self._work

    def steps(self) -> Pauses[None]:
        """Try the plain ways to slice, then others, then the search on each slab, and then parts anew."""
        for firsts in self._plain_slicings():
            trees = []
            for body, first in zip(self._subject.roots, firsts, strict=True):
                trees.append(
                    (yield from self._slicer.grow_steps(body, first if self._is_open(body) else None))
                )
            trial = yield from self._try(tuple(trees))
            if self._start.pieces and not any(firsts) and not trial.score.count(FaultKind.CROSSED_ZONE):
                self.plan = self._start
                return
            if self.done >= 1:
                break
        yield from self._vary(_WHOLE, whole=True)
        for trial in list(self._promising):
            yield from self._search_slabs(trial)
        yield from self._vary(1.0, whole=False)

    def _vary(self, until: float, *, whole: bool) -> Pauses[None]:
        """Slice promising cuts, or bodies of them, in other ways until this share of the work is done."""
        chance = self._chance
        while self.done < until and not self._is_perfect():
            parent = self._promising[int(chance.random() ** 2 * len(self._promising))]
            nodes = [node for node in (parent.trees if whole else parent.nodes) if self._is_open(node.body)]
            if not nodes:
                return
            gains = np.array([parent.gain(node) for node in nodes])
            old = nodes[chance.choice(len(nodes), p=gains / gains.sum())]
            self._slicer.searches = chance.random() < _SEARCHED
            if first := (yield from self._proposed(parent, old)):
                trees = yield from self._regrown(parent, old, first)
                yield from self._try(trees, None if old in parent.trees else parent)

    def _proposed(self, parent: SlabTrial, old: Node) -> Pauses[Slicing | None]:
        """Other slabs for a body, if their estimate makes them worth cutting."""
        slicer, chance = self._slicer, self._chance
        slanted = not slicer.tidy and self.done > _STRAIGHT and chance.random() < _SLANTED
        slabs, pieces = yield from proposal_steps(slicer, old, chance, slanted=slanted)
        if not self._is_new(old.body, slabs):
            return None
        more = pieces - len(old.leaves()) - parent.flaws(old)
        more -= parent.score.count(FaultKind.CROSSED_ZONE, FaultKind.BREAK)
        return slabs if chance.random() < _ANYWAY**more else None

    def _is_new(self, body: Fragment, slabs: Slicing) -> bool:
        """Whether the slabs differ from all that were noted for the body. If so, they are noted too."""
        axis, levels = slabs.frame[:3, 2], np.array(slabs.levels) - body.middle @ slabs.frame[:3, 2]
        for other, known in (tried := self._tried.setdefault(body, [])):
            along = axis @ other
            if (
                abs(along) > _SAME_SLANT
                and len(known) == len(levels)
                and np.allclose(np.sort(along * known), levels, atol=_SAME_MM)
            ):
                return False
        tried.append((axis, levels))
        return True

    def _search_slabs(self, trial: SlabTrial) -> Pauses[None]:
        """Give each slab of a cut to the search, even if a large model has used up the work."""
        for slab in [slab for tree in trial.trees for slab in tree.children or [tree]]:
            old = next((node for node in trial.nodes if node.body is slab.body), None)
            if self.done > _OVERTIME or self._slicer.tidy or self._is_perfect():
                return
            if old is None or not old.children:
                continue
            if first := (yield from self._slicer.search_steps(old.body, old.body.frame, len(old.leaves()))):
                other = yield from self._try((yield from self._regrown(trial, old, first)), trial)
                trial = min(trial, other, key=self._promise)

    def _plain_slicings(self) -> Iterator[Sequence[Slicing | None]]:
        """For each root: as was kept, along the mirror, and in even slabs along each axis."""
        slicer, roots, axes = self._slicer, self._subject.roots, self._subject.axes
        if self._start.pieces:
            yield [None] * len(roots)
        if slicer.tidy and (mirror := self._subject.mirror) is not None:
            frame = frame_along(mirror[:3], axes)
            yield [Slicing(frame, body.box(frame), (float(mirror[3]),)) for body in roots]
        plain = [[slicer.even_slabs(body, frame_along(axis, axes)) for body in roots] for axis in axes]
        plain = [firsts for firsts in plain if self._is_new(roots[0], firsts[0])]
        yield from sorted(plain, key=lambda firsts: sum(map(self._estimate, roots, firsts)))[:_PLAIN_AXES]

    def _estimate(self, body: Fragment, slabs: Slicing) -> float:
        is_open = self._is_open(body)
        return self._slicer.estimator(body).count(slabs.frame, np.array(slabs.levels))[0] if is_open else 1

    def _regrown(self, parent: SlabTrial, old: Node, first: Slicing) -> Pauses[tuple[Node, ...]]:
        """The trees with one node parted in another way. Under Tidy its mirror image follows."""
        slicer, made = self._slicer, list[Slicing]()
        changes = {old: (yield from slicer.grow_steps(old.body, first, made))}
        if slicer.tidy and slicer.mirror_of(old.body) is None:
            for twin in [node for node in parent.nodes if self._subject.are_twins(old.body, node.body)][:1]:
                changes[twin] = yield from slicer.grow_steps(twin.body, None, made)
        return tuple(tree.changed(changes) for tree in parent.trees)

    def _is_open(self, body: Fragment) -> bool:
        """Whether it is worth parting."""
        piece = self._slicer.pieces.of(body)
        return piece.pose is None or bool(piece.flaws)

    def _is_perfect(self) -> bool:
        assert self._best is not None
        score = self._best.score
        return score.pieces <= self._least and score.tidy and not any(fault.count for fault in score.faults)

    def _promise(self, trial: SlabTrial) -> tuple[int, bool, float]:
        faults = trial.score.count(FaultKind.CROSSED_ZONE, FaultKind.BREAK)
        return faults, self._slicer.tidy and not trial.score.tidy, trial.promise

    def _try(self, trees: tuple[Node, ...], rival: SlabTrial | None = None) -> Pauses[SlabTrial]:
        """Join the trees' bodies, and keep the cut if it is the best yet. Only then is its order sought.

        A `rival` is so like it that only one of the two stays among the promising cuts.
        """
        slicer, best, start = self._slicer, self._best, self._start
        trial = yield from trial_steps(self._subject, slicer.pieces, trees, tidy=slicer.tidy)
        slicer.work += _CONTACT_WORK * (2 + len(trial.contacts))
        goal = "tidy" if slicer.tidy else "pieces"
        if best is None or trial.score.beats(best.score, goal):
            trial = yield from trial.ordered()
        if best is None or trial.score.beats(best.score, goal):
            middles = (np.array([body.middle for body in piece.bodies]) for piece in trial.pieces)
            slicings = tuple(node.slicing for node in trial.nodes if node.slicing)
            self._best = trial
            self.plan = replace(start, slicings=slicings, pieces=dict(enumerate(middles, 1)))
        worse = rival and max(rival, trial, key=self._promise)
        others = (one for one in (*self._promising, trial) if one is not worse)
        self._promising = sorted(others, key=self._promise)[:_PROMISING]
        return trial
