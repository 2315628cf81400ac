"""Scenes to cut, and plain ways to look at what came of it."""

import ctypes

import bpy
import numpy as np
import shapely

ELL = shapely.Polygon([(0, 0), (0.7, 0), (0.7, 0.2), (0.25, 0.3), (0.2, 0.6), (0, 0.6)])
PANEL = shapely.box(0, 0, 0.66, 0.44)


def add(shape=PANEL, name="Panel"):
    """One n-gon, selected alone."""
    mesh = bpy.data.meshes.new(name)
    corners = [(x, y, 0) for x, y in shapely.orient_polygons(shape).exterior.coords[:-1]]
    mesh.from_pydata(corners, [], [range(len(corners))])
    obj = bpy.data.objects.new(name, mesh)
    bpy.context.scene.collection.objects.link(obj)
    select(obj)
    return obj


def select(*objects):
    bpy.context.view_layer.update()
    for obj in bpy.context.view_layer.objects:
        obj.select_set(obj in objects)
    bpy.context.view_layer.objects.active = objects[0] if objects else None


def cut(**arguments):
    """Partition at draft effort, by default for an aligned 220 mm bed, and return the pieces by number."""
    defaults = {"effort": "DRAFT"} | ({} if "bound" in arguments else {"bound": "ALIGNED_BOX", "width": 0.22})
    assert bpy.ops.small_pieces.partition(**defaults | arguments) == {"FINISHED"}
    return sorted(bpy.context.selected_objects, key=lambda obj: obj.name)


def reopen(folder):
    bpy.ops.wm.save_as_mainfile(filepath=str(folder / "saved.blend"))
    bpy.ops.wm.open_mainfile(filepath=str(folder / "saved.blend"))


def reports(capfd):
    """What operators have reported since the last look. Blender prints that through C's buffer."""
    ctypes.CDLL(None).fflush(None)
    return capfd.readouterr().out


def record(piece):
    return piece.small_pieces.cut.small_pieces


def world_points(obj):
    bpy.context.view_layer.update()
    matrix = np.array(obj.matrix_world)
    return (
        np.array([vertex.co for vertex in obj.data.vertices], dtype=float) @ matrix[:3, :3].T + matrix[:3, 3]
    )


def outline(obj, space=None):
    """The object from above, in the world or in the axes of the matrix `space`."""
    points = world_points(obj)
    if space is not None:
        space = np.array(space)
        points = (points - space[:3, 3]) @ np.linalg.inv(space[:3, :3]).T
    faces = [shapely.Polygon(points[list(face.vertices), :2]) for face in obj.data.polygons]
    return shapely.union_all([face for face in faces if face.area > 1e-14])


def solid_volume(obj):
    """The volume with modifiers, or None unless each edge has two faces that agree about the outside."""
    import bmesh  # It exists only once bpy is imported.

    mesh = bmesh.new()
    mesh.from_object(obj, bpy.context.evaluated_depsgraph_get())
    volume = mesh.calc_volume(signed=True) if all(edge.is_contiguous for edge in mesh.edges) else None
    mesh.free()
    return volume


def snapshot():
    """All that a failed or cancelled operator must leave as it was."""
    context, data = bpy.context, bpy.data
    context.view_layer.update()
    blocks = (data.objects, data.meshes, data.curves, data.materials, data.collections)
    return (
        [sorted(block.keys()) for block in blocks],
        {obj.name: (obj.mode, obj.select_get(), obj.hide_get(), obj.hide_render) for obj in data.objects},
        context.view_layer.objects.active,
    )
