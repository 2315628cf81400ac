"""Looks for the best plan, by slicing a simplified copy of the solid in many ways."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike
from shapely.geometry.base import BaseGeometry

from ..basics import arguments
from ..basics.errors import PartitionError
from ..basics.limits import refuse_too_many_pieces
from ..basics.steps import Pauses, mapped
from ..dowels.faces import Contact, distinct
from ..dowels.stages import order_steps
from ..geometry.parts import Floats
from ..geometry.plane import unit
from ..machines import Machine
from ..quality import Fault, FaultKind, Score
from ..solids import Solid
from .axes import frame_along, mirroring, principal_axes, unlike
from .bodies import Fragment, Node
from .model import drawn_slicings, subject_steps, zone_points
from .need import lower_bound
from .pieces import Piece, faults_of
from .plan import SlabPlan, Slicing
from .poses import BuildVolume
from .slicer import Slicer

# For each effort, about how many triangles are cut in all.
_WORK = {"draft": 300_000, "normal": 2_400_000, "thorough": 15_000_000}

# Of the work: until then whole cuts are tried, and from then on parts of the best one.
_WHOLE = 0.45

# Of the solid's size: pieces are mirror images if their middles are this near to that.
_MIRRORED = 0.005

# Between cuts that are otherwise as good: a further plane counts as this much area of seam or support.
_PLANE_MM2 = 5_000.0


@dataclass(frozen=True)
class _Trial:
    """One way to cut the solid."""

    trees: tuple[Node, ...]
    pieces: list[Piece]
    contacts: list[Contact]
    """Between the pieces."""
    score: Score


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
        SlabPlan(solid.placement, (), {}) if kept is None else _checked(kept.placed(solid.placement), solid)
    )
    start = replace(start, drawn=drawn_slicings(solid, seams, planes), zones=zone_points(solid, avoid))
    if kept and not start.zones:
        yield 1.0, start
        return
    preparing = subject_steps(solid, volume, start.drawn, start.zones, rough=True)
    subject = yield from mapped(preparing, lambda _: (0.0, None))
    planner = _Planner(Slicer(subject, start.slicings, seed=seed, tidy=tidy), _WORK[effort], seed, tidy)
    for _ in planner.steps(start):
        yield min(planner.done, 0.99), planner.plan
    yield 1.0, planner.plan


def _checked(kept: SlabPlan, solid: Solid) -> SlabPlan:
    middles, (low, high) = np.concatenate(list(kept.pieces.values())), solid.surface.bounds
    if ((low <= middles) & (middles <= high)).all(axis=1).mean() < 0.5:
        raise PartitionError("The kept cut is of another design. Start afresh, without it.")
    return kept


class _Planner:
    """Proposes cuts, and keeps the best."""

    def __init__(self, slicer: Slicer, work: int, seed: int, tidy: bool) -> None:
        self._slicer, self._subject, self._work, self._tidy = slicer, slicer.subject, work, tidy
        self._chance = np.random.default_rng(seed)
        self._best: _Trial | None = None
        self.plan: SlabPlan | None = None

    @property
    def done(self) -> float:
        """The share of the work."""
        return self._slicer.work / self._work

    def steps(self, start: SlabPlan) -> Pauses[None]:
        """Slice along each of the solid's axes, then in other ways, and then parts of the best cut anew."""
        subject, slicer = self._subject, self._slicer
        least = lower_bound([body.surface for body in subject.roots], subject.volume)
        for axis in [None] if start.pieces else subject.axes:
            trees = []
            for body in subject.roots:
                first = None
                if axis is not None and self._needs_cutting(body):
                    first = slicer.slabs(body, frame_along(axis, subject.axes))
                trees.append((yield from slicer.grow_steps(body, first)))
            yield from self._try(tuple(trees), start)
            if self.done >= 1:
                return
        assert self._best is not None
        if start.pieces and not self._best.score.count(FaultKind.CROSSED_ZONE):
            self.plan = start
            return
        while self.done < 1 and (nodes := self._open_nodes(least)):
            sizes = np.array([len(node.leaves()) for node in nodes]) ** 0.5
            old = nodes[self._chance.choice(len(nodes), p=sizes / sizes.sum())]
            new = yield from slicer.grow_steps(old.body, self._proposal(old.body))
            yield from self._try(tuple(tree.with_node(old, new) for tree in self._best.trees), start)

    def _needs_cutting(self, body: Fragment) -> bool:
        piece = self._slicer.pieces.of(body)
        return piece.pose is None or bool(piece.flaws)

    def _open_nodes(self, least: int) -> list[Node]:
        """The nodes of the best cut that are worth parting in another way. None if nothing can be gained."""
        assert self._best is not None
        trees, score = self._best.trees, self._best.score
        if score.pieces <= least and score.tidy and not any(fault.count for fault in score.faults):
            return []
        whole = self.done < _WHOLE or (self._tidy and self._subject.mirror is not None)
        nodes = trees if whole else [node for tree in trees for node in tree.walk()]
        return [node for node in nodes if self._needs_cutting(node.body)]

    def _proposal(self, body: Fragment) -> Slicing:
        """Slabs in a direction and of thicknesses that chance picks."""
        subject, chance, slicer = self._subject, self._chance, self._slicer
        own = subject.axes if self._tidy else principal_axes(body.surface)
        axes = unlike(np.array([*body.block.planes[:, :3], *subject.axes, *own]))
        axis = axes[chance.integers(len(axes))]
        if not self._tidy and chance.random() < 0.3:
            axis = unit(axis + chance.normal(size=3) * 0.25)
        frame, style = frame_along(axis, subject.axes), chance.random()
        even = slicer.slabs(body, frame, 2 if slicer.pieces.of(body).pose else 1)
        shares = chance.uniform(-0.3, 1.3, 8).clip(0, 1)
        if style < 0.15:
            return even
        if style < 0.75 and even.levels:
            slabs = slicer.slabs(body, frame, 2, shares)
            one = slabs.levels[chance.integers(len(slabs.levels))]
            return replace(slabs, levels=(one,)) if style < 0.35 else slabs
        return slicer.slabs(body, frame, len(even.levels) + 2, shares if style < 0.9 else None)

    def _try(self, trees: tuple[Node, ...], start: SlabPlan) -> Pauses[None]:
        """Join the trees' bodies, and keep the cut if it is the best yet and can be put together."""
        trial = yield from self._joined(trees)
        self._slicer.work += 1_000 * len(trial.contacts) + 1_000
        goal = "tidy" if self._tidy else "pieces"
        if self._best and not trial.score.beats(self._best.score, goal):
            return
        order = yield from order_steps([piece.surface for piece in trial.pieces], trial.contacts)
        breaks = len(order.locked) + sum(not stage.square for stage in order.stages)
        score = replace(trial.score, faults=(*trial.score.faults, Fault(FaultKind.BREAK, breaks)))
        if self._best is None or score.beats(self._best.score, goal):
            self._best = replace(trial, score=score)
            slicings = tuple(node.slicing for tree in trees for node in tree.walk() if node.slicing)
            middles = (np.array([body.middle for body in piece.bodies]) for piece in trial.pieces)
            found = replace(start, slicings=slicings)
            self.plan = found if start.numbered else replace(found, pieces=dict(enumerate(middles, 1)))

    def _joined(self, trees: tuple[Node, ...]) -> Pauses[_Trial]:
        made, subject = self._slicer.pieces, self._subject
        homes = [root for root, tree in enumerate(trees) for _ in tree.leaves()]
        bodies = [body for tree in trees for body in tree.leaves()]
        touching = yield from made.contact_steps(bodies)
        free = [contact for contact in touching if homes[contact.one] == homes[contact.other]]
        twins = self._twins([body.middle for body in bodies]) if self._tidy else None
        pieces = yield from made.join_steps(bodies, free, twins)
        owner = {body: index for index, piece in enumerate(pieces) for body in piece.bodies}
        contacts = [
            replace(one, one=owner[bodies[one.one]], other=owner[bodies[one.other]]) for one in touching
        ]
        contacts = [contact for contact in contacts if contact.one != contact.other]
        crossed = Fault(FaultKind.CROSSED_ZONE, subject.crossed(piece.bodies for piece in pieces))
        planes = distinct(np.reshape([contact.plane for contact in contacts], (-1, 4)))
        slanted = (np.abs(planes[:, :3] @ subject.axes.T).max(axis=1) < 0.9999).sum()
        areas = sum(one.region.area for one in contacts) / 4 + sum(
            piece.pose.support for piece in pieces if piece.pose
        )
        middles = [
            np.average([b.middle for b in one.bodies], 0, [b.surface.volume for b in one.bodies])
            for one in pieces
        ]
        tidy = subject.mirror is None or self._twins(middles) is not None
        seams = areas + _PLANE_MM2 * (len(planes) + slanted)
        return _Trial(
            trees, pieces, contacts, Score(len(pieces), (*faults_of(pieces), crossed), tidy, seams=seams)
        )

    def _twins(self, middles: Sequence[Floats]) -> list[int] | None:
        """For each point the index of its mirror image. None unless all have one."""
        if self._subject.mirror is None:
            return None
        motion, points = mirroring(self._subject.mirror), np.array(middles)
        apart = np.linalg.norm((points @ motion[:3, :3] + motion[:3, 3])[:, None] - points, axis=2)
        near = apart.min(axis=1).max() <= _MIRRORED * self._subject.solid.size
        return apart.argmin(axis=1).tolist() if near else None
