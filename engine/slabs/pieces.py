"""Joins neighbouring bodies into pieces where they fit, and says what is wrong with those."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from shapely import MultiPolygon

from ..basics.steps import Pauses
from ..dowels.faces import Contact, alike, near_pairs, shared_faces
from ..geometry.parts import Flags, Floats
from ..meshes.triangles import TriMesh
from ..quality import Fault, FaultKind, Score
from .bodies import Fragment
from .model import Subject
from .poses import Stance

# A cut piece is a sliver if it reaches less than this behind a cut face, and a crumb if it is this small.
_SLIVER_MM, _CRUMB_MM = 6.0, 20.0

# Areas of feather along a piece's cut faces: that which is seen, and that which would not print.
_FEATHER_MM2, FOIL_MM2 = 40.0, 400.0

# Two bodies are joined only across this share of the smaller face, so that the piece gets no thin neck.
_NECK = 0.2


@dataclass(frozen=True, eq=False)
class Piece:
    """Bodies that are printed as one."""

    bodies: tuple[Fragment, ...]
    subject: Subject

    @cached_property
    def surface(self) -> TriMesh:
        """Of its bodies together, with the faces between them."""
        return TriMesh.together([body.surface for body in self.bodies])

    @property
    def middle(self) -> Floats:
        """Its centre of mass."""
        volumes = [body.surface.volume for body in self.bodies]
        return np.asarray(np.average([body.middle for body in self.bodies], 0, volumes))

    @cached_property
    def planes(self) -> Floats:
        """Those of its bodies' cut faces."""
        return np.concatenate([body.block.planes for body in self.bodies])

    @cached_property
    def downs(self) -> Floats:
        """The directions that may point at the bed. Along an axis of its slicing it fits, flat or not."""
        axes = [-body.frame[:3, :3].T for body in self.bodies]
        facets = [body.facets for body in self.bodies if self.subject.is_exact]
        return np.concatenate([self.planes[:, :3], self.subject.sides, *facets, *axes])

    @cached_property
    def pose(self) -> Stance | None:
        """The best in which it fits."""
        return self.subject.volume.pose(self.surface, self.downs)

    @property
    def stands(self) -> bool:
        """Whether it fits with a flat face on the bed."""
        return self.pose is not None and self.pose.stands

    @property
    def is_feathered(self) -> bool:
        """Whether a cut grazes its surface."""
        return self._feathers > _FEATHER_MM2

    @cached_property
    def is_fragile(self) -> bool:
        """Whether the cuts left it as a crumb or a sliver, or with a foil along a face."""
        if not len(outer := self.planes[self._outer]):
            return False
        depth = np.ptp(self.surface.vertices @ outer[:, :3].T, axis=0).min()
        return bool(depth < _SLIVER_MM or self.surface.size < _CRUMB_MM or self._feathers > FOIL_MM2)

    @property
    def flaws(self) -> int:
        """One for having nothing to stand on, and one for being fragile."""
        return self.is_fragile + (not self.stands and self.surface.size >= _CRUMB_MM)

    @cached_property
    def _outer(self) -> Flags:
        return np.asarray(~alike(self.planes, -self.planes).any(axis=1))

    @cached_property
    def _feathers(self) -> float:
        return float(np.concatenate([body.feathers for body in self.bodies])[self._outer].sum())


class Pieces:
    """Makes pieces of bodies, and remembers what it has measured from one cut of a solid to the next."""

    def __init__(self, subject: Subject) -> None:
        self._subject = subject
        self._pieces: dict[frozenset[Fragment], Piece] = {}
        self._faces: dict[tuple[Fragment, Fragment], list[tuple[Floats, MultiPolygon]]] = {}

    def of(self, *bodies: Fragment) -> Piece:
        """The piece that these bodies make up."""
        if (key := frozenset(bodies)) not in self._pieces:
            self._pieces[key] = Piece(bodies, self._subject)
        return self._pieces[key]

    def contact_steps(self, bodies: Sequence[Fragment]) -> Pauses[list[Contact]]:
        """Where the bodies meet."""
        found = []
        for one, other in near_pairs([body.block for body in bodies]):
            if (key := (bodies[one], bodies[other])) not in self._faces:
                yield
                self._faces[key] = shared_faces(key[0].block, key[1].block)
            found += [Contact(one, other, *face) for face in self._faces[key]]
        return found

    def join_steps(
        self,
        bodies: Sequence[Fragment],
        contacts: Sequence[Contact],
        twins: Sequence[int] | None = None,
        first: Callable[[Contact], bool] = lambda _: False,
    ) -> Pauses[list[Piece]]:
        """The bodies as few pieces: neighbours are joined for as long as that gives a better cut.

        Contacts that are `first` go first, then those of flawed and of small pieces. With `twins`, which
        holds the index of each body's mirror image, each join is mirrored.
        """
        homes = [self.of(body) for body in bodies]
        waiting = [contact for contact in contacts if _is_broad(contact, bodies)]

        def urgency(contact: Contact) -> tuple[bool, int, float]:
            pair = homes[contact.one], homes[contact.other]
            size = sum(body.surface.volume for piece in pair for body in piece.bodies)
            return not first(contact), -sum(piece.flaws for piece in pair), round(size, -1)

        while waiting := [contact for contact in waiting if homes[contact.one] is not homes[contact.other]]:
            for contact in sorted(waiting, key=urgency):
                pairs = [(contact.one, contact.other)]
                pairs += [(twins[contact.one], twins[contact.other])] if twins else []
                yield
                if joined := self._joined(homes, bodies, pairs):
                    homes = joined
                    break
            else:
                break
        return list(dict.fromkeys(homes))

    def _joined(
        self, homes: list[Piece], bodies: Sequence[Fragment], pairs: list[tuple[int, int]]
    ) -> list[Piece] | None:
        """Each body's piece once those of the pairs are joined. None if that is no better."""
        after = homes
        for one, other in pairs:
            piece = self.of(*dict.fromkeys(after[one].bodies + after[other].bodies))
            if piece.pose is None:
                return None
            after = [
                piece if body in piece.bodies else home for body, home in zip(bodies, after, strict=True)
            ]
        new, old = set(after) - set(homes), set(homes) - set(after)
        return after if _score(new).beats(_score(old)) else None


def faults_of(pieces: Sequence[Piece] | set[Piece]) -> list[Fault]:
    """What is wrong with the pieces, each by itself."""
    return [
        Fault(FaultKind.FRAGILE, sum(piece.flaws for piece in pieces)),
        Fault(FaultKind.FEATHER, sum(piece.is_feathered for piece in pieces)),
    ]


def _score(pieces: set[Piece]) -> Score:
    return Score(len(pieces), faults_of(pieces))


def _is_broad(contact: Contact, bodies: Sequence[Fragment]) -> bool:
    areas = []
    for index, plane in ((contact.one, contact.plane), (contact.other, -contact.plane)):
        block = bodies[index].block
        areas.append(block.face(int(alike(plane[None], block.planes).argmax())).area)
    return bool(contact.region.area >= _NECK * min(areas))
