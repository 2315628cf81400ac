"""A new seam line or zone on a shape, ready to be moved."""

from collections.abc import Sequence

import bmesh
import bpy
import numpy as np
import shapely
from mathutils import Matrix

from ...engine.geometry.parts import regular_polygon
from ..jobs.designs import PlacedDesign
from ..reading import Outline
from ..results.records import FORMAT_VERSION
from ..selection import enter_object_mode, select_only
from .chosen import objects_in

_NAMES = {"seams": ("Seam", "Seams"), "avoid": ("Zone", "Zones")}
# Of the shape's shorter side: how far a seam line reaches past the shape, and a zone's radius.
_OVERHANG, _RADIUS = 0.1, 0.15
_ZONE_CORNERS = 12


def add_guide(context: bpy.types.Context, kind: str, placed: PlacedDesign) -> bpy.types.Object:
    """Add a guide in the shape's middle, put it among the sidebar's guides of its kind, and select it."""
    enter_object_mode(context)
    data, place = (_in_space if placed.in_height else _on_top)(kind, placed.outline)
    guide = bpy.data.objects.new(data.name, data)
    guide.matrix_world = Matrix(placed.outline.frame.matrix.tolist()) @ Matrix.Translation(place)
    guide.show_in_front = guide.hide_render = True
    guide.display_type = "WIRE"
    for source in placed.target.sources:
        guide.small_pieces.guided.add().object = source
    _collection(context.scene, kind).objects.link(guide)
    select_only(context, [guide])
    return guide


def _on_top(kind: str, outline: Outline) -> tuple[bpy.types.Curve, Sequence[float]]:
    """A line or a ring, and its place in the shape's frame."""
    size = np.array(outline.shape.bounds[2:])
    if kind == "seams":
        middle, across = size / 2, np.eye(2)[size.argmin()] * size.min() * (0.5 + _OVERHANG)
        points = np.array([-across, across])
    else:
        middle = shapely.get_coordinates(shapely.maximum_inscribed_circle(outline.shape))[0]
        points = regular_polygon(_ZONE_CORNERS, _RADIUS * size.min())
    curve = bpy.data.curves.new(_NAMES[kind][0], "CURVE")
    curve.dimensions, curve.fill_mode = "2D", "NONE"
    spline = curve.splines.new("POLY")
    spline.use_cyclic_u = kind == "avoid"
    spline.points.add(len(points) - 1)
    spline.points.foreach_set("co", np.hstack([points, np.tile([0, 1], (len(points), 1))]).ravel())
    return curve, (*middle, outline.thickness)


def _in_space(kind: str, outline: Outline) -> tuple[bpy.types.Mesh, Sequence[float]]:
    """A plane or a ball, and its place in the shape's frame."""
    size, shape = np.array([*outline.shape.bounds[2:], outline.thickness]), bmesh.new()
    if kind == "seams":
        bmesh.ops.create_grid(shape, x_segments=1, y_segments=1, size=size[:2].max() * (0.5 + _OVERHANG))
    else:
        bmesh.ops.create_icosphere(shape, subdivisions=2, radius=_RADIUS * size.min())
    shape.to_mesh(mesh := bpy.data.meshes.new(_NAMES[kind][0]))
    shape.free()
    return mesh, (size / 2).tolist()


def _collection(scene: bpy.types.Scene, kind: str) -> bpy.types.Collection:
    """The collection that the sidebar names. If it names one object, a new collection takes that in."""
    sidebar = scene.small_pieces
    chosen = getattr(sidebar, f"{kind}_guide")
    if chosen in scene.collection.children_recursive and chosen.library is None:
        return chosen
    collection = bpy.data.collections.new(_NAMES[kind][1])
    scene.collection.children.link(collection)
    for obj in objects_in(chosen):
        collection.objects.link(obj)
    setattr(sidebar, f"{kind}_guide", collection)
    sidebar.version = FORMAT_VERSION
    return collection
