"""A piece object as it is now, with edits and modifiers, in the millimetres of its shape's plane."""

import json
from dataclasses import dataclass, replace

import bpy
import numpy as np
import shapely
from mathutils import Euler

from ...engine import PartitionError, artwork
from ...engine.basics.steps import Steps, at
from ...engine.fabrication.labels.placing import Labels, label_steps
from ...engine.formats import ExportPiece
from ...engine.geometry.parts import Floats
from ...engine.solids.plates import facing_axes, plate_steps
from ..reading.triangles import triangles_of
from ..units import millimetres_per_unit, typed
from .colours import is_palette
from .features import Features
from .meshes import export_bodies
from .records import assembled_matrix, neighbours_of


@dataclass(frozen=True, eq=False)
class ReadBack:
    """A piece, and how its object lies: a point of the piece is `(world - origin) @ axes * scale + shift`."""

    obj: bpy.types.Object
    piece: ExportPiece
    axes: Floats
    """The plane's axes in the world, as columns, with the piece in its assembled place."""
    shift: Floats
    place: shapely.Geometry | None
    """A key's outline in the assembled shape."""
    warnings: tuple[str, ...]


def read_back(
    obj: bpy.types.Object, depsgraph: bpy.types.Depsgraph, spread: Floats, *, labelled: bool
) -> Steps[ReadBack]:
    """The piece. `spread` is `stretch` of the whole assembly."""
    record, cut = obj.small_pieces, obj.small_pieces.cut.small_pieces
    scale, matrix = (
        millimetres_per_unit(depsgraph.scene),
        np.array(assembled_matrix(obj).to_3x3(), dtype=float),
    )
    shown = triangles_of(obj.evaluated_get(depsgraph), shading=False)
    vertices, triangles = scale * shown.vertices @ matrix.T, shown.triangles
    yield 0.0
    # Once its rotation is applied, an object's own axes no longer tell how the piece lies.
    as_cut = np.array(Euler(cut.rotation).to_matrix(), dtype=float)
    placement = np.array(json.loads(record.placement)) if record.placement else None
    if placement is not None:
        as_cut = as_cut @ placement[:3, :3]
        placement[:3, 3] *= scale * np.abs(spread).mean()
    unturned = np.allclose(matrix, np.diag(np.diag(matrix))) and (np.diag(matrix) > 0).all()
    candidates = [as_cut, matrix] if unturned and not record.is_key else [matrix]
    axes = facing_axes(vertices, triangles, candidates, upright=cut.is_solid or bool(record.loose_name))
    yield 0.0
    if (found := (yield from at(0.0, plate_steps(vertices @ axes, triangles)))) is None:
        raise PartitionError(f'"{obj.name}" has no faces. Deselect it, or partition again.')
    origin = scale * spread * np.array(record.origin)
    shift = origin - _anchor(found.outline)
    outline = shapely.transform(found.outline, lambda points: points + shift)
    stored = Features.load(record.features).moved(lambda points: points * scale * stretch(obj) + origin)
    mesh, label = found.mesh and replace(found.mesh, origin=np.append(shift, 0.0)), None
    warnings: tuple[str, ...] = ()
    if mesh is not None and not any(is_palette(slot.material) for slot in obj.material_slots[:1]):
        mesh = replace(mesh, materials=shown.materials, material_indices=shown.material_indices)
    if mesh is not None and len(obj.material_slots) > 1:
        to_plane = np.eye(4)
        to_plane[:3, :3], to_plane[2, 3] = scale * axes.T @ matrix, -found.lift
        bodies, warnings = export_bodies(obj, depsgraph, to_plane)
        mesh = replace(mesh, bodies=bodies)
    if labelled and cut.labels and not record.is_key:
        marked = artwork.covered_area(stored.marks) if stored.marks else None
        labels = Labels(typed(cut.label_height) * scale, 0.0)
        label = yield from label_steps(outline, record.number, labels, None, marked)
    number, neighbours = (0, ()) if record.is_key else (record.number, neighbours_of(obj))
    features = stored.marks, stored.joint_area, stored.pockets
    piece = replace(
        ExportPiece(obj.name, number, outline, neighbours, mesh, label, *features),
        joined_to=tuple(map(int, record.joined_to.split())),
        material=record.material,
        placement=placement,
    )
    return ReadBack(obj, piece, axes, np.append(shift, -found.lift), stored.place, tuple(warnings))


def stretch(obj: bpy.types.Object) -> Floats:
    """The scale along x and y in `facing_axes`, which keeps x and shows a mirroring in y."""
    matrix = assembled_matrix(obj).to_3x3()
    return np.array([matrix.col[0].length, matrix.col[1].length * (-1 if matrix.is_negative else 1)])


def _anchor(outline: shapely.Geometry) -> Floats:
    """The point that was the piece's middle: its origin, unless the user has moved that far off."""
    corners = np.reshape(outline.bounds, (2, 2))
    middle = corners.mean(axis=0)
    return np.asarray(middle * (np.abs(middle) > np.ptp(corners, axis=0) / 8).any())
