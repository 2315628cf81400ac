"""Builders of the objects that makers have, and the comparison with their clean twin."""

from functools import cache

import bpy
import numpy as np
import shapely
from shapely import Polygon

from small_pieces.engine import AlignedBox, partition_steps
from small_pieces.scene.reading import read_outline

OUTER = [(0, 0), (0.66, 0), (0.66, 0.25), (0.4, 0.44), (0, 0.44)]
HOLE = [(0.1, 0.1), (0.3, 0.12), (0.25, 0.3), (0.1, 0.3)]
SIGN = Polygon(OUTER, [HOLE])


def link(data, name="Shape"):
    obj = bpy.data.objects.new(name, data)
    bpy.context.scene.collection.objects.link(obj)
    return obj


def mesh(vertices, faces=(), edges=(), name="Shape"):
    data = bpy.data.meshes.new(name)
    data.from_pydata([(*map(float, vertex), 0.0)[:3] for vertex in vertices], edges, faces)
    return link(data, name)


def triangles(shape=SIGN):
    parts = shapely.get_parts(shapely.constrained_delaunay_triangles(shape))
    return [np.array(part.exterior.coords[:3]) for part in shapely.orient_polygons(parts)]


def soup(faces, name="Shape"):
    """Each face has vertices of its own."""
    ends = np.cumsum([len(face) for face in faces])
    numbers = [range(end - len(face), end) for face, end in zip(faces, ends, strict=True)]
    return mesh([corner for face in faces for corner in face], numbers, name=name)


def clean(shape=SIGN, name="Shape"):
    vertices, index = np.unique(np.concatenate(triangles(shape)), axis=0, return_inverse=True)
    return mesh(vertices, index.reshape(-1, 3).tolist(), name=name)


def curve(*loops, kind="POLY", dimensions="2D", filled=True, cyclic=True, name="Shape"):
    data = bpy.data.curves.new(name, "CURVE")
    data.dimensions = dimensions
    if dimensions == "2D":
        data.fill_mode = "BOTH" if filled else "NONE"
    for loop in loops:
        spline = data.splines.new(kind)
        points = spline.bezier_points if kind == "BEZIER" else spline.points
        points.add(len(loop) - 1)
        for point, corner in zip(points, loop, strict=True):
            point.co = (*corner, 0)[:3] if kind == "BEZIER" else (*(*corner, 0)[:3], 1)
        for point in spline.bezier_points:
            point.handle_left_type = point.handle_right_type = "VECTOR"
        spline.use_cyclic_u, spline.order_u = cyclic, 2
    return link(data, name)


def text(body):
    data = bpy.data.curves.new("Text", "FONT")
    data.body = body
    return link(data, "Text")


def corners(shape):
    return shape.exterior.coords[:-1]


def solidified(obj, thickness=0.004):
    obj.modifiers.new("Solidify", "SOLIDIFY").thickness = thickness
    return obj


def converted(obj):
    """A mesh object with what `obj` shows."""
    return link(bpy.data.meshes.new_from_object(obj.evaluated_get(bpy.context.evaluated_depsgraph_get())))


def select(*objects):
    bpy.context.view_layer.update()
    for obj in bpy.context.view_layer.objects:
        obj.select_set(obj in objects)
    bpy.context.view_layer.objects.active = objects[0]


def edit(*objects, faces=lambda face: True):
    for obj in objects:
        for element in (*obj.data.vertices, *obj.data.edges):
            element.select = False
        for face in obj.data.polygons:
            face.select = faces(face)
            for corner in face.loop_indices if face.select else ():
                obj.data.vertices[obj.data.loops[corner].vertex_index].select = True
                obj.data.edges[obj.data.loops[corner].edge_index].select = True
    select(*objects)
    bpy.context.tool_settings.mesh_select_mode = (False, False, True)
    bpy.ops.object.mode_set(mode="EDIT")


def read(*objects):
    return read_outline(objects, bpy.context.evaluated_depsgraph_get())


def in_world(outline):
    """The outline seen from above."""
    return shapely.transform(outline.shape, lambda points: outline.frame.to_world(points)[:, :2])


def count(outline, bed=0.22):
    return _count(outline.shape, bed, outline.slack)


@cache
def _count(shape, bed, slack):
    *_, last = partition_steps(shape, AlignedBox(bed), effort="draft", slack=slack)
    return len(last.best.pieces)


def assert_same(shape, twin, within=2e-6):
    def rings(geometry):
        return sorted(len(island.interiors) for island in shapely.get_parts(geometry))

    assert shape.is_valid
    assert rings(shape) == rings(twin)
    assert shapely.hausdorff_distance(shape, twin) < within
    assert shape.symmetric_difference(twin).area < within * twin.length


def assert_reads_as_sign(*objects, thickness=0, warning=None, within=2e-6):
    outline = read(*objects)
    assert_same(outline.shape, SIGN, within)
    assert abs(outline.thickness - thickness) < within
    assert (
        [warning in sentence for sentence in outline.warnings] == [True] if warning else not outline.warnings
    )
    assert count(outline) == 6
    return outline
