"""What the search of one island works with, and how it turns a plan or a lattice into pieces."""

from __future__ import annotations

from collections.abc import Generator, Sequence
from dataclasses import dataclass

import numpy as np
from shapely import Polygon

from ..bounds import Bound
from ..guides.claims import claimed
from ..guides.zones import NO_ZONES, Zones
from ..quality.feathers import Feathers
from ..quality.sturdiness import Sturdiness
from .effort import Effort
from .joining import fitting, joined
from .mending import mended
from .plans import Plan
from .seams.crossroads import rejoin
from .seams.labels import labelled
from .seams.mover import Mover
from .seams.polish import polished
from .seams.sizes import ContainerSizes
from .seams.straightening import straighten
from .seams.tracing import between_atoms, between_pieces
from .standing import Cut

_TIGHT_PLAN = 5  # times the usual worth of a clearance: in a plan all pieces are full, and press on the necks


@dataclass(frozen=True, eq=False)
class Context:
    """What all parts of one search share."""

    bound: Bound
    effort: Effort
    judge: Sturdiness
    rng: np.random.Generator
    zones: Zones = NO_ZONES
    feathers: Feathers | None = None

    def cut_of(self, pieces: list[Polygon], even: bool = False) -> Cut:
        return Cut(pieces, len(self.judge.fragile(pieces)), even, self.zones)

    def fitted(self, faces: Sequence[Polygon], even: bool = False) -> Generator[None, None, Cut]:
        """Any faces as pieces: led round the zones, halved until they fit, and joined where they can be."""
        pieces = yield from claimed(faces, self.zones, self.bound)
        pieces = yield from fitting(pieces, self.bound, self.zones)
        pieces = yield from joined(pieces, self.bound)
        yield from self.judge.examine(pieces)
        return self.cut_of(pieces, even and len(pieces) <= len(faces))

    def mended(self, cut: Cut) -> Generator[None, None, Cut]:
        if not cut.fragile:
            return cut
        return self.cut_of((yield from mended(cut.pieces, self.bound, self.judge, self.zones)))

    def realised(self, plan: Plan) -> Generator[None, None, Cut]:
        """The cut that a plan leads to. It has more pieces than the plan if the polish fails."""
        label, owners = labelled(plan.atoms, plan.cost, self.judge.width)
        yield
        network, cell = between_atoms(plan.atoms, label), min(plan.atoms.cell)
        if not network.seams:
            return (yield from self.fitted([network.contour.shape]))
        straighten(network, cell)
        if network.enters_zones():  # in a gap between zones that is narrower than the atoms
            faces = yield from claimed(network.faces(of=network.contour.model), self.zones)
            owners = owners[[np.bincount(label[plan.atoms.within(face)]).argmax() for face in faces]]
            if not (network := between_pieces(network.contour, faces)).seams:
                return (yield from self.fitted([network.contour.shape]))
            straighten(network, cell)
        if isinstance(sizes := plan.sizes(owners), ContainerSizes):
            rejoin(network, sizes.frames, cell)
        mover = Mover(network, sizes, self.bound.span, self.judge.width, self.rng)
        mover.crowding_cost *= _TIGHT_PLAN
        sweeps = max(self.effort.sweeps, bool(len(self.zones)))
        rescues = self.effort.rescues if sweeps or plan.oversteps else 0
        cut = yield from self.fitted((yield from polished(mover, sweeps, rescues)))
        return (yield from self.mended(cut)) if len(cut.pieces) <= len(plan.cost) + 1 else cut
