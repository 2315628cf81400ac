"""Presets: the beds of common printers and lasers, and the user's own."""

import json
import math
from pathlib import Path
from typing import Any

import bpy

from .records import FORMAT_VERSION
from .rules import RULES

Machine = dict[str, Any]
"""Values of the scene's settings by name: `bound`, and lengths in millimetres."""


class PresetError(ValueError):
    """The user's presets cannot be read or written. The text says what to do."""


def _box(width: float, height: float) -> Machine:
    return {"bound": "ROTATED_BOX", "width_mm": width, "height_mm": height}


def _round(diameter: float) -> Machine:
    return {"bound": "DISK", "diameter_mm": diameter}


PRINTERS = {
    "Anycubic Kobra 3": _box(250, 250),
    "Bambu Lab A1": _box(256, 256),
    "Bambu Lab A1 mini": _box(180, 180),
    "Bambu Lab P1, X1": _box(238, 256),  # Of 256 x 256, a corner 18 mm wide is kept for the filament cutter.
    "Creality Ender-3, K1": _box(220, 220),
    "Creality K1 Max": _box(300, 300),
    "Elegoo Neptune 4": _box(225, 225),
    "FLSUN Super Racer": _round(260),
    "FLSUN V400": _round(300),
    "Prusa CORE One": _box(250, 220),
    "Prusa MINI": _box(180, 180),
    "Prusa MK3, MK4": _box(250, 210),
    "Prusa XL": _box(360, 360),
    "Voron 2.4 350": _box(350, 350),
}
LASERS = {
    "Epilog Fusion Edge 24": _box(610, 610),
    "Glowforge Plus, Pro": _box(495, 279),
    "K40": _box(300, 200),
    "Trotec Speedy 100": _box(610, 305),
    "xTool D1 Pro": _box(430, 390),
    "xTool P2": _box(600, 305),
    "xTool S1": _box(498, 319),
}
BUILT_IN = PRINTERS | LASERS
_SAVED_LENGTHS = ("width_mm", "height_mm", "diameter_mm", "perimeter_mm", "margin_mm")


def saved() -> dict[str, Machine]:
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


def _write(machines: dict[str, Machine]) -> None:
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
