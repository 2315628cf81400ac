"""A size rule as text, so that a piece still knows its bed after the file is reopened."""

import dataclasses
import json

import bpy
import shapely

from ... import engine
from ...engine import Bound, PartitionError
from ...engine.machines.centred_bed import CentredBed
from .records import FORMAT_VERSION, is_piece


def dump_bound(bound: Bound | None) -> str:
    if bound is None:
        return ""
    values = {field.name: getattr(bound, field.name) for field in dataclasses.fields(bound) if field.init}
    return json.dumps({"rule": type(bound).__name__, **values}, default=lambda shape: {"wkb": shape.wkb_hex})


def bound_of(piece: bpy.types.Object) -> Bound | None:
    """What the piece was cut to fit, in Blender units. None for a cut by area, or for no piece."""
    if not is_piece(piece):
        return None
    record = piece.small_pieces.cut.small_pieces
    if record.version > FORMAT_VERSION:
        raise PartitionError(f'"{piece.name}" was cut by a newer Small Pieces. Update the extension.')
    if not record.bound:
        return None
    values = json.loads(record.bound, object_hook=lambda d: shapely.from_wkb(d["wkb"]) if "wkb" in d else d)
    name = values.pop("rule")
    rule = CentredBed if name == CentredBed.__name__ else getattr(engine, name, None)
    if not (isinstance(rule, type) and issubclass(rule, Bound)):
        raise PartitionError(f'"{piece.name}" was cut to a size rule that is not known. Partition it again.')
    return rule(**values)
