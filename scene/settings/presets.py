"""Presets: the built-in machines and the user's own, as values of the sidebar's settings."""

import json
import math
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any

import bpy

from ...engine import AlignedBox, PartitionError, RotatedBox
from ...engine.job.presets import NO_DETAILS, Preset, as_machine, as_preset
from ...engine.machines import MACHINES, Machine, find_machine
from ..results.records import FORMAT_VERSION
from ..units import typed
from .properties import SLICERS
from .rules import RULES

BUILT_IN = {name: as_preset(machine) for name, machine in MACHINES.items()}
_SAVED_LENGTHS = ("width_mm", "height_mm", "diameter_mm", "perimeter_mm", "margin_mm")
_LARGEST = 1e38  # A property holds a float32.


class PresetError(PartitionError):
    """The user's presets cannot be read or written. The text says what to do."""


def saved() -> dict[str, Preset]:
    """The user's presets by name. Those of format version 1 lack the keys of `NO_DETAILS`."""
    path = _file()
    if not path.exists():
        return {}
    try:
        stored = json.loads(path.read_bytes())  # From bytes, it allows for a byte-order mark and UTF-16.
        version, presets = int(stored["version"]), dict(stored["machines"])
    except (OSError, ValueError, KeyError, TypeError, OverflowError, RecursionError) as error:
        cause = "it is not a list of machines" if isinstance(error, KeyError | TypeError) else error
        raise PresetError(f"Your presets cannot be read: {cause}. Mend or delete {path}") from error
    if version > FORMAT_VERSION:
        raise PresetError("Your presets were saved by a newer Small Pieces. Update the extension.")
    for name, preset in presets.items():
        if fault := _fault(preset):
            raise PresetError(f'Your preset "{name}" is damaged: {fault}. Mend or delete {path}')
    return presets


def saved_machines() -> dict[str, Machine]:
    """The user's presets as machines. One that was saved with a size of zero is none."""
    return {name: as_machine(name, preset) for name, preset in saved().items() if _has_size(preset)}


def find(name: str) -> tuple[str, Preset]:
    """The full name and the values of the preset that a name stands for. The user's own come first."""
    try:
        own = saved()
    except PresetError:  # A damaged file leaves the built-in machines usable.
        if name not in BUILT_IN:
            raise
        own = {}
    if name not in own:
        try:
            machine = find_machine(name, others=saved_machines() if own else {})
        except PartitionError as error:
            advice = str(error).partition(f'"{name}". ')[2]
            raise PresetError(f'There is no preset named "{name}". {advice}') from error
        if (name := machine.name) not in own:
            return name, as_preset(machine)
    return name, NO_DETAILS | own[name]


def apply(name: str, settings: Any) -> None:
    """Fill in the sidebar from a preset. Without a name the size stays, for the user to type their own."""
    name, preset = find(name) if name else ("", NO_DETAILS)
    for key, value in preset.items():
        setattr(settings, key, value)
    settings.machine, settings.machine_values = name, json.dumps(preset)


def current(settings: Any) -> str | None:
    """The chosen preset's name, for as long as the settings still match it. Reads no file."""
    if settings.machine and all(
        getattr(settings, key) == value
        if isinstance(value, str)
        else math.isclose(getattr(settings, key), value, rel_tol=1e-6)
        for key, value in json.loads(settings.machine_values).items()
    ):
        return str(settings.machine)
    return None


def is_own(settings: Any) -> bool:
    """Whether the chosen preset is one that the user saved. Only those hold a margin."""
    return "margin_mm" in json.loads(settings.machine_values or "{}")


def outdated(settings: Any) -> tuple[str, ...]:
    """A warning if the settings hold a built-in machine as an earlier release described it."""
    name = current(settings)
    known = built_in(name) if name and not is_own(settings) else None
    if known and json.loads(settings.machine_values) != as_preset(known):
        return (f'More is known of "{name}" than when it was chosen. Choose it again from the Machine menu.',)
    return ()


@cache
def built_in(name: str) -> Machine | None:
    """The built-in machine of that name, if there is one."""
    try:
        return find_machine(name)
    except PartitionError:  # It is the user's own, or none.
        return None


def named(machine: Machine, name: str) -> Machine:
    """The machine with what no field tells of the built-in one, if it has that one's bed."""
    known = built_in(name)
    rule = RotatedBox(*machine.rule.cell) if isinstance(machine.rule, AlignedBox) else machine.rule
    if known is None or rule != known.rule:
        return machine
    return replace(machine, name=known.name, kind=known.kind, unconfirmed=known.unconfirmed)


def save(name: str, settings: Any) -> None:
    if not name or (name in BUILT_IN and name not in saved()):
        raise PresetError("Give the preset a name that no built-in machine has.")
    rule = RULES[settings.bound]
    lengths = [f"{field}_mm" for field in (*rule.fields, "margin")]
    if not set(lengths) <= set(_SAVED_LENGTHS):
        raise PresetError("A preset holds a bed given by its size. Choose another size rule.")
    details = [key for key in NO_DETAILS if rule.is_bed or key.endswith("_mm")]
    values = {key: getattr(settings, key) for key in ("bound", *lengths, *details)}
    preset = {key: typed(value) if isinstance(value, float) else value for key, value in values.items()}
    if fault := _fault(preset):
        raise PresetError(f"The preset was not saved: {fault}.")
    _write(saved() | {name: preset})
    apply(name, settings)


def delete(name: str, settings: Any) -> None:
    presets = saved()
    if presets.pop(name, None) is None:
        raise PresetError("Only presets that you saved can be deleted.")
    _write(presets)
    if settings.machine == name:
        settings.machine = ""


def _fault(preset: Any) -> str | None:
    """What is wrong with a preset's values."""
    if not isinstance(preset, dict) or preset.get("bound") not in tuple(RULES):
        return "it names no size rule"
    for key, value in preset.items():
        if key not in ("bound", *_SAVED_LENGTHS, *NO_DETAILS):
            return f'"{key}" is no setting'
        if key.endswith("_mm") and (type(value) not in (int, float) or not 0 <= value < _LARGEST):
            return f"{key} is {value!r}, not a length"
        if key == "slicer" and value not in [name for name, *_ in SLICERS]:
            return f"{key} is {value!r}, not a slicer"
        if not key.endswith("_mm") and type(value) is not type(NO_DETAILS.get(key, "")):
            return f"{key} is {value!r}, not {'true or false' if key == 'centred' else 'a text'}"
    try:
        if _has_size(preset):
            as_machine("", preset)
    except PartitionError as error:
        return str(error).rstrip(".")
    return None


def _has_size(preset: Preset) -> bool:
    return all(preset.get(f"{field}_mm") for field in RULES[preset["bound"]].fields)


def _file() -> Path:
    return Path(bpy.utils.user_resource("SCRIPTS", path="presets")) / "small_pieces" / "machines.json"


def _write(presets: dict[str, Preset]) -> None:
    path = _file()
    draft = path.with_suffix(".tmp")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        draft.write_text(json.dumps({"version": FORMAT_VERSION, "machines": presets}, indent=2), "utf-8")
        draft.replace(path)
    except OSError as error:
        raise PresetError(
            f"Cannot write {path}: {error.strerror}. Check the folder's permissions."
        ) from error
