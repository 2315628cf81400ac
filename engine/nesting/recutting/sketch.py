"""A rough layout of pieces that have no joints yet, in which pieces can be swapped for others."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from shapely import MultiPolygon, Polygon
from shapely.geometry.base import BaseGeometry

from ...basics.steps import Pauses, paused
from ...geometry.parts import polygons
from ..bed import Bed
from ..effort import EFFORTS
from ..forms import Form, form_of
from ..grid import DETAIL, Grid, pitch_for
from ..packing import Packing
from ..poses import Poses

# This share of a tab's reach is added along each seam, since only one of its two pieces may have the tab.
_TAB_SHARE = 0.5
_CATCH = 0.4  # a sketch is not settled, so pieces keep more room on its grid


class StandIns:
    """Gives each piece a form that is about as large as the piece will be with its tabs."""

    def __init__(self, shape: BaseGeometry, bed: Bed, spacing: float, reach: float, pieces: int) -> None:
        """A job of many `pieces` is tried at no more angles than its final layout will be."""
        draft, final = EFFORTS["draft"], EFFORTS["normal"].for_job(pieces)
        effort, self.reach = (
            replace(draft, turns=min(draft.turns, final.turns), catch=_CATCH, boxed=final.boxed),
            reach,
        )
        self.bed, self.grid = bed, Grid(bed, spacing, pitch_for(bed, spacing, effort.points))
        self.poses = Poses(bed, self.grid, effort)
        self._detail, self._growth = DETAIL * self.grid.pitch, _TAB_SHARE * reach
        self._shape = shape.simplify(self._detail)
        self._known: dict[Polygon, Form | None] = {}

    def of(self, piece: Polygon) -> Form | None:
        """The piece, grown into the shape if it then still fits the bed. None if it does not fit at all."""
        if piece not in self._known:
            self._known[piece] = self._grown(piece) or form_of(piece, self.bed)
        return self._known[piece]

    def _grown(self, piece: Polygon) -> Form | None:
        if not self._growth or not self._shape.intersects(inner := piece.point_on_surface()):
            return None
        near = piece.simplify(self._detail).buffer(self._growth, quad_segs=2) & self._shape
        return form_of(MultiPolygon([p for p in polygons(near) if p.intersects(inner)]), self.bed)


class Sketch:
    """Some pieces that tile the shape, and about how many beds they take."""

    def __init__(self, stand_ins: StandIns, seed: int) -> None:
        self._stand_ins = stand_ins
        self._packing = Packing(stand_ins.poses, stand_ins.bed.area, seed)
        self._pieces: list[Polygon] = []  # all that were ever offered, by their index in the packing
        self._before = self._packing.loads, self._packing.lone

    @property
    def beds(self) -> list[list[Polygon]]:
        """The pieces on each bed, the fullest bed first."""
        return [[self._pieces[index] for index in bed] for bed in self._packing.beds]

    @property
    def pieces(self) -> list[Polygon]:
        """All of them."""
        return [piece for bed in self.beds for piece in bed]

    @property
    def filled_beds(self) -> float:
        """How many beds the pieces' area would fill."""
        return sum(piece.area for piece in self.pieces) / self._stand_ins.bed.area

    def swap(self, old: Sequence[Polygon], new: Sequence[Polygon], beds: float, tests: float) -> Pauses[bool]:
        """Put new pieces in place of old ones, if `tests` of rearranging bring them onto this many beds."""
        packing, forms = self._packing, []
        self._before = packing.loads, packing.lone
        for piece in new:
            if (form := self._stand_ins.of(piece)) is None:
                return False
            forms.append(form)
            yield
        packing.remove(
            {index for index, piece in enumerate(self._pieces) if any(piece is one for one in old)}
        )
        self._pieces += new
        yield from paused(packing.add(forms))
        yield from paused(packing.improve(tests, beds))
        if not (done := len(packing.beds) <= beds):
            self.undo()
        return done

    def undo(self) -> None:
        """Take back the last swap."""
        self._packing.loads, self._packing.lone = self._before

    def improve(self, tests: float) -> Pauses[None]:
        """Rearrange the pieces, for fewer beds."""
        yield from paused(self._packing.improve(tests, 1))
