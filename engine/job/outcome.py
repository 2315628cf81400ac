"""What a job tells its caller: its status while it runs, and then its outcome."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

from ..artwork import Mark
from ..basics.wording import counted
from ..fabrication import Assembly, Mesh
from ..formats import PieceSet, piece_set
from ..machines import Machine
from ..nesting import Layout
from .design import Design
from .searching import Answer
from .settings import Settings

FLATTENED = "SVG and DXF show only the outline of each piece of a solid. Export STL or 3MF for its details."


@dataclass(frozen=True)
class Status:
    """Where a running job stands."""

    fraction: float
    """The share of the work that is done."""
    activity: str
    """What is being done, in words for the user."""
    count: int | None = None
    """The number of pieces in the best result so far, while a better one is looked for."""
    beds: int | None = None
    """The number of beds that they take, once they are nested."""

    def __str__(self) -> str:
        if self.count is None:
            return self.activity
        beds = f" on {counted(self.beds, 'bed')}" if self.beds else ""
        return f"Best so far: {counted(self.count, 'piece')}{beds}"


@dataclass(frozen=True)
class Outcome:
    """All that a front end shows or writes. Lengths are millimetres."""

    design: Design
    machine: Machine
    settings: Settings
    answer: Answer
    assembly: Assembly
    meshes: tuple[Mesh, ...]
    """One for each part. Empty for plates if the job was asked for none."""
    marks: tuple[tuple[Mark, ...], ...]
    """Those on each part."""
    layout: Layout | None
    """Where the parts, and then the loose keys, lie on the beds. None without nesting."""
    warnings: tuple[str, ...]
    """Sentences for the user, in the order of the steps that gave rise to them."""

    @property
    def thickness(self) -> float:
        """Of the plates, or the solid's height."""
        return self.settings.thickness_of(self.design)

    @property
    def plate_thickness(self) -> float:
        """Of the plates, or of the slab that a solid's details stand on."""
        return self.design.solid.plate_thickness if self.design.solid else self.thickness

    @property
    def scale(self) -> float | None:
        """For a given count: the size that the pieces need, as a share of the machine's."""
        needed, given = self.assembly.bound, self.machine.bound
        return needed.span / given.span if self.settings.count and needed and given else None

    @cached_property
    def summary(self) -> str:
        """The counts of pieces, keys and beds, and how good they are."""
        count, found = len(self.assembly.parts), self.answer.partition
        text = counted(count, "piece")
        if self.scale is not None:
            text += f", needing {round(100 * self.scale, 1):g}% of the bed's size"
        elif count == len(found.pieces):  # Parts that came loose are beyond what the search has proved.
            text = found.summary
        text += f" and {counted(len(self.assembly.keys), 'key')}" * bool(self.assembly.keys)
        return f"{text}; {self.layout.summary}" if self.layout else text

    def piece_set(self) -> PieceSet:
        """The parts as `formats.export` takes them."""
        return piece_set(
            self.assembly,
            self.design.name,
            thickness=self.plate_thickness,
            meshes=self.meshes if self.thickness and self.meshes else None,
            marks=self.marks,
            machine=self.machine,
            layout=self.layout,
        )
