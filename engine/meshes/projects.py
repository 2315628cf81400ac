"""What a slicer project says about printing, besides its shapes."""

from __future__ import annotations

import json
import re
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field, replace
from typing import Literal

from .mesh import Material

# PrusaSlicer 2.9's beds by column and row.
PRUSA_BEDS = (0j, 1, 1j, 1 + 1j, 2, 2 + 1j, 2j, 1 + 2j, 2 + 2j)


def prusa_bed_offsets(size: complex) -> list[complex]:
    """How far each of PrusaSlicer's beds lies from the first, for a bed of this width and depth."""
    gap = min(100, 0.3 * abs(size))
    return [complex(at.real * (size.real + gap), at.imag * (size.imag + gap)) for at in PRUSA_BEDS]


def prusa_values(settings: bytes) -> dict[str, str]:
    """The values in PrusaSlicer's `Slic3r_PE.config`, by their keys."""
    return dict(re.findall(r"^; (\w+) = (.*?)\r?$", settings.decode(errors="replace"), re.MULTILINE))


@dataclass(frozen=True)
class LayerChange:
    """Something that the printer does before it starts a layer."""

    top: float
    """The height of that layer's top above the bed, in millimetres, as slicers store it."""
    kind: Literal["filament", "colour", "pause", "gcode"]
    """A switch to another loaded filament, a spool swapped by hand, a pause, or the user's own code."""
    filament: int = 1
    """From 1: the one switched to, or the one swapped."""
    colour: str | None = None
    """The new colour, as "#rrggbb"."""
    text: str = ""
    """A pause's message, or the user's code."""


@dataclass(frozen=True)
class Project:
    """The slicer's data of a 3MF file."""

    slicer: Literal["prusa", "bambu"]
    """Whose layout it has. OrcaSlicer and its kin write that of Bambu Studio."""
    application: str = ""
    """The program and version that saved it, as the file names them."""
    settings: bytes = b""
    """Its `Slic3r_PE.config` or `project_settings.config`, untouched. Empty if it has none."""
    colours: tuple[str | None, ...] = ()
    """Of filament 1, 2 and so on, as "#rrggbb"."""
    changes: tuple[LayerChange, ...] = ()
    """From the lowest up."""
    layer_height: float = 0.2
    presets: Mapping[str, bytes] = field(default_factory=dict)
    """The presets that Bambu Studio keeps beside the settings, by their paths in the package."""

    def filament(self, number: int) -> Material:
        """The material that stands for a filament, from 1."""
        return Material(f"Filament {number}", next(iter(self.colours[number - 1 :]), None), number)

    def to_text(self) -> str:
        """The project as JSON, for storing."""
        return json.dumps(asdict(self), default=lambda data: data.decode("latin-1"))

    @classmethod
    def from_text(cls, text: str) -> Project:
        """The way back from `to_text`.

        >>> project = Project("bambu", settings=b"{}", colours=(None,), changes=(LayerChange(1, "pause"),))
        >>> Project.from_text(project.to_text()) == project
        True
        """
        stored = json.loads(text)
        return replace(
            cls(**stored),
            settings=stored["settings"].encode("latin-1"),
            colours=tuple(stored["colours"]),
            changes=tuple(LayerChange(**change) for change in stored["changes"]),
            presets={path: data.encode("latin-1") for path, data in stored["presets"].items()},
        )

    def scaled(self, factor: float, bed: float = 0.0) -> Project:
        """The project for a model `factor` times as large: each change is at the layer of its detail.

        `bed` is the height in the project at which the model starts.

        >>> Project("prusa", changes=(LayerChange(4.2, "pause"),)).scaled(2.01).changes[0].top
        8.2
        """
        layer, moved = self.layer_height, []
        for change in self.changes:
            layers = round(((change.top - layer - bed) * factor + layer - change.top) / layer)
            moved.append(replace(change, top=round(change.top + layers * layer, 6)))
        return replace(self, changes=tuple(moved))
