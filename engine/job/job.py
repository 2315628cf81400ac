"""The steps of a job."""

from __future__ import annotations

from collections.abc import Callable, Generator, Iterable, Mapping, Sequence
from dataclasses import replace

from shapely.geometry.base import BaseGeometry

from ..basics.errors import PartitionError
from ..basics.steps import Pauses, Result, Steps, at, finish, mapped
from ..basics.threads import on_one_thread
from ..basics.wording import Notice
from ..keeping import KeptCut, NotKeepable
from ..machines import Machine
from ..nesting import Layout, require_bed
from ..slabs import make_steps, needs_slabs
from .design import Design
from .guides import guide_steps
from .heights import for_its_cut, is_cut_in_height
from .keeping import SectionCut, aligned, kept_layout, refuse_unkept
from .making import Bodies, body_steps, stacked
from .nesting import inside_kerf, layout_steps, reach_warnings
from .outcome import Outcome, Status, outcome_of
from .revising import revised
from .searching import Answer, Search
from .sections import Section, banded_steps, section_steps, thicknesses_of
from .settings import Settings
from .towers import tower_for

_TOO_LARGE = "These pieces are too large for the bed. Raise the piece count, or leave it open."
_STOPPED = "The search was stopped early. Partition again for the full search."
_NO_FLAT_SIDE = "It has no flat side, so cut straight down its pieces need supports. Allow cuts in height."
_UNUSED_THICKNESS = "The thickness was not used, since a solid keeps its own. Scale it to change that."

# Of a section's work: the shares that are done once its details, seams and joints are found.
_DETAILED, _SEARCHED, _JOINED = 0.02, 0.8, 0.86


