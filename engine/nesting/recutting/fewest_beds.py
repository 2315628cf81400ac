"""The search for the fewest beds, from start to end."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from math import inf

from shapely import Polygon
from shapely.geometry.base import BaseGeometry

from ...basics import arguments
from ...basics.steps import Steps, at, within
from ...fabrication import Assembly
from ...result import Partition
from ..bed import AnyBed, Bed
from ..effort import EFFORTS
from ..entry_points import SPACING_MM, nest_steps
from .cutter import Recutter
from .maker import BedsProgress, Maker, Nested
from .sketch import Sketch, StandIns
from .starts import starts
from .trades import join_neighbours, split_light_beds

_PIECES_A_ROUND, _MOST_ROUNDS = 50, 6  # a larger job trades in several rounds, and offers a result after each
_LONG = 30  # pieces, past which a user who stops the search should not have to wait for its end
_MOST_TAKEN_BACK = 4  # splits; each is judged by nesting the whole job again


def fewest_beds_steps(
    shape: BaseGeometry,
    bed: AnyBed,
    maker: Maker,
    spacing: float = SPACING_MM,
    *,
    seed: int = 0,
    effort: str = "normal",
) -> Iterator[BedsProgress]:
    """Ever better cuts of the shape, each with its layout. The last step holds the result.

    It starts from the cut into the fewest pieces. One with more pieces replaces that only if it saves beds.
    """
    arguments.choice("effort", effort, EFFORTS)
    spacing, seed = arguments.not_negative("spacing", spacing), arguments.whole_number("seed", seed, least=0)
    search = _Recutting(Bed(bed), maker, spacing, seed, effort)
    return (BedsProgress(fraction, search.best) for fraction in search.steps(shape))


class _Recutting:
    """Holds the best result while its steps run."""

    def __init__(self, bed: Bed, maker: Maker, spacing: float, seed: int, effort: str) -> None:
        self.best: Nested | None = None
        self._bed, self._maker, self._spacing, self._seed, self._effort = bed, maker, spacing, seed, effort

    def steps(self, shape: BaseGeometry) -> Steps[None]:
        first, fewest = yield from within(self._search(), 0, 0.2)
        early, assembly = self.best, (yield from at(0.2, self._maker.assemble(fewest)))
        self.best = yield from within(self._nested(fewest, assembly, self._effort), 0.2, 0.3)
        if early and early.beats(self.best):
            self.best = replace(early, partition=replace(early.partition, lower_bound=fewest.lower_bound))
        cutter = Recutter(shape, fewest, self._bed, self._maker, self._seed)
        if cutter.islands and self.best.layout.beds > self.best.layout.lower_bound:
            stand_ins = StandIns(
                cutter.shape, self._bed, self._spacing, self._maker.reach, len(fewest.pieces)
            )
            # The search's first cut has smaller pieces, which often nest better.
            known = [fewest, first] if first.score.is_as_sound_as(fewest.score) else [fewest]
            cuts, count = [list(cut.pieces) for cut in known], EFFORTS[self._effort].starts
            sketches = yield from within(starts(cutter, stand_ins, cuts, count, self._seed), 0.3, 0.5)
            for done, sketch in enumerate(sketches):
                shares = (0.5 + 0.49 * part / len(sketches) for part in (done, done + 1))
                yield from within(self._trade(sketch, cutter), *shares)
        yield 1.0

    def _search(self) -> Steps[tuple[Partition, Partition]]:
        """The first and the last cut of the job's own search. In a long one the first is nested at once."""
        first = last = None
        for step in self._maker.search:
            if first is None and (first := step.best) and len(first.pieces) > _LONG and step.fraction < 1:
                assembly = yield from at(step.fraction, self._maker.assemble(first))
                self.best = yield from at(step.fraction, self._nested(first, assembly, "draft"))
            last = step.best
            yield step.fraction
        assert first is not None and last is not None, "a search ends with a result or an error"
        return first, last

    def _trade(self, sketch: Sketch, cutter: Recutter) -> Steps[None]:
        """Split and join the sketch's pieces, and keep what comes of it if that is better."""
        rounds, trials = (
            min(1 + len(sketch.pieces) // _PIECES_A_ROUND, _MOST_ROUNDS),
            EFFORTS[self._effort].trials,
        )
        roomy = self._bed.bound.shrunk(self._maker.reach / 2)
        earlier: list[list[Polygon]] = []
        for done in range(rounds):
            start, split, joined, end = (0.8 * (done + part) / rounds for part in (0, 0.6, 0.7, 1))
            is_done = yield from within(split_light_beds(sketch, cutter, trials, earlier), start, split)
            yield from within(join_neighbours(sketch, cutter, roomy, trials), split, joined)
            yield from within(self._offer(sketch.pieces, cutter, len(sketch.beds)), joined, end)
            if is_done:
                break
        # A sketch is rough, so its last splits may save no real bed, or have spoilt a joint.
        for done, pieces in enumerate(earlier[::-1][:_MOST_TAKEN_BACK]):
            shares = (0.8 + 0.2 * part / _MOST_TAKEN_BACK for part in (done, done + 1))
            if (yield from within(self._offer(pieces, cutter), *shares)):
                break

    def _offer(self, pieces: list[Polygon], cutter: Recutter, expected: float = inf) -> Steps[bool]:
        """Keep these pieces if they are better. It returns whether they take more beds than the best.

        They are nested as a draft, and at the job's effort only if that takes more beds than `expected`.
        """
        assert self.best is not None, "the fewest pieces come first"
        if set(pieces) == set(self.best.partition.pieces):
            return False
        partition = yield from at(0, cutter.partition(pieces))
        assembly = yield from within(self._maker.assemble(partition), 0, 0.3)
        if not self._maker.holds_as_well(assembly, self.best.assembly):
            return False
        nested = yield from within(self._nested(partition, assembly, "draft"), 0.3, 0.5)
        if self._effort == "thorough" or (self._effort == "normal" and nested.layout.beds > expected):
            again = yield from within(self._nested(partition, assembly, self._effort), 0.5, 1)
            nested = min(again, nested, key=lambda each: each.layout.beds)
        if nested.beats(self.best):
            self.best = nested
        return nested.layout.beds > self.best.layout.beds

    def _nested(self, partition: Partition, assembly: Assembly, effort: str) -> Steps[Nested]:
        outlines, layout = self._maker.outlines(assembly), None
        for step in nest_steps(outlines, self._bed.machine, self._spacing, seed=self._seed, effort=effort):
            layout = step.best
            yield step.fraction
        assert layout is not None, "nesting ends with a result or an error"
        return Nested(partition, assembly, layout)
