"""What slicers keep beside the model in a 3MF project: the parts' names, filaments and purposes."""

from __future__ import annotations

import re
import zipfile
from dataclasses import dataclass, field

from ....meshes.mesh import Material
from .three_mf_parts import Attributes, colour_of, member, parse

# Bambu Studio and OrcaSlicer write the first of each, and PrusaSlicer the second.
_PART_SETTINGS = ("Metadata/model_settings.config", "Metadata/Slic3r_PE_model.config")
_PRINT_SETTINGS = ("Metadata/project_settings.config", "Metadata/Slic3r_PE.config")
_PRINTED = ("normal_part", "ModelPart")

_FILAMENT_COLOURS = re.compile(
    r'"filament_colour"\s*:\s*\[([^\]]*)\]|; (?:extruder|filament)_colour = (.*#.*)'
)
_MOST_SETTINGS_BYTES = 5_000_000


@dataclass
class SlicerPart:
    """The settings of one part of an object: a component, or a run of the object's triangles."""

    attributes: Attributes
    settings: Attributes = field(default_factory=dict)

    @property
    def is_printed(self) -> bool:
        """False for modifiers, support blockers and negative parts."""
        return self.attributes.get("subtype", self.settings.get("volume_type", _PRINTED[0])) in _PRINTED


class SlicerProject:
    """The parts of each object by its id. A file that no slicer saved has none."""

    def __init__(self, archive: zipfile.ZipFile) -> None:
        self.parts: dict[str, list[SlicerPart]] = {}
        self._object = self._current = SlicerPart({})
        for name in _PART_SETTINGS:
            if member(archive, name):
                parse(archive, name, self._open)
        self._colours = _filament_colours(archive) if self.parts else []

    def filament(self, part: SlicerPart | None) -> Material | None:
        """The part's filament, if it has been given one."""
        number = "" if part is None else part.settings.get("extruder", "")
        if not (number.isdecimal() and len(number) < 4 and int(number)):
            return None
        return Material(f"Filament {number}", next(iter(self._colours[int(number) - 1 :]), None), int(number))

    def _open(self, tag: str, attributes: Attributes) -> None:
        if tag == "object":
            self._object = self._current = SlicerPart(attributes)
        elif tag in ("part", "volume"):
            self._current = SlicerPart(attributes, dict(self._object.settings))
            self.parts.setdefault(self._object.attributes.get("id", ""), []).append(self._current)
        elif tag == "metadata" and "key" in attributes:
            # A part's extruder 0 means that of its object.
            if (attributes["key"], attributes.get("value")) != ("extruder", "0"):
                self._current.settings[attributes["key"]] = attributes.get("value", "")
        elif tag == "plate":
            self._current = SlicerPart({})


def _filament_colours(archive: zipfile.ZipFile) -> list[str | None]:
    for name in filter(None, (member(archive, name) for name in _PRINT_SETTINGS)):
        with archive.open(name) as part:
            found = _FILAMENT_COLOURS.search(part.read(_MOST_SETTINGS_BYTES).decode(errors="replace"))
        if found:
            return [
                colour_of(word.strip('" \r\n\t')) for word in re.split("[,;]", found[1] or found[2] or "")
            ]
    return []
