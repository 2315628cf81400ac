"""Artwork as text, to keep in a .blend file."""

from __future__ import annotations

import json
from collections.abc import Iterable
from typing import Any

import shapely
from shapely.errors import ShapelyError
from shapely.geometry.base import BaseGeometry

from ..basics.errors import PartitionError
from .artwork import Artwork
from .mark import Mark
from .stack import Ply, Stack

_VERSION = 1


def dump(artwork: Artwork) -> str:
    """JSON with a version number, and geometry as hexadecimal WKB, which loses no digit."""
    avoid, seams = (None if each is None else each.wkb_hex for each in (artwork.avoid, artwork.seams))
    record: dict[str, Any] = {
        "version": _VERSION,
        "marks": _records(artwork.marks),
        "avoid": avoid,
        "seams": seams,
    }
    if stack := artwork.stack:
        plies = [
            vars(ply) | {"shape": ply.shape.wkb_hex, "marks": _records(ply.marks)} for ply in stack.plies
        ]
        record["stack"] = {"plies": plies, "warnings": stack.warnings}
    return json.dumps(record)


def load(text: str) -> Artwork:
    """What `dump` was given. An empty text is no artwork."""
    if not text:
        return Artwork()
    try:
        record = json.loads(text)
        is_newer = record["version"] > _VERSION
        if not is_newer:
            avoid, seams = _geometry(record["avoid"]), _geometry(record["seams"])
            return Artwork(_marks(record["marks"]), avoid, seams, _stack(record.get("stack")))
    except (ValueError, KeyError, TypeError, ShapelyError) as error:
        raise PartitionError("The stored marks are damaged. Import the drawing again.") from error
    raise PartitionError("The marks were stored by a newer Small Pieces. Update it, or import them again.")


def _geometry(text: str | None) -> BaseGeometry | None:
    return None if text is None else shapely.from_wkb(text)


def _records(marks: Iterable[Mark]) -> list[dict[str, Any]]:
    return [
        {"layer": mark.layer, "colour": mark.colour, "cuts": mark.cuts, "geometry": mark.geometry.wkb_hex}
        for mark in marks
    ]


def _marks(records: list[dict[str, Any]]) -> tuple[Mark, ...]:
    return tuple(Mark(**each | {"geometry": shapely.from_wkb(each["geometry"])}) for each in records)


def _stack(record: dict[str, Any] | None) -> Stack | None:
    if record is None:
        return None
    plies = (
        Ply(**each | {"shape": shapely.from_wkb(each["shape"]), "marks": _marks(each["marks"])})
        for each in record["plies"]
    )
    return Stack(tuple(plies), tuple(record["warnings"]))
