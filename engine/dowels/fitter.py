"""Gives each face where two pieces meet its joints, and each piece its number."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import astuple

import numpy as np
import shapely
from shapely import MultiPolygon
from shapely.geometry.base import BaseGeometry

from ..basics.steps import Pauses, Steps, at
from ..fabrication import Joints
from ..fabrication.parts import Hole
from ..geometry.parts import Floats, polygons
from .faces import ON_PLANE_MM, Contact, contacts_of, frame_of, from_behind
from .laps import Growth, lap_steps
from .pegs import WALL_MM, Peg, pegs_for, sites
from .stages import Order, order_steps
from .workpiece import Flank, Workpiece


class Fitter:
    """Works on pieces that lie in their places, and are known by index. Begin with `survey_steps`."""

    def __init__(
        self, pieces: Sequence[Workpiece], settled: Mapping[int, Sequence[Hole]] | None = None
    ) -> None:
        """The `settled` pieces get just these holes, and their neighbours match them."""
        self.pieces, self._settled = pieces, settled or {}
        self.holes: list[list[Hole]] = [[] for _ in pieces]
        self.contacts: list[Contact] = []
        self.order = Order((), ())
        self.joints: dict[Contact, Counter[Peg]] = {}
        """The pegs of each face that has a joint. One that has none has a lap."""

    def survey_steps(self) -> Pauses[None]:
        """Find where the pieces meet, and an order in which they go together."""
        for contact in contacts_of([piece.block for piece in self.pieces]):
            self.contacts.append(contact)
            yield
        self.order = yield from order_steps([piece.block.surface for piece in self.pieces], self.contacts)

    def contacts_at(self, piece: int) -> list[Contact]:
        """Those of one piece, seen from it."""
        own = (contact for contact in self.contacts if piece in (contact.one, contact.other))
        return [contact if contact.one == piece else contact.reversed() for contact in own]

    def join_steps(self, joints: Joints, growth: Growth | None = None) -> Steps[None]:
        """Join the faces. Given `growth`, one that has no room for two pegs gets a lap.

        A face that its stage does not close head on takes only magnets, which lie flush.
        """
        square = {contact for stage in self.order.stages for contact in stage.square}
        for index, contact in enumerate(self.contacts):
            yield (done := index / len(self.contacts))
            pegs = [peg for peg in pegs_for(joints) if contact in square or peg.kind == "magnet"]
            is_settled = contact.one in self._settled or contact.other in self._settled
            found = list(self._matches(contact)) if is_settled else self._pegs(contact, pegs)
            turns = sum(len(middles) for _, middles in found) < 2 and contact in square
            if (
                turns
                and growth
                and (yield from at(done, lap_steps(self.pieces, contact, joints.clearance, growth)))
            ):
                self.joints[contact], found = Counter(), []
            for peg, middles in found:
                for side, own in ((contact, middles), (contact.reversed(), middles * (-1, 1))):
                    if side.one not in self._settled:
                        self._drill(side.one, side.plane, peg, own)
                self.joints.setdefault(contact, Counter())[peg] += len(middles)
        for piece, holes in self._settled.items():
            for plane in self.pieces[piece].block.planes:
                for peg, middle in self._with_room(piece, plane, holes):
                    self._drill(piece, plane, peg, middle)

    def _drill(self, piece: int, plane: Floats, peg: Peg, middles: Floats) -> None:
        self.pieces[piece].sink(plane, shapely.multipolygons(middles[:, None] + peg.hole), peg.depth)
        frame = frame_of(plane)[:3]
        centres = middles @ frame[:, :2].T + frame[:, 3]
        self.holes[piece] += [Hole(astuple(peg), centre, plane[:3].tolist()) for centre in centres.tolist()]

    def _matches(self, contact: Contact) -> Iterator[tuple[Peg, Floats]]:
        """The settled holes in a contact that both of its pieces have the material for."""
        side = contact if contact.one in self._settled else contact.reversed()
        facing = [hole._replace(normal=np.negative(hole.normal).tolist()) for hole in self._settled[side.one]]
        if (theirs := self._settled.get(side.other)) is not None:
            facing = [
                hole for hole in facing if any(math.dist(hole.centre, o.centre) < WALL_MM for o in theirs)
            ]
        for peg, middle in self._with_room(side.other, -side.plane, facing):
            yield peg, middle * (-1, 1) if side is contact else middle

    def _with_room(self, piece: int, plane: Floats, holes: Sequence[Hole]) -> Iterator[tuple[Peg, Floats]]:
        """Those of some holes that lie in a plane and within the piece, with their middles (1, 2) there."""
        frame = frame_of(plane)[:3]
        for hole in holes:
            peg, place = Peg(*hole.peg), (hole.centre - frame[:, 3]) @ frame[:, :3]
            if abs(place[2]) < ON_PLANE_MM and plane[:3] @ hole.normal > 0:
                walled = shapely.multipolygons([place[:2] + peg.hole]).buffer(WALL_MM / 2, quad_segs=1)
                room = Flank(self.pieces[piece], plane, walled, peg.depth).room(peg.depth)
                if room.area > 0.999 * walled.area:
                    yield peg, place[None, :2]

    def _flank(self, contact: Contact, depth: float) -> Flank:
        return Flank(self.pieces[contact.one], contact.plane, contact.region, depth)

    def _pegs(self, contact: Contact, pegs: list[Peg]) -> list[tuple[Peg, Floats]]:
        """The first peg that fits each island of a contact; if that makes one in all, that fits twice."""
        pegs = [peg for peg in pegs if not contact.region.buffer(-peg.radius, quad_segs=2).is_empty]
        deepest = max((peg.depth for peg in pegs), default=0) + WALL_MM
        flanks = [self._flank(side, deepest) for side in (contact, contact.reversed()) if pegs]
        rooms: dict[Peg, BaseGeometry] = {}
        for enough in (1, 2):
            found = []
            for island in contact.region.geoms:
                best: tuple[Peg, Floats] | None = None
                for peg in pegs:
                    if peg not in rooms:
                        near, far = (flank.room(peg.depth + WALL_MM) for flank in flanks)
                        rooms[peg] = MultiPolygon(polygons(near & from_behind(far)))
                    middles = sites(MultiPolygon(polygons(rooms[peg] & island)), peg)
                    if len(middles) > (len(best[1]) if best else 0):
                        best = peg, middles
                    if len(middles) >= enough:
                        break
                found += [best] if best else []
            if sum(len(middles) for _, middles in found) != 1:
                break
        return found
