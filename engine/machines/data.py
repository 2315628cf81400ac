"""A machine as plain data, for presets and for records in a .blend file."""

from __future__ import annotations

from dataclasses import fields
from typing import Any

import shapely
from shapely import Polygon

from .. import bounds
from ..basics.errors import PartitionError
from ..basics.limits import MAX_COORDINATE
from .machine import Machine

_RULES: dict[str, type[bounds.Bound]] = {
    rule.__name__: rule
    for rule in (
        *(bounds.AlignedBox, bounds.RotatedBox, bounds.Disk, bounds.ConvexBed),
        *(bounds.StraightDiameter, bounds.GeodesicDiameter, bounds.Perimeter),
    )
}
_TEXTS, _FLAGS, _OUTLINES = ("name", "kind", "slicer"), ("rotate", "unconfirmed", "centred"), ("polygon",)


def machine_to_data(machine: Machine) -> dict[str, Any]:
    """The machine's fields in JSON's types. An outline is a list of corners.

    >>> machine_to_data(Machine(bounds.Disk(130)))["rule"]
    {'type': 'Disk', 'radius': 130.0}
    """
    return {field.name: _plain(getattr(machine, field.name)) for field in fields(machine)}


def machine_from_data(data: object) -> Machine:
    """The machine that `machine_to_data` described. Fields may be left out. Damaged data raises."""
    values = _known(data, Machine, "machine")
    if (rule := values.get("rule")) is not None:
        kind = _RULES.get(str(rule.get("type"))) if isinstance(rule, dict) else None
        if kind is None:
            raise _damaged(f"its rule has none of the types {', '.join(_RULES)}")
        sizes = _known({key: value for key, value in rule.items() if key != "type"}, kind, "rule")
        if missing := [field.name for field in fields(kind) if field.name not in (*sizes, *_FLAGS)]:
            raise _damaged(f'its rule has no "{missing[0]}"')
        values["rule"] = kind(**sizes)
    return Machine(**values)


def _plain(value: object) -> object:
    if isinstance(value, Polygon):
        return shapely.get_coordinates(value.exterior)[:-1].tolist()
    if isinstance(value, bounds.Bound):
        sizes = {field.name: _plain(getattr(value, field.name)) for field in fields(value)}
        return {"type": type(value).__name__, **sizes}
    return list(map(_plain, value)) if isinstance(value, tuple) else value


def _known(data: object, kind: type[Machine | bounds.Bound], what: str) -> dict[str, Any]:
    """The data as arguments for the dataclass `kind`."""
    if not isinstance(data, dict):
        raise _damaged(f"the {what} is not a set of named values")
    if unknown := [key for key in data if key not in [field.name for field in fields(kind)]]:
        raise _damaged(f'a {what} has no "{unknown[0]}"')
    return {key: _checked(key, value) for key, value in data.items()}


def _checked(key: str, value: Any) -> object:
    if key in _OUTLINES:
        return _outline(value)
    if key == "excluded" and isinstance(value, list):
        return tuple(map(_outline, value))
    if key in _TEXTS or key in _FLAGS:
        sound = isinstance(value, str if key in _TEXTS else bool)
    elif key == "centre":
        sound = value is None or _is_point(value)
    else:
        sound = key == "rule" or _is_number(value)
    if not sound:
        raise _damaged(f'its "{key}" is {value!r:.40}')
    return value


def _outline(corners: object) -> Polygon:
    if not isinstance(corners, list) or len(corners) < 3 or not all(map(_is_point, corners)):
        raise _damaged("an outline is not a list of three or more corners, each [x, y]")
    return Polygon(corners)


def _is_point(value: object) -> bool:
    return isinstance(value, list | tuple) and len(value) == 2 and all(map(_is_number, value))


def _is_number(value: object) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool) and abs(value) < MAX_COORDINATE


def _damaged(cause: str) -> PartitionError:
    return PartitionError(
        f"The stored machine cannot be read: {cause}. Mend it, or set the machine up again."
    )
