"""A drawing as a flat mesh object."""

from contextlib import ExitStack

import bpy
import numpy as np
from mathutils import Matrix, Vector
from shapely import MultiPolygon

from ...engine import PartitionError
from ...engine.fabrication import flat_mesh
from ...engine.formats.reading import Drawing
from ..selection import active_collection, enter_object_mode, restorer, select_only
from ..units import millimetres_per_unit
from .display import discard, displays_of, remove_display, show
from .records import Request, corner_of, placement_in, remember, scale_of


def add_drawing(context: bpy.types.Context, request: Request) -> Drawing:
    """Add a file's shape and marks at the 3D cursor, and select it. All or nothing."""
    drawing, scale = request.read(context.scene), millimetres_per_unit(context.scene)
    with ExitStack() as undo:
        obj = _add(context, request.path.stem, drawing.shape, undo)
        undo.callback(remove_display, obj)
        if request.keep_place:
            obj.location += Vector((*drawing.corner, 0)) / scale
        _show(obj, drawing, scale)
        remember(obj, request, drawing, scale)
        undo.pop_all()
    return drawing


def read_again(context: bpy.types.Context, obj: bpy.types.Object, request: Request) -> Drawing:
    """Replace an imported object's mesh and marks. It keeps its place, materials and modifiers."""
    if obj.library or obj.override_library:
        raise PartitionError(f'"{obj.name}" is linked from another file. Make it local, or change it there.')
    drawing, scale, placement = request.read(context.scene), scale_of(obj), Matrix(placement_in(obj).tolist())
    moved = (Vector(drawing.corner) - Vector(corner_of(obj))).to_3d() / scale
    old_mesh, old_displays = obj.data, displays_of(obj)
    with ExitStack() as undo:
        undo.callback(restorer(context))
        enter_object_mode(context)
        mesh = _mesh(old_mesh.name, drawing.shape, scale, undo)
        mesh.transform(placement)
        for material in old_mesh.materials:
            mesh.materials.append(material)
        obj.data = mesh
        undo.callback(setattr, obj, "data", old_mesh)
        for display in _show(obj, drawing, scale):
            undo.callback(discard, display)
            display.matrix_parent_inverse = placement
        remember(obj, request, drawing, scale)
        undo.pop_all()
    if request.keep_place:
        obj.location += obj.matrix_basis.to_3x3() @ placement.to_3x3() @ moved
    for display in old_displays:
        discard(display)
    for display in displays_of(obj):
        display.name = f"{obj.name} marks"
    if not old_mesh.users:
        bpy.data.meshes.remove(old_mesh)
        mesh.name = obj.name
    return drawing


def _add(context: bpy.types.Context, name: str, shape: MultiPolygon, undo: ExitStack) -> bpy.types.Object:
    undo.callback(restorer(context))
    enter_object_mode(context)
    obj = bpy.data.objects.new(name, _mesh(name, shape, millimetres_per_unit(context.scene), undo))
    undo.callback(bpy.data.objects.remove, obj)
    obj.location = context.scene.cursor.location
    active_collection(context).objects.link(obj)
    select_only(context, [obj])
    return obj


def _mesh(name: str, shape: MultiPolygon, scale: float, undo: ExitStack) -> bpy.types.Mesh:
    islands = [flat_mesh(island) for island in shape.geoms]
    starts = np.cumsum([0, *(len(island.vertices) for island in islands[:-1])])
    vertices = np.concatenate([island.vertices + island.origin for island in islands])
    faces = np.concatenate([island.triangles + start for island, start in zip(islands, starts, strict=True)])
    mesh = bpy.data.meshes.new(name)
    undo.callback(bpy.data.meshes.remove, mesh)
    mesh.from_pydata((vertices / scale).tolist(), [], faces.tolist())
    return mesh


def _show(obj: bpy.types.Object, drawing: Drawing, scale: float) -> list[bpy.types.Object]:
    return show(obj, drawing.artwork, lambda points: np.insert(points / scale, 2, 0.0, axis=1))
