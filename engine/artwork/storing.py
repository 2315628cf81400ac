"""Artwork as text, to keep in a .blend file."""

from __future__ import annotations

import json

import shapely
from shapely.errors import ShapelyError
from shapely.geometry.base import BaseGeometry

from ..basics.errors import PartitionError
from .mark import Artwork, Mark

_VERSION = 1


def dump(artwork: Artwork) -> str:
    """JSON with a version number, and geometry as hexadecimal WKB, which loses no digit."""
    marks = [
        {"layer": mark.layer, "colour": mark.colour, "cuts": mark.cuts, "geometry": mark.geometry.wkb_hex}
        for mark in artwork.marks
    ]
    avoid, seams = (None if each is None else each.wkb_hex for each in (artwork.avoid, artwork.seams))
    return json.dumps({"version": _VERSION, "marks": marks, "avoid": avoid, "seams": seams})


def load(text: str) -> Artwork:
    """What `dump` was given. An empty text is no artwork."""
    if not text:
        return Artwork()
    try:
        record = json.loads(text)
        is_newer = record["version"] > _VERSION
        if not is_newer:
            marks = tuple(
                Mark(mark["layer"], mark["colour"], shapely.from_wkb(mark["geometry"]), mark["cuts"])
                for mark in record["marks"]
            )
            return Artwork(marks, _geometry(record["avoid"]), _geometry(record["seams"]))
    except (ValueError, KeyError, TypeError, ShapelyError) as error:
        raise PartitionError("The stored marks are damaged. Import the drawing again.") from error
    raise PartitionError("The marks were stored by a newer Small Pieces. Update it, or import them again.")


def _geometry(text: str | None) -> BaseGeometry | None:
    return None if text is None else shapely.from_wkb(text)
