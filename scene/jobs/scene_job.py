"""One run of Partition, from the selection to meshes, in short steps and without touching the scene."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import bpy

from ...engine import Bound, Partition, PartitionError
from ...engine.basics.limits import MAX_PIECES
from ...engine.basics.steps import Steps, within
from ...engine.fabrication import Assembly, Mesh, assemble_steps
from ..preview.measures import refuse_wrong_scale
from ..settings.choices import Options
from ..wording import counted
from . import searches
from .targets import Target, read_targets

# Where the progress bar stands after the search, and after joints and labels. Meshes take the rest.
_SEARCHED, _ASSEMBLED = 0.9, 0.95


@dataclass(frozen=True)
class Plan:
    """Everything that the objects of one cut are made from."""

    target: Target
    options: Options
    assembly: Assembly
    meshes: tuple[Mesh, ...]
    summary: str
    warnings: tuple[str, ...]


class Job:
    """Reads and checks the input at once. `advance` then does the work, and leaves it in `plans`."""

    def __init__(
        self, context: bpy.types.Context, options: Options, *, keep_thickness: bool, redo: bool
    ) -> None:
        self.targets = read_targets(context, options)
        self.plans: list[Plan] = []
        self.fraction = 0.0
        self.best_count: int | None = None
        self.take_best = False
        """Set this to end each search as soon as it has a result."""
        self._options, self._keep_thickness, self._redo = options, keep_thickness, redo
        self._joints, self._labels = options.joints(), options.marks()
        self._bound = options.size_rule(context.evaluated_depsgraph_get())
        if self._bound is not None and not options.count:
            for target in self.targets:
                refuse_wrong_scale(context.scene, target.outline.shape, self._bound)
        self._steps = self._run()

    def advance(self) -> bool:
        """Work for a moment. False once all is done."""
        fraction = next(self._steps, None)
        self.fraction = 1.0 if fraction is None else (len(self.plans) + fraction) / len(self.targets)
        return fraction is not None

    def _run(self) -> Iterator[float]:
        made = [searches.start(t.outline, self._bound, self._options, redo=self._redo) for t in self.targets]
        for target, search in zip(self.targets, made, strict=True):
            partition = yield from self._search(search)
            self.plans.append((yield from self._plan(target, partition, search.finished)))
        searches.remember(made)

    def _search(self, search: searches.Search) -> Steps[Partition]:
        reused = search.best is not None
        while search.best is None or not (search.finished or reused or self.take_best):
            search.advance()
            if search.best is not None:
                self.best_count = sum(len(plan.meshes) for plan in self.plans) + len(search.best.pieces)
            yield _SEARCHED * search.fraction
        return search.best

    def _plan(self, target: Target, partition: Partition, finished: bool) -> Steps[Plan]:
        options = self._options
        if len(partition.pieces) > MAX_PIECES:  # Only the paper's method gets this far.
            raise PartitionError(
                f"This makes {len(partition.pieces):,} pieces, and the limit is {MAX_PIECES:,} objects. "
                "Set Method to Search, or use a larger size."
            )
        if self._keep_thickness and target.outline.thickness:
            options = replace(options, thickness=target.outline.thickness)
        by_count = bool(options.count) and self._bound is not None
        steps = assemble_steps(partition, self._joints, self._labels, grow=by_count)
        assembly = yield from within(steps, _SEARCHED, _ASSEMBLED)
        meshes = []
        for part in assembly.parts:
            meshes.append(part.mesh(options.thickness))
            yield _ASSEMBLED + (1 - _ASSEMBLED) * len(meshes) / len(assembly.parts)
        summary, warnings = (
            partition.summary,
            [*target.outline.warnings, *partition.warnings, *assembly.warnings],
        )
        if by_count and assembly.bound is not None and self._bound is not None:
            summary = counted(len(meshes), "piece")
            summary += f", needing {assembly.bound.span / self._bound.span:.0%} of the bed's size"
            warnings += _oversize(assembly, self._bound)
        if not finished:
            warnings.append("The search was stopped early. Partition again for the full search.")
        return Plan(target, options, assembly, tuple(meshes), summary, tuple(warnings))


def _oversize(assembly: Assembly, bed: Bound) -> list[str]:
    if all(bed.fits(part.outline) for part in assembly.parts):
        return []
    return [
        "These pieces are too large for the bed. Raise Piece Count, or set it to 0 for the fewest that fit."
    ]