class Job:
    """Cuts a design for a machine. What can be refused without a search is refused at once.

    `earlier` holds the answers of earlier jobs; one that serves saves the search (see `Answer.serving`).
    Without `meshes`, plates get none, which is enough for a report or for flat files.

    `kept` is an earlier outcome's `kept`: its seams stay where they still serve, and its pieces keep their
    numbers. `edited` gives lines that take the place of those seams, by the same names.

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
        kept: Mapping[str, KeptCut] | None = None,
        edited: Mapping[str, Iterable[BaseGeometry]] | None = None,
    ) -> None:
        self.design, self.machine, self.settings = for_its_cut(design, machine, settings), machine, settings
        self.take_best = False
        """Set this to end the search, and nesting, as soon as there is a result."""
        self._earlier, self._redo, self._meshes = tuple(earlier), redo, meshes
        self._kept, self._edited = (
            dict(kept or {}),
            {name: tuple(own) for name, own in (edited or {}).items()},
        )
        self._checked = self._check()
        self._inner = inside_kerf(machine, settings.kerf)
        self._status = Status(0.0, "")

    def steps(self) -> Generator[Status, None, Outcome]:
        """The work in short steps, each yielding its status. It returns the outcome."""
        return on_one_thread(self._steps())

    def run(self, progress: Callable[[Status], object] = lambda _: None) -> Outcome:
        """The outcome, without pauses. `progress` is called with each status."""
        return finish(mapped(self.steps(), progress))

    def _steps(self) -> Generator[Status, None, Outcome]:
        settings, banding = self.settings, banded_steps(self.design, self.machine, self.settings)
        design = yield from self._doing("Finding details", 0.0, at(0.0, banding))
        parting = section_steps(design, self.machine, settings, meshes=self._meshes)
        sections = yield from self._doing("Finding details", 0.0, parting)
        refuse_unkept(self._kept, sections)
        share, cuts = (0.7 if settings.nest else 0.97) / len(sections), list[SectionCut]()
        for section in sections:
            cuts.append((yield from self._cut(section, cuts, share)))
        outcome = outcome_of(design, self.machine, settings, cuts, self._checked)
        fits = yield from self._doing("Making the parts", self._status.fraction, at(1.0, self._fits(outcome)))
        if settings.nests and fits:
            outcome = yield from self._doing("Nesting", 1.0, self._nest(outcome))
        yield Status(1.0, "Done")
        last = (*[_TOO_LARGE] * (not fits), *[_STOPPED] * (not outcome.answer.complete))
        return replace(outcome, warnings=(*outcome.warnings, *last))

    def _check(self) -> list[str]:
        """Refuse a job that cannot be done, and return the warnings that are known beforehand."""
        design, machine, settings = self.design, self.machine, self.settings
        if settings.nests:
            require_bed(machine)
        is_search = settings.count is None and settings.method != "paper"
        if settings.goal == "beds" and not is_search:
            raise PartitionError(
                "A piece count or the paper's method cannot aim at the fewest beds. Set the goal to pieces."
            )
        if settings.goal == "tidy" and machine.bound is None:
            raise PartitionError("Pieces of given areas cannot have tidy seams. Set the goal to pieces.")
        if self._kept and not (is_search and machine.bound):
            raise NotKeepable("Seams are kept only by the search for the fewest pieces. Start afresh.")
        thicknesses, warnings = thicknesses_of(design, settings), list(machine.warnings)
        if not is_cut_in_height(design, machine, settings):
            warnings += machine.check_height(max(thicknesses.values(), default=settings.thickness_of(design)))
        if settings.straight_down and design.solid and needs_slabs(design.solid, machine):
            warnings.append(Notice(_NO_FLAT_SIDE, {"straight_down": False}))
        if design.solid and settings.thickness and not design.solid.has_base:
            warnings.append(_UNUSED_THICKNESS)
        return warnings

    def _cut(
        self, section: Section, done: Sequence[SectionCut], share: float
    ) -> Generator[Status, None, SectionCut]:
        """One section's seams, joints and bodies. It takes the progress bar `share` further."""
        design, settings, machine, start = (
            section.design,
            section.settings,
            self._inner,
            self._status.fraction,
        )
        in_height = is_cut_in_height(design, machine, settings)
        guiding = guide_steps(design, None if in_height else machine.bound, settings, section.cover)
        guides = yield from self._doing("Finding details", start + share * _DETAILED, guiding)
        search = Search(
            design,
            machine,
            settings,
            guides,
            section.cover,
            tower_for(section, machine),
            aligned(self._kept.get(section.name), design, guides, in_height=in_height),
            self._edited.get(section.name),
            in_height,
            tuple(
                done[index].answer.partition.pieces
                for index in (section.tier.rests_on if section.tier else ())
            ),
        )
        answer = yield from self._doing("Searching", start + share * _SEARCHED, self._search(search))
        taken = [part.number for cut in done for part in cut.bodies.assembly.parts]
        first = 1 + max([0, *taken, *(kept.highest for kept in self._kept.values())])
        if answer.plan:
            assert design.solid is not None, "only a solid is cut in height"
            bed = machine.with_tower() if search.tower else machine
            slabs = make_steps(
                design.solid, bed, answer.plan, settings.joints, settings.labels, first_number=first
            )
            made = yield from self._doing("Making the parts", start + share, slabs)
            bodies = Bodies(made.assembly, made.meshes, ((),) * len(made.meshes))
            shadows = tuple(part.outline for part in made.assembly.parts)
            answer = replace(
                answer, partition=replace(answer.partition, pieces=shadows, lower_bound=made.lower_bound)
            )
            return SectionCut(section, search.kept, answer, stacked(section, bodies), made.plan)
        jointing = search.assemble(
            answer.partition, labelled=True, first_number=first, cover=section.label_cover
        )
        assembly = yield from self._doing("Adding joints and labels", start + share * _JOINED, jointing)
        making = body_steps(section, assembly, meshes=self._meshes)
        bodies = yield from self._doing("Making the parts", start + share, making)
        return SectionCut(section, search.kept, answer, stacked(section, bodies))

    def _search(self, search: Search) -> Steps[Answer]:
        for earlier in self._earlier:
            if served := earlier.serving(search, redo=self._redo):
                return served
        best, fraction = None, 0.0
        for fraction, best in search.steps():
            if best is not None:
                beds = best.layout.beds if best.layout else None
                self._status = replace(
                    self._status, count=best.count, beds=beds, pieces=best.partition.pieces
                )
            yield fraction
            if best is not None and self.take_best:
                break
        assert best is not None, "a search ends with a result or an error"
        partition = yield from at(1.0, revised(search, best.partition, hurry=self.take_best))
        layout = best.layout if partition.pieces is best.partition.pieces else None
        return replace(best, partition=partition, layout=layout, complete=fraction == 1)

    def _fits(self, outcome: Outcome) -> Pauses[bool]:
        """Whether the parts fit the bed. Only those of a given count can be too large."""
        bound = self._inner.bound
        if self.settings.count and bound:
            for part in outcome.assembly.parts:
                yield
                if not (yield from bound.fit_steps(part.outline)):
                    return False
        return True

    def _nest(self, outcome: Outcome) -> Steps[Outcome]:
        """The outcome with a layout. Pieces keep their places in an earlier one where that still holds."""
        settings, answer, pieces = self.settings, outcome.answer, outcome.piece_set(bare=True)
        found = [
            each.layout
            for each in (*self._earlier, answer)
            if each.layout and each.partition == answer.partition
        ]
        fitting = (layout for layout in found if len(layout.spots) == len(pieces.to_nest))
        known = next(fitting, None) or kept_layout(self._kept)
        best: Layout | None = None
        for step in layout_steps(
            pieces,
            self.machine,
            settings.spacing,
            settings.kerf,
            settings.stock,
            seed=settings.seed,
            effort=settings.effort,
            earlier=known,
        ):
            if (best := step.best) is not None:
                self._status = replace(self._status, count=len(pieces.pieces), beds=best.beds)
            yield step.fraction
            if best is not None and self.take_best and step.fraction < 1:
                # Stopping has cost nothing if the layout is as good as the one that it replaces.
                enough = best.beds <= max(best.lower_bound, known.beds if known else 0)
                answer = replace(answer, complete=answer.complete and enough)
                break
        assert best is not None, "nesting ends with a layout or an error"
        warnings = (*outcome.warnings, *reach_warnings(pieces, best, self.machine))
        return replace(outcome, answer=replace(answer, layout=best), layout=best, warnings=warnings)

    def _doing(self, activity: str, until: float, steps: Steps[Result]) -> Generator[Status, None, Result]:
        """The steps as statuses, which take the progress bar from where it stands to `until`."""
        start, self._status = self._status.fraction, Status(until, activity)
        return mapped(steps, lambda done: replace(self._status, fraction=start + (until - start) * done))
