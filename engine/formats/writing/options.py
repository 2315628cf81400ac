"""What an export is asked for."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass

from ...basics import arguments
from ...basics.errors import PartitionError
from ...machines import SLICERS
from ...meshes.projects import Project

SOLID_FORMATS, FLAT_FORMATS = ("stl", "3mf"), ("svg", "dxf")
FORMATS = SOLID_FORMATS + FLAT_FORMATS
DENSITY = 1.24  # of PLA, in grams a cubic centimetre


@dataclass(frozen=True)
class ExportOptions:
    """The arguments of `export_steps` that shape the files' content, checked."""

    formats: Collection[str]
    kerf: float = 0.0
    bit: float = 0.0
    density: float = DENSITY
    slicer: str = ""
    project: Project | None = None
    only: Collection[int] | None = None
    offcuts: bool = False

    def __post_init__(self) -> None:
        arguments.not_negative("kerf", self.kerf)
        arguments.not_negative("bit's diameter", self.bit)
        arguments.not_negative("density", self.density)
        arguments.choice("slicer", self.slicer or SLICERS[0], SLICERS)
        for name in self.formats:
            arguments.choice("format", name, FORMATS)
        if self.project and not self.project.settings:
            raise PartitionError(
                "The project holds no settings that can be kept. "
                "Save it as a project in Bambu Studio, OrcaSlicer or PrusaSlicer 2."
            )
        if self.project and "3mf" not in self.formats:
            raise PartitionError("One project is a 3MF file. Export 3MF, or leave the project out.")

    @property
    def solid(self) -> list[str]:
        """Those of the formats that need a thickness."""
        return [name for name in SOLID_FORMATS if name in self.formats]

    @property
    def flat(self) -> list[str]:
        """Those of the formats that a laser or router takes."""
        return [name for name in FLAT_FORMATS if name in self.formats]
