"""A drawing as a flat mesh object."""

from contextlib import ExitStack

import bpy
import numpy as np
from shapely import MultiPolygon

from ...engine.fabrication import flat_mesh
from ..selection import enter_object_mode, restorer, select_only
from ..units import millimetres_per_unit


def add_shape(context: bpy.types.Context, name: str, shape: MultiPolygon) -> None:
    """Add a shape given in millimetres, with its origin at the 3D cursor, and select it. All or nothing."""
    islands = [flat_mesh(island) for island in shape.geoms]
    starts = np.cumsum([0, *(len(island.vertices) for island in islands[:-1])])
    vertices = np.concatenate([island.vertices + island.origin for island in islands])
    faces = np.concatenate([island.triangles + start for island, start in zip(islands, starts, strict=True)])
    with ExitStack() as undo:
        undo.callback(restorer(context))
        enter_object_mode(context)
        mesh = bpy.data.meshes.new(name)
        undo.callback(bpy.data.meshes.remove, mesh)
        mesh.from_pydata((vertices / millimetres_per_unit(context.scene)).tolist(), [], faces.tolist())
        obj = bpy.data.objects.new(name, mesh)
        undo.callback(bpy.data.objects.remove, obj)
        obj.location = context.scene.cursor.location
        _home(context).objects.link(obj)
        select_only(context, [obj])
        undo.pop_all()


def _home(context: bpy.types.Context) -> bpy.types.Collection:
    """The active collection, if a new object can be seen and selected there."""
    layer = context.view_layer.active_layer_collection
    collection = layer.collection
    locked = collection.library or collection.override_library or collection.hide_select
    return collection if layer.is_visible and not locked else context.scene.collection
