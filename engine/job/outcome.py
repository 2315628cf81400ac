"""What a job tells its caller: its status while it runs, and then its outcome."""

from __future__ import annotations

from dataclasses import dataclass

from ..basics.wording import counted
from ..fabrication import Assembly, Mesh
from ..machines import Machine
from .design import Design
from .searching import Answer
from .settings import Settings


@dataclass(frozen=True)
class Status:
    """Where a running job stands."""

    fraction: float
    """The share of the work that is done."""
    activity: str
    """What is being done, in words for the user."""
    count: int | None = None
    """The number of pieces in the best result so far."""


@dataclass(frozen=True)
class Outcome:
    """All that a front end shows or writes. Lengths are millimetres."""

    design: Design
    machine: Machine
    settings: Settings
    answer: Answer
    assembly: Assembly
    thickness: float
    meshes: tuple[Mesh, ...]
    """One for each part, unless the job was asked for none."""

    @property
    def scale(self) -> float | None:
        """For a given count: the size that the pieces need, as a share of the machine's."""
        needed, given = self.assembly.bound, self.machine.bound
        return needed.span / given.span if self.settings.count and needed and given else None

    @property
    def summary(self) -> str:
        """The count, and how good it is."""
        if self.scale is None:
            return self.answer.partition.summary
        pieces = counted(len(self.assembly.parts), "piece")
        return f"{pieces}, needing {round(100 * self.scale, 1):g}% of the bed's size"

    @property
    def warnings(self) -> tuple[str, ...]:
        """Sentences for the user, in the order of the steps that gave rise to them."""
        warnings = [*self.design.warnings, *self.answer.partition.warnings, *self.assembly.warnings]
        bound = self.machine.bound
        if self.scale and bound and not all(bound.fits(part.outline) for part in self.assembly.parts):
            warnings.append(
                "These pieces are too large for the bed. Raise the piece count, or leave it open."
            )
        if not self.answer.complete:
            warnings.append("The search was stopped early. Partition again for the full search.")
        return tuple(warnings)
