"""Joins the bodies of one way to slice a solid into pieces, and judges those."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ..basics.steps import Pauses
from ..dowels.faces import Contact, distinct
from ..dowels.stages import order_steps
from ..quality import Fault, FaultKind, Score
from .bodies import Node
from .model import Subject
from .pieces import Piece, Pieces, faults_of

# Cuts that are otherwise as good are compared by the area that needs support. To that are added: so much
# for each plane, for each that is slanted, and for each face that can take no joint; and a share of the
# faces' area.
_PLANE_MM2, _SLANTED_MM2, _BARE_MM2, _FACE_WEIGHT = 5_000.0, 15_000.0, 10_000.0, 0.25

# In a node's gain, which is otherwise at most 2: the weight of a flaw among its bodies.
_MENDING = 10.0


@dataclass(frozen=True, eq=False)
class SlabTrial:
    """One way to cut the solid."""

    trees: tuple[Node, ...]
    """One for each of the subject's roots."""
    pieces: list[Piece]
    contacts: list[Contact]
    """Between the pieces."""
    score: Score

    @property
    def nodes(self) -> list[Node]:
        """Those of all its trees."""
        return [node for tree in self.trees for node in tree.walk()]

    @property
    def promise(self) -> float:
        """The lower, the nearer it is to saving a piece: as in packing bins, one should be nearly empty."""
        areas = np.array([sum(body.skin for body in piece.bodies) for piece in self.pieces])
        return float(self.score.cost + np.sqrt(areas / areas.sum()).mean() * len(areas) ** 0.5)

    def gain(self, node: Node) -> float:
        """How much may come of parting a node anew. A small one with a flawed piece is soon mended."""
        leaves = len(node.leaves())
        return min(max(leaves - 1.7, 0.3), 2) + _MENDING * self.flaws(node) / leaves

    def flaws(self, node: Node) -> int:
        """Those of the pieces that hold some of a node's body."""
        leaves = set(node.leaves())
        return sum(piece.flaws for piece in self.pieces if not leaves.isdisjoint(piece.bodies))

    def ordered(self) -> Pauses[SlabTrial]:
        """The trial with a fault for each group that cannot be put together, or only without joints."""
        order = yield from order_steps([piece.surface for piece in self.pieces], self.contacts)
        breaks = Fault(FaultKind.BREAK, len(order.locked) + sum(not stage.square for stage in order.stages))
        bare = len(self.contacts) - sum(len(stage.square) for stage in order.stages)
        seams = self.score.seams + _BARE_MM2 * bare
        return replace(self, score=replace(self.score, faults=(*self.score.faults, breaks), seams=seams))


def trial_steps(subject: Subject, made: Pieces, trees: tuple[Node, ...], *, tidy: bool) -> Pauses[SlabTrial]:
    """The trees' leaves as pieces. With `tidy`, leaves that are mirror images are joined alike."""
    roots = [root for root, tree in enumerate(trees) for _ in tree.leaves()]
    bodies = [body for tree in trees for body in tree.leaves()]
    touching = yield from made.contact_steps(bodies)
    free = [contact for contact in touching if roots[contact.one] == roots[contact.other]]
    twins = subject.twins([body.middle for body in bodies]) if tidy else None
    pieces = yield from made.join_steps(bodies, free, twins)
    owner = {body: index for index, piece in enumerate(pieces) for body in piece.bodies}
    contacts = [replace(one, one=owner[bodies[one.one]], other=owner[bodies[one.other]]) for one in touching]
    contacts = [contact for contact in contacts if contact.one != contact.other]
    crossed = Fault(FaultKind.CROSSED_ZONE, subject.crossed(piece.bodies for piece in pieces))
    planes = distinct(np.reshape([contact.plane for contact in contacts], (-1, 4)))
    slanted = (np.abs(planes[:, :3] @ subject.axes.T).max(axis=1) < 0.9999).sum()
    seams = _PLANE_MM2 * len(planes) + _SLANTED_MM2 * slanted
    seams += _FACE_WEIGHT * sum(one.region.area for one in contacts)
    seams += sum(piece.pose.support for piece in pieces if piece.pose)
    symmetric = subject.mirror is None or subject.twins([piece.middle for piece in pieces]) is not None
    score = Score(len(pieces), (*faults_of(pieces), crossed), symmetric, seams=seams)
    return SlabTrial(trees, pieces, contacts, score)
