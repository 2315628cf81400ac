"""Storing a drawing on its object, and reading it back where the object now lies."""

import json
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any

import bpy
import numpy as np
import shapely

from ...engine import PartitionError
from ...engine.artwork import Artwork, dump, load
from ...engine.formats.reading import SIDEBAR, Drawing, Layer, read_drawing
from ...engine.geometry.parts import Floats
from ...engine.geometry.plane import Frame
from ..units import to_millimetres, typed
from .display import displays_of
from .properties import FORMAT_VERSION

# A matrix this near to the identity has only been rounded to float32.
_UNMOVED = 1e-6


@dataclass(frozen=True)
class Request:
    """A file and how to read it, as the operators' properties give it. `size` is in millimetres."""

    filepath: str
    reading: str
    units: str
    close_gaps: float
    dpi: float = 0.0
    size: float | None = None
    roles: dict[str, str] = field(default_factory=dict)
    keep_place: bool = False
    """Whether the shape lies where it did on the page, counted from the 3D cursor."""

    @property
    def path(self) -> Path:
        return Path(bpy.path.abspath(self.filepath))

    def read(self, scene: bpy.types.Scene) -> Drawing:
        if not self.filepath:
            raise PartitionError("No file is chosen. Choose an SVG or DXF file.")
        return read_drawing(
            self.path,
            size=self.size,
            reading=self.reading.lower(),
            units=None if self.units == "AUTO" else self.units.lower(),
            layers=self.roles,
            close_gaps=to_millimetres(scene, typed(self.close_gaps)) or None,
            wording=SIDEBAR,
            dpi=typed(self.dpi) or None,
        )


def remember(obj: bpy.types.Object, request: Request, drawing: Drawing, scale: float) -> None:
    """Store the drawing on the object whose mesh shows it, at `scale` millimetres to a unit."""
    record = obj.small_pieces_drawing
    record.version = FORMAT_VERSION
    for name in ("filepath", "reading", "units", "close_gaps", "dpi"):
        setattr(record, name, getattr(request, name))
    record.settings = json.dumps(
        {"size": request.size, "roles": request.roles, "keep_place": request.keep_place}
    )
    record.result = json.dumps(
        {"shape": drawing.shape.wkb_hex, "slack": drawing.slack, "scale": scale, "corner": drawing.corner}
    )
    record.artwork = dump(drawing.artwork) if drawing.artwork else ""
    record.unit, record.warnings = drawing.unit, "\n".join(drawing.warnings)
    record.layers.clear()
    for layer in drawing.layers:
        row = record.layers.add()
        row.name, row.role, row.why, row.count = layer.key, layer.role.upper(), layer.why, layer.count


def request_of(obj: bpy.types.Object) -> Request:
    record = _record(obj)
    return Request(
        record.filepath,
        record.reading,
        record.units,
        record.close_gaps,
        record.dpi,
        **json.loads(record.settings),
    )


def scale_of(obj: bpy.types.Object) -> float:
    """The millimetres in one of the mesh's units when it was imported."""
    return float(json.loads(_record(obj).result)["scale"])


def corner_of(obj: bpy.types.Object) -> list[float]:
    """Where the shape's lower left lay on the page when it was last read, in millimetres."""
    return list(json.loads(_record(obj).result).get("corner", (0.0, 0.0)))


def drawing_of(obj: bpy.types.Object) -> Drawing | None:
    """The drawing exactly as it was read. None if there is none, or its marks have been mirrored or moved."""
    if not obj.small_pieces_drawing.version:
        return None
    is_mirrored = obj.matrix_world.is_negative or min(obj.scale) < 0
    if is_mirrored or not np.allclose(placement_in(obj), np.eye(4), rtol=0, atol=_UNMOVED):
        return None
    record = _record(obj)
    result, artwork = json.loads(record.result), load(record.artwork)
    return Drawing(
        shapely.from_wkb(result["shape"]),
        tuple(record.warnings.splitlines()),
        result["slack"],
        artwork.marks,
        artwork.avoid,
        artwork.seams,
        tuple(Layer(row.name, row.role.lower(), row.why, row.count) for row in record.layers),
        record.unit,
        stack=artwork.stack,
    )


def artwork_of(objects: Sequence[bpy.types.Object], frame: Frame, scale: float) -> Artwork:
    """The artwork of those objects that were imported, in the frame's plane, in world units times `scale`."""
    found = []
    for obj in objects:
        if obj.small_pieces_drawing.artwork:
            to_plane = np.linalg.inv(frame.matrix) @ np.array(obj.matrix_world) @ placement_in(obj)
            move = partial(_moved, scale * to_plane[:2, :2] / scale_of(obj), scale * to_plane[:2, 3])
            found.append(load(_record(obj).artwork).transformed(move))
    if len(found) == 1 == len(objects):  # Only then are its layers those of the whole shape.
        return found[0]
    zones = [each.avoid for each in found if each.avoid is not None]
    seams = [each.seams for each in found if each.seams is not None]
    return Artwork(
        tuple(mark for each in found for mark in each.marks),
        shapely.union_all(zones) if zones else None,
        shapely.multilinestrings(shapely.get_parts(seams)) if seams else None,
    )


def placement_in(obj: bpy.types.Object) -> Floats:
    """The 4 x 4 matrix from the mesh as it was imported to the object's coordinates now.

    Apply and Set Origin move a mesh within its object. Blender then keeps the children in place, so the
    display object's matrix records that move.
    """
    displays = displays_of(obj)
    return np.array(displays[0].matrix_parent_inverse @ displays[0].matrix_basis) if displays else np.eye(4)


def _moved(matrix: Floats, shift: Floats, points: Floats) -> Floats:
    return np.asarray(points @ matrix.T + shift)


def _record(obj: bpy.types.Object) -> Any:
    if obj.small_pieces_drawing.version > FORMAT_VERSION:
        raise PartitionError(
            f'"{obj.name}" was imported by a newer Small Pieces. Update it, or import it again.'
        )
    return obj.small_pieces_drawing
