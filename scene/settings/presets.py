"""Presets: the beds of common printers and lasers, and the user's own."""

import json
import math
from pathlib import Path
from typing import Any

import bpy

from ...engine import Disk
from ...engine.machines import MACHINES, Machine
from ..results.records import FORMAT_VERSION
from .rules import RULES

Preset = dict[str, Any]
"""Values of the scene's settings by name: `bound`, and lengths in millimetres."""


class PresetError(ValueError):
    """The user's presets cannot be read or written. The text says what to do."""


def _preset(machine: Machine) -> Preset:
    rule = machine.rule
    assert rule is not None, "a built-in machine has a bed"
    if isinstance(rule, Disk):
        return {"bound": "DISK", "diameter_mm": rule.span}
    return {"bound": "ROTATED_BOX", "width_mm": rule.cell[0], "height_mm": rule.cell[1]}


BUILT_IN = {name: _preset(machine) for name, machine in MACHINES.items()}
_SAVED_LENGTHS = ("width_mm", "height_mm", "diameter_mm", "perimeter_mm", "margin_mm")


def saved() -> dict[str, Preset]:
    path = _file()
    if not path.exists():
        return {}
    try:
        stored = json.loads(path.read_text(encoding="utf-8"))
        version, machines = int(stored["version"]), dict(stored["machines"])
    except (OSError, ValueError, KeyError, TypeError) as error:  # Unreadable, or edited by hand.
        raise PresetError(f"Your presets cannot be read. Mend or delete {path}") from error
    if version > FORMAT_VERSION:
        raise PresetError("Your presets were saved by a newer Small Pieces. Update the extension.")
    if not all(map(_is_machine, machines.values())):
        raise PresetError(f"One of your presets is damaged. Mend or delete {path}")
    return machines


def apply(name: str, settings: Any) -> None:
    machine = BUILT_IN.get(name) or saved().get(name)
    if machine is None:
        raise PresetError(f'There is no preset named "{name}". Choose one from the Machine menu.')
    for key, value in machine.items():
        setattr(settings, key, value)
    settings.machine = name
    settings.machine_values = json.dumps(machine)


def current(settings: Any) -> str | None:
    """The chosen preset's name, for as long as the settings still match it. Reads no file."""
    if settings.machine and all(
        math.isclose(getattr(settings, key), value, rel_tol=1e-6)
        if key != "bound"
        else settings.bound == value
        for key, value in json.loads(settings.machine_values).items()
    ):
        return str(settings.machine)
    return None


def save(name: str, settings: Any) -> None:
    if not name or name in BUILT_IN:
        raise PresetError("Give the preset a name that no built-in machine has.")
    lengths = [f"{field}_mm" for field in (*RULES[settings.bound].fields, "margin")]
    if not set(lengths) <= set(_SAVED_LENGTHS):
        raise PresetError("A preset holds a bed given by its size. Choose another size rule.")
    machine = {"bound": settings.bound} | {key: getattr(settings, key) for key in lengths}
    _write(saved() | {name: machine})
    apply(name, settings)


def delete(name: str, settings: Any) -> None:
    machines = saved()
    if machines.pop(name, None) is None:
        raise PresetError("Only presets that you saved can be deleted.")
    _write(machines)
    if settings.machine == name:
        settings.machine = ""


def _is_machine(machine: Any) -> bool:
    return (
        isinstance(machine, dict)
        and machine.get("bound") in tuple(RULES)
        and all(
            key == "bound" or (key in _SAVED_LENGTHS and isinstance(value, int | float))
            for key, value in machine.items()
        )
    )


def _file() -> Path:
    return Path(bpy.utils.user_resource("SCRIPTS", path="presets")) / "small_pieces" / "machines.json"


def _write(machines: dict[str, Preset]) -> None:
    path = _file()
    draft = path.with_suffix(".tmp")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        draft.write_text(json.dumps({"version": FORMAT_VERSION, "machines": machines}, indent=2), "utf-8")
        draft.replace(path)
    except OSError as error:
        raise PresetError(
            f"Cannot write {path}: {error.strerror}. Check the folder's permissions."
        ) from error
