"""What an export is asked for."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass

from ...basics import arguments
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
    again: bool = False
    """Whether some pieces are made again: each gets its own file in every format, and there is no guide."""

    def __post_init__(self) -> None:
        arguments.not_negative("kerf", self.kerf)
        arguments.not_negative("bit's diameter", self.bit)
        arguments.not_negative("density", self.density)
        arguments.choice("slicer", self.slicer or SLICERS[0], SLICERS)
        for name in self.formats:
            arguments.choice("format", name, FORMATS)

    @property
    def solid(self) -> list[str]:
        """Those of the formats that need a thickness."""
        return [name for name in SOLID_FORMATS if name in self.formats]

    @property
    def flat(self) -> list[str]:
        """Those of the formats that a laser or router takes."""
        return [name for name in FLAT_FORMATS if name in self.formats]
