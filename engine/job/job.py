"""The steps of a job."""

from __future__ import annotations

from collections.abc import Callable, Generator, Iterable
from dataclasses import replace
from typing import Any

from ..basics.errors import PartitionError
from ..basics.steps import Pauses, Result, Steps, at, finish, mapped
from ..fabrication import Assembly
from ..machines import Machine
from ..nesting import Layout, nest_steps, require_bed
from .design import Design
from .guides import guide_steps
from .making import body_steps, outlines_to_nest
from .outcome import Outcome, Status
from .searching import Answer, Search
from .settings import Settings

_TOO_LARGE = "These pieces are too large for the bed. Raise the piece count, or leave it open."
_STOPPED = "The search was stopped early. Partition again for the full search."


class Job:
    """Cuts a design for a machine. What can be refused without a search is refused at once.

    `earlier` holds the answers of earlier jobs; one that serves saves the search (see `Answer.serves`).
    Without `meshes`, plates get none, which is enough for a report or for flat files.

    >>> from shapely import MultiPolygon, box
    >>> from small_pieces.engine import AlignedBox
    >>> panel = Design("Panel", MultiPolygon([box(0, 0, 660, 440)]))
    >>> Job(panel, Machine(AlignedBox(220)), Settings(thickness=4)).run().summary
    '6 pieces (optimal)'
    """

    def __init__(
        self,
        design: Design,
        machine: Machine,
        settings: Settings,
        *,
        earlier: Iterable[Answer] = (),
        redo: bool = False,
        meshes: bool = True,
    ) -> None:
        self.design, self.machine, self.settings = design, machine, settings
        self.take_best = False
        """Set this to end the search, and nesting, as soon as there is a result."""
        self._earlier, self._redo, self._meshes = tuple(earlier), redo, meshes
        self._checked = self._check()
        # On a nested bed a piece may lie against the edge, and the beam runs outside it.
        self._inner = replace(machine, margin=machine.margin + settings.kerf / 2 * settings.nests)
        self._fraction = 0.0
        self._best: tuple[int | None, int | None] = (None, None)

    def steps(self) -> Generator[Status, None, Outcome]:
        """The work in short steps, each yielding its status. It returns the outcome."""
        design, settings, bound = self.design, self.settings, self._inner.bound
        searched = 0.6 if settings.nest and settings.goal == "pieces" else 0.85
        guides = yield from self._doing("Finding details", 0.02, guide_steps(design, bound, settings))
        search = Search(design, self._inner, settings, guides)
        answer = yield from self._doing("Searching", searched, self._search(search))
        jointing = search.assemble(answer.partition, labelled=True)
        assembly = yield from self._doing("Adding joints and labels", searched + 0.05, jointing)
        making = body_steps(design, assembly, settings, meshes=self._meshes)
        bodies = yield from self._doing("Making the parts", searched + 0.14, making)
        measuring = at(1.0, self._fits(bodies.assembly))
        fits = yield from self._doing("Making the parts", self._fraction, measuring)
        if settings.nests and fits:
            answer = yield from self._doing("Nesting", 1.0, self._nest(answer, bodies.assembly))
        layout = answer.layout if settings.nests and fits else None
        yield Status(1.0, "Done")
        warnings = (
            *design.warnings,
            *self._checked,
            *answer.partition.warnings,
            *bodies.assembly.warnings,
            *[_TOO_LARGE] * (not fits),
            *[_STOPPED] * (not answer.complete),
        )
        made = (bodies.assembly, bodies.meshes, bodies.marks)
        return Outcome(design, self.machine, settings, answer, *made, layout, warnings)

    def run(self, progress: Callable[[Status], object] = lambda _: None) -> Outcome:
        """The outcome, without pauses. `progress` is called with each status."""
        return finish(mapped(self.steps(), progress))

    def _check(self) -> list[str]:
        """Refuse a job that cannot be done, and return the warnings that are known beforehand."""
        design, settings = self.design, self.settings
        if settings.nests:
            require_bed(self.machine)
        if settings.goal == "beds" and (settings.count is not None or settings.method == "paper"):
            raise PartitionError(
                "A piece count or the paper's method cannot aim at the fewest beds. Set the goal to pieces."
            )
        warnings = [*self.machine.warnings, *self.machine.check_height(settings.thickness_of(design))]
        if design.solid and settings.thickness and not design.solid.has_base:
            warnings.append(
                "The thickness was not used, since a solid keeps its own. Scale it to change that."
            )
        return warnings

    def _search(self, search: Search) -> Steps[Answer]:
        for earlier in self._earlier:
            if earlier.serves(search, redo=self._redo):
                return earlier
        best, fraction = None, 0.0
        for fraction, best in search.steps():
            if best is not None:
                self._best = len(best.partition.pieces), best.layout.beds if best.layout else None
            yield fraction
            if best is not None and self.take_best:
                break
        assert best is not None, "a search ends with a result or an error"
        return replace(best, complete=fraction == 1)

    def _fits(self, assembly: Assembly) -> Pauses[bool]:
        """Only pieces of a given count can be too large."""
        bound = self._inner.bound
        if self.settings.count and bound:
            for part in assembly.parts:
                yield
                if not (yield from bound.fit_steps(part.outline)):
                    return False
        return True

    def _nest(self, answer: Answer, assembly: Assembly) -> Steps[Answer]:
        """The answer with a layout of these parts. The one that it has is kept if it still holds."""
        outlines, settings, known = outlines_to_nest(assembly), self.settings, answer.layout
        best: Layout | None = None
        options: dict[str, Any] = {"seed": settings.seed, "effort": settings.effort, "earlier": known}
        for step in nest_steps(outlines, self._inner, settings.gap, **options):
            if (best := step.best) is not None:
                self._best = len(assembly.parts), best.beds
            yield step.fraction
            if best is not None and self.take_best and step.fraction < 1:
                # Stopping has cost nothing if the layout is as good as the one that it replaces.
                enough = best.beds <= max(best.lower_bound, known.beds if known else 0)
                return replace(answer, layout=best, complete=answer.complete and enough)
        return replace(answer, layout=best)

    def _doing(self, activity: str, until: float, steps: Steps[Result]) -> Generator[Status, None, Result]:
        """The steps as statuses, which take the progress bar from where it stands to `until`."""
        start, self._fraction, self._best = self._fraction, until, (None, None)
        return mapped(steps, lambda done: Status(start + (until - start) * done, activity, *self._best))
