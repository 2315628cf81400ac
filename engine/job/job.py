"""The steps of a job."""

from __future__ import annotations

from collections.abc import Callable, Generator, Iterable

from ..basics import arguments
from ..basics.steps import Result, Steps, finish, mapped
from ..fabrication import Assembly, Mesh, assemble_steps
from ..machines import Machine
from .design import Design
from .outcome import Outcome, Status
from .searching import Answer, Question
from .settings import Settings

# Each activity, and where the progress bar stands before and after it.
_SEARCH = ("Searching", 0.0, 0.9)
_ASSEMBLE = ("Adding joints and labels", 0.9, 0.95)
_MESH = ("Making the parts", 0.95, 1.0)


class Job:
    """Cuts a design for a machine.

    `earlier` holds the answers of earlier jobs; one that serves saves the search (see `Answer.serves`).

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
        thickness = design.thickness if settings.thickness is None else settings.thickness
        self.thickness = arguments.not_negative("thickness", thickness)
        self.take_best = False
        """Set this to end the search as soon as it has a result."""
        self._earlier, self._redo, self._wants_meshes = tuple(earlier), redo, meshes
        self._count: int | None = None

    def steps(self) -> Generator[Status, None, Outcome]:
        """The work in short steps, each yielding its status. It returns the outcome."""
        answer = yield from self._during(_SEARCH, self._search())
        assembly = yield from self._during(_ASSEMBLE, self._assemble(answer))
        meshes = yield from self._during(_MESH, self._mesh(assembly))
        return Outcome(self.design, self.machine, self.settings, answer, assembly, self.thickness, meshes)

    def run(self, progress: Callable[[Status], object] = lambda _: None) -> Outcome:
        """The outcome, without pauses. `progress` is called with each status."""
        return finish(mapped(self.steps(), progress))

    def _search(self) -> Steps[Answer]:
        question, joints = Question.of(self.design, self.machine.bound, self.settings), self.settings.joints
        for answer in self._earlier:
            if answer.serves(question, joints, redo=self._redo):
                self._count = len(answer.partition.pieces)
                return answer
        for step in question.steps(joints):
            self._count = len(step.best.pieces) if step.best else None
            yield step.fraction
            if step.best is not None and self.take_best:
                break
        assert step.best is not None, "a search ends with a result or an error"
        return Answer(question, joints, step.best, complete=step.fraction == 1)

    def _assemble(self, answer: Answer) -> Steps[Assembly]:
        settings = self.settings
        return assemble_steps(answer.partition, settings.joints, settings.labels, grow=bool(settings.count))

    def _mesh(self, assembly: Assembly) -> Steps[tuple[Mesh, ...]]:
        meshes = []
        for part in assembly.parts if self._wants_meshes else ():
            meshes.append(part.mesh(self.thickness))
            yield len(meshes) / len(assembly.parts)
        yield 1.0
        return tuple(meshes)

    def _during(
        self, stage: tuple[str, float, float], steps: Steps[Result]
    ) -> Generator[Status, None, Result]:
        activity, start, end = stage
        return mapped(steps, lambda done: Status(start + (end - start) * done, activity, self._count))
