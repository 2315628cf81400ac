"""What slicers keep about the objects of a 3MF project: their parts' names, roles and filaments."""

from __future__ import annotations

import json
from dataclasses import dataclass, field
from typing import Any, Literal
from xml.etree.ElementTree import Element

from .three_mf_parts import Package
from .three_mf_settings import BAMBU_OBJECTS, PRUSA_3, PRUSA_OBJECTS, reading_settings

Role = Literal["part", "negative", "modifier", "support"]
_ROLES: dict[str, Role] = {
    "normal_part": "part",
    "ModelPart": "part",
    "negative_part": "negative",
    "NegativeVolume": "negative",
    "modifier_part": "modifier",
    "ParameterModifier": "modifier",
}
_RANGES = ("Metadata/layer_config_ranges.xml", "Metadata/Prusa_Slicer_layer_config_ranges.xml")
_MOST_FILAMENTS = 255


@dataclass
class SlicerPart:
    """One part of an object: a component, or a run of the object's triangles."""

    name: str = ""
    role: Role = "part"
    filament: int = 0
    """0 for that of its object."""
    component: str | None = None
    """The id of the object that holds its mesh."""
    run: tuple[int, int] | None = None
    """Its first and last triangle."""


@dataclass
class SlicerObject:
    """An object of the slicer's list."""

    name: str = ""
    filament: int = 0
    parts: list[SlicerPart] = field(default_factory=list)
    ranges: list[tuple[float, float, int]] = field(default_factory=list)
    """From and to a height above its lowest point, another filament."""


class SlicerObjects:
    """The slicer's data by the ids of the model's objects. A file that no slicer saved has none."""

    def __init__(self, package: Package, built: list[str]) -> None:
        """`built` has the object's id for each item of the build."""
        self.objects: dict[str, SlicerObject] = {}
        self.plates: dict[tuple[str, int], int] = {}
        """By an object's id and which of its instances it is."""
        self.unprintable: set[int] = set()
        """Places among the build's items."""
        self.paint: dict[str, dict[int, str]] = {}
        with reading_settings():
            self._read_json(package)
            for name in (PRUSA_OBJECTS, BAMBU_OBJECTS):
                self._read_xml(package.tree(name))
            listed = [self.objects[number] for number in dict.fromkeys(built) if number in self.objects]
            for entry in (entry for name in _RANGES for entry in package.tree(name).iter("object")):
                for band in entry.iter("range"):
                    if filament := _filament(band.findtext("option[@opt_key='extruder']")):
                        heights = float(band.attrib["min_z"]), float(band.attrib["max_z"])
                        listed[int(entry.attrib["id"]) - 1].ranges.append((*heights, filament))

    def _read_xml(self, config: Element) -> None:
        for entry in config.iter("object"):
            values = _values(entry)
            own = self.objects[entry.get("id", "")] = SlicerObject(
                values.get("name", ""), _filament(values.get("extruder"))
            )
            for part in (part for part in entry if part.tag in ("part", "volume")):
                values = _values(part)
                kind = "modifier_part" if values.get("modifier") == "1" else "normal_part"
                role = _ROLES.get(part.get("subtype", values.get("volume_type", kind)), "support")
                run = (
                    (int(part.attrib["firstid"]), int(part.attrib["lastid"]))
                    if "firstid" in part.attrib
                    else None
                )
                own.parts.append(
                    SlicerPart(
                        values.get("name", ""), role, _filament(values.get("extruder")), part.get("id"), run
                    )
                )
        for place, plate in enumerate(config.iter("plate"), 1):
            for instance in map(_values, plate.iter("model_instance")):
                key = instance["object_id"], int(instance.get("instance_id", 0))
                self.plates[key] = int(_values(plate).get("plater_id", place))

    def _read_json(self, package: Package) -> None:
        for entry in json.loads(package.read(PRUSA_3) or b"{}").get("objects", []):
            own = self.objects[str(entry["id"])] = SlicerObject("", _set_in(entry, "object_settings"))
            for part in entry.get("volumes", []):
                role = _ROLES.get(part.get("type", "ModelPart"), "support")
                own.parts.append(SlicerPart("", role, _set_in(part, "volume_settings"), str(part["id"])))
            for band in entry.get("ranges", []):
                if filament := _set_in(band, "configuration"):
                    own.ranges.append((float(band["zRange"][0]), float(band["zRange"][1]), filament))
            self.unprintable |= {
                one["ord"] for one in entry.get("instances", []) if not one.get("printable", True)
            }
        for entry in json.loads(package.read("Metadata/Slic3r_facets_annotation.json") or b"[]"):
            faces = entry.get("mmSegmentationFacets", [])
            self.paint[str(entry["id"])] = {int(face["triangle"]): str(face["dividing"]) for face in faces}


def _values(element: Element) -> dict[str, str]:
    return {entry.get("key", ""): entry.get("value", "") for entry in element.findall("metadata")}


def _set_in(entry: dict[str, Any], group: str) -> int:
    return _filament((entry.get(group) or {}).get("extruder"))


def _filament(value: object) -> int:
    return int(str(value)) if str(value).isdecimal() and int(str(value)) <= _MOST_FILAMENTS else 0
