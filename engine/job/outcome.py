"""What a job tells its caller: its status while it runs, and then its outcome."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from shapely import Polygon

from ..artwork import Mark
from ..basics.wording import Notice, counted
from ..fabrication import Assembly, Mesh
from ..formats import PieceSet, piece_set
from ..keeping import KeptCut
from ..machines import Machine
from ..nesting import Layout
from ..result import Partition
from ..slabs import SHEET_MM, has_build_volume
from ..solids.account import volume_of
from .design import Design
from .keeping import SectionCut, kept_cuts
from .making import together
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
    pieces: tuple[Polygon, ...] = field(default=(), repr=False)
    """Those pieces, in the design's frame. Empty while a solid is cut in height."""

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
    """Sentences for the user, in the order of the steps that gave rise to them. Some are a `Notice`."""
    sections: tuple[SectionCut, ...] = field(default=(), repr=False)
    """The cut of the whole design, or of each material."""

    @property
    def thickness(self) -> float:
        """Of the plates, or the height of the solid or of the stack."""
        tops = [tier.bottom + tier.thickness for cut in self.sections if (tier := cut.section.tier)]
        return max(tops, default=self.settings.thickness_of(self.design))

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
            is_thick = self.thickness > SHEET_MM and has_build_volume(self.machine)
            if is_thick and count > 1 and not self._is_cut_in_height:  # Other cuts might take fewer.
                text = text.removesuffix(")") + " for straight-down cuts)"
        text += f" and {counted(len(self.assembly.keys), 'key')}" * bool(self.assembly.keys)
        text += f", {self.settings.copies:,} copies" * (self.settings.copies > 1)
        return f"{text}; {self.layout.summary}" if self.layout else text

    @property
    def proofs(self) -> tuple[str, ...]:
        """Sentences on how few pieces and beds there can be."""
        found, proofs = self.answer.partition, []
        if found.bound is not None and not self.settings.count:
            cut = "cut" if self._is_cut_in_height or not self.thickness else "straight-down cut"
            proofs.append(f"No {cut} has fewer than {counted(found.lower_bound, 'piece')}.")
        if self.layout:
            used, least = 100 * self.layout.used, counted(self.layout.lower_bound, "bed")
            proofs.append(f"The beds are {used:.0f} % used. By their area the pieces need {least}.")
        return tuple(proofs)

    @property
    def tidy_offer(self) -> Notice | None:
        """A sentence on what tidy seams would take, if they are known and these are not."""
        return self.answer.partition.tidy_offer if self.settings.goal == "pieces" else None

    @cached_property
    def volume(self) -> float:
        """Of one copy, with its keys and dowels, in cubic millimetres."""
        if not self.thickness:
            return 0.0
        assembly, plate = self.assembly, self.plate_thickness
        parts = sum(map(volume_of, self.meshes)) or plate * sum(part.outline.area for part in assembly.parts)
        keys = sum(key.outline.area * (key.thickness or plate) for key in assembly.keys)
        return float(
            parts + keys + sum(one.quantity * volume_of(one.mesh) for one in assembly.loose if one.mesh)
        )

    @property
    def weight(self) -> float:
        """Of all copies in grams, if they are made solid."""
        return self.volume / 1000 * self.settings.density * self.settings.copies

    @cached_property
    def kept(self) -> dict[str, KeptCut]:
        """What a later job needs to keep these seams, by section. `keeping.write_kept` makes it a text."""
        return kept_cuts(self.sections, self.layout)

    @property
    def changed(self) -> tuple[int, ...]:
        """The numbers of the parts that are new, or differ from those of the kept cut."""
        return tuple(sorted(number for kept in self.kept.values() for number in kept.changed))

    def piece_set(self, *, bare: bool = False) -> PieceSet:
        """The parts as `formats.export` takes them. `bare` makes no mesh that the job has not made."""
        meshes = self.meshes if self.thickness and self.meshes else None
        pieces = piece_set(
            self.assembly,
            self.design.name,
            thickness=0.0 if bare and not meshes else self.plate_thickness,
            meshes=meshes,
            marks=self.marks,
            machine=self.machine,
            layout=self.layout,
            copies=self.settings.copies,
            project=self.design.project,
        )
        face_down = bool(self.design.solid and self.design.solid.back == "top")
        return replace(pieces, face_down=face_down, placement=self.design.placement)

    @property
    def _is_cut_in_height(self) -> bool:
        return any(cut.plan for cut in self.sections)


def outcome_of(
    design: Design, machine: Machine, settings: Settings, cuts: Sequence[SectionCut], checked: Sequence[str]
) -> Outcome:
    """The outcome of the sections' cuts, not yet nested. `checked` are the warnings known beforehand."""
    bodies, answer, is_apart = together([cut.bodies for cut in cuts]), cuts[0].answer, cuts[0].section.tier
    warnings = [*(design.stack.warnings if is_apart and design.stack else design.warnings), *checked]
    for cut in cuts:
        own = (*cut.section.warnings, *cut.answer.partition.warnings, *cut.bodies.assembly.warnings)
        own += cut.warnings
        tier = cut.section.tier
        warnings += [_about(tier.material.name, warning) for warning in own] if tier else own
    if is_apart:
        answers = tuple(cut.answer for cut in cuts)
        pieces = tuple(piece for each in answers for piece in each.partition.pieces)
        whole = Partition(pieces, sum(each.partition.lower_bound for each in answers), answer.partition.bound)
        answer = Answer(answer.search, whole, None, all(each.complete for each in answers), sections=answers)
    made = (bodies.assembly, bodies.meshes, bodies.marks)
    return Outcome(design, machine, settings, answer, *made, None, tuple(warnings), tuple(cuts))


def _about(material: str, warning: str) -> Notice:
    """The warning with its material's name before it."""
    text = f'"{material}": {warning}'
    return Notice(text, warning.remedy, warning.fault) if isinstance(warning, Notice) else Notice(text)
