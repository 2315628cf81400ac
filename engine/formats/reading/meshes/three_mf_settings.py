"""What slicers keep about printing in a 3MF project: filaments, plates, and changes at a height."""

from __future__ import annotations

import json
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from typing import Any, Literal

import numpy as np

from ....basics.errors import PartitionError
from ....geometry.parts import Floats
from ....meshes.projects import LayerChange, Project, prusa_bed_offsets, prusa_values
from .contents import damaged
from .three_mf_parts import Package, colour_of

BAMBU_OBJECTS, PRUSA_OBJECTS = "Metadata/model_settings.config", "Metadata/Slic3r_PE_model.config"
PRUSA_3 = "Metadata/PrusaSlicer3_project.json"
_BAMBU_SETTINGS, _PRUSA_SETTINGS = "Metadata/project_settings.config", "Metadata/Slic3r_PE.config"
_PRESET = re.compile(r"Metadata/(filament|process|machine)_settings_\d+\.config")
_APPLICATION = re.compile(rb'<metadata name="Application"[^>]*>([^<]*)')
_THINNEST_LAYER_MM = 0.01

# By their numbers in the files. The fourth is the profile's template.
_KINDS: dict[int, Literal["colour", "pause", "filament", "gcode"]] = {0: "colour", 1: "pause", 2: "filament"}


@dataclass(frozen=True)
class PrintSettings:
    """A project, with what differs from plate to plate. Plates count from 1."""

    project: Project
    changes: Mapping[int, list[LayerChange]]
    beds: list[Floats] = field(default_factory=list)
    """The lower left and upper right of each bed, where only its place says which an object is on."""

    def of_plate(self, plate: int) -> Project:
        return replace(
            self.project, changes=tuple(sorted(self.changes.get(plate, ()), key=lambda one: one.top))
        )


@contextmanager
def reading_settings() -> Iterator[None]:
    """Makes an error for the user of settings that lack a value, or have one of the wrong kind."""
    try:
        yield
    except PartitionError:
        raise
    except (ValueError, LookupError, TypeError, AttributeError, OverflowError) as error:
        raise damaged("the slicer's settings in it cannot be read") from error


def print_settings(package: Package) -> PrintSettings | None:
    """None for a file that no slicer has saved."""
    named = _APPLICATION.search(next(package.portions(package.root), b""))
    application = named[1].decode(errors="replace") if named else ""
    with reading_settings():
        if _BAMBU_SETTINGS in package or (BAMBU_OBJECTS in package and _PRUSA_SETTINGS not in package):
            return _bambu(package, application)
        if _PRUSA_SETTINGS in package or PRUSA_OBJECTS in package:
            return _prusa(package, application)
        return _prusa_3(package, application) if PRUSA_3 in package else None


def _bambu(package: Package, application: str) -> PrintSettings:
    settings = package.read(_BAMBU_SETTINGS)
    project = _project("bambu", application, json.loads(settings or b"{}"))
    presets = {name: package.read(name) for name in package.names if _PRESET.fullmatch(name)}
    changes = {
        int(info.get("id", 1)): [_change(layer.attrib, "top_z") for layer in plate.iter("layer")]
        for plate in package.tree("Metadata/custom_gcode_per_layer.xml").iter("plate")
        for info in plate.iter("plate_info")
    }
    return PrintSettings(replace(project, settings=settings, presets=presets), changes)


def _prusa(package: Package, application: str) -> PrintSettings:
    settings = package.read(_PRUSA_SETTINGS)
    values: dict[str, Any] = prusa_values(settings)
    values |= {key: values[key].replace('"', "").split(";") for key in values if key.endswith("_colour")}
    changes = {
        int(bed.get("bed_idx", 0)) + 1: [_change(code.attrib, "print_z") for code in bed.iter("code")]
        for bed in package.tree("Metadata/Prusa_Slicer_custom_gcode_per_print_z.xml")
    }
    beds = []
    if "bed_shape" in values:
        bed = _bounds([corner.split("x") for corner in values["bed_shape"].split(",")])
        beds = [bed + np.array([at.real, at.imag]) for at in prusa_bed_offsets(complex(*bed[1] - bed[0]))]
    return PrintSettings(replace(_project("prusa", application, values), settings=settings), changes, beds)


def _prusa_3(package: Package, application: str) -> PrintSettings:
    printers = json.loads(package.read(PRUSA_3)).get("config_containers", [])
    values, changes, beds = dict[str, Any](), {}, []
    for printer in printers:
        groups = (group for group in printer.get("configuration", {}).values() if isinstance(group, dict))
        own = {key: value for group in groups for key, value in group.items() if value is not None}
        values = values or own
        for bed in printer.get("beds", []) if "bed_shape" in own else ():
            beds.append(
                _bounds(own["bed_shape"]) + np.array([bed["position_x"], bed["position_y"]], dtype=float)
            )
            codes = (bed.get("custom_gcode") or {}).get("gcodes", [])
            changes[len(beds)] = [_change(code["gcode"], "print_z") for code in codes]
    return PrintSettings(_project("prusa", application, values), changes, beds)


def _project(slicer: Literal["prusa", "bambu"], application: str, values: Mapping[str, Any]) -> Project:
    colours = [colour_of(colour) for colour in values.get("filament_colour", ())]
    # PrusaSlicer shows an extruder's colour in place of its filament's.
    for slot, colour in enumerate(values.get("extruder_colour", ()) if slicer == "prusa" else ()):
        colours[slot : slot + 1] = [colour_of(colour) or next(iter(colours[slot:]), None)]
    layer = np.ravel(values.get("layer_height", Project.layer_height))[0]
    return Project(
        slicer, application, colours=tuple(colours), layer_height=max(_finite(layer), _THINNEST_LAYER_MM)
    )


def _change(entry: Mapping[str, Any], height: str) -> LayerChange:
    kind, filament = _KINDS.get(int(entry.get("type", 0)), "gcode"), max(int(entry.get("extruder", 1)), 1)
    text = entry.get("extra") or (entry.get("gcode", "") if kind == "gcode" else "")
    return LayerChange(
        round(_finite(entry[height]), 4), kind, filament, colour_of(entry.get("color", "")), text
    )


def _finite(value: Any) -> float:
    return float(np.asarray_chkfinite(float(value)))


def _bounds(corners: Any) -> Floats:
    points = np.array(corners, dtype=float).reshape(-1, 2)
    return np.array([points.min(axis=0), points.max(axis=0)])
