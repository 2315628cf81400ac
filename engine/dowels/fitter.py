"""Gives each face where two pieces meet its joints, and each piece its number."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence

import shapely
from shapely import MultiPolygon
from shapely.geometry.base import BaseGeometry

from ..basics.steps import Pauses, Steps, at
from ..fabrication import Joints, Labels, place_label
from ..geometry.parts import Floats, polygons
from .faces import Contact, contacts_of, from_behind
from .laps import Growth, lap_steps
from .pegs import WALL_MM, Peg, pegs_for, sites
from .stages import Order, order_steps
from .workpiece import Flank, Workpiece


class Fitter:
    """Works on pieces that lie in their places, and are known by index. Begin with `survey_steps`."""

    def __init__(self, pieces: Sequence[Workpiece]) -> None:
        self.pieces = pieces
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
            found = self._pegs(contact, pegs)
            turns = sum(len(middles) for _, middles in found) < 2 and contact in square
            if (
                turns
                and growth
                and (yield from at(done, lap_steps(self.pieces, contact, joints.clearance, growth)))
            ):
                self.joints[contact], found = Counter(), []
            for peg, middles in found:
                holes = shapely.multipolygons(shapely.polygons(middles[:, None] + peg.hole))
                self.pieces[contact.one].sink(contact.plane, holes, peg.depth)
                self.pieces[contact.other].sink(-contact.plane, from_behind(holes), peg.depth)
                self.joints.setdefault(contact, Counter())[peg] += len(middles)

    def label(self, piece: int, number: int, labels: Labels) -> bool:
        """Engrave the number in the largest of the piece's contacts that has room. False if none has."""
        outside, depth = Labels(labels.height, labels.depth, "top"), labels.depth + WALL_MM
        for contact in sorted(self.contacts_at(piece), key=lambda contact: -contact.region.area):
            ground = self._flank(contact, depth).room(depth)
            if not ground.is_empty and (label := place_label(ground, number, outside)):
                if labels.depth:
                    self.pieces[piece].sink(contact.plane, label.grooves, labels.depth)
                return True
        return False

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
