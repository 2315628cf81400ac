"""Cuts the exact shape, by a plan or by a lattice, into pieces that fit."""

from __future__ import annotations

from collections.abc import Generator, Sequence
from dataclasses import dataclass

import numpy as np
from shapely import Polygon

from ..bounds import Bound
from .effort import Effort
from .joining import fitting, joined
from .mending import mended
from .plans import Plan
from .seams.labels import labelled
from .seams.network import Network
from .seams.polish import Polisher
from .seams.straightening import straighten
from .standing import Cut
from .sturdiness import Sturdiness


@dataclass(frozen=True, eq=False)
class Context:
    """What all parts of one search share."""

    bound: Bound
    effort: Effort
    judge: Sturdiness
    rng: np.random.Generator

    def cut_of(self, pieces: list[Polygon], tidy: bool = False) -> Cut:
        return Cut(pieces, len(self.judge.fragile(pieces)), tidy)

    def fitted(self, faces: Sequence[Polygon], tidy: bool = False) -> Generator[None, None, Cut]:
        """Any faces made into pieces: halved until they fit, and joined where they can be."""
        return self.cut_of((yield from joined((yield from fitting(faces, self.bound)), self.bound)), tidy)

    def mended(self, cut: Cut) -> Generator[None, None, Cut]:
        return self.cut_of((yield from mended(cut.pieces, self.bound, self.judge))) if cut.fragile else cut

    def realised(self, plan: Plan) -> Generator[None, None, Cut]:
        """The cut that a plan leads to. It has more pieces than the plan if the polish fails."""
        label, owners = labelled(plan.atoms, plan.cost, self.judge.width)
        yield
        network = Network(plan.atoms, label)
        if not network.seams:
            return (yield from self.fitted([network.contour.shape]))
        straighten(network, min(plan.atoms.cell))
        polisher = Polisher(network, plan.sizes(owners), self.bound.span, self.judge.width, self.rng)
        cut = yield from self.fitted((yield from polisher.run(self.effort.sweeps, self.effort.rescues)))
        return (yield from self.mended(cut)) if len(cut.pieces) <= len(plan.cost) + 1 else cut
