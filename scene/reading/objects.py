"""What an object shows, with its modifiers and instances."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

import bpy
import numpy as np

from ...engine import PartitionError
from ...engine.basics.limits import refuse_too_many_corners
from ...engine.geometry.parts import Floats
from ...engine.geometry.tracing import counted_were
from .meshes import FEWER_CORNERS, MeshCopy, matrix_of, selected_shell, shell_of
from .splines import outlined
from .surface import Faces, Surface

_SPLINES = ("CURVE", "FONT")
_GEOMETRY = ("MESH", "SURFACE", *_SPLINES)


def can_read(obj: bpy.types.Object) -> bool:
    """Whether the object is of a kind that can hold a shape. Does no geometry."""
    return obj.type in _GEOMETRY or (
        obj.instance_type == "COLLECTION" and obj.instance_collection is not None
    )


def refuse_unreadable(obj: bpy.types.Object) -> None:
    """Raise if the object is of a kind that holds no shape, or shows one that cannot be read."""
    if not can_read(obj):
        raise PartitionError(f'"{obj.name}" has no outline. Choose a mesh, a closed curve or a text object.')
    if obj.instance_type in ("VERTS", "FACES"):
        raise PartitionError(
            f'"{obj.name}" shows copies of its children. Use Apply > Make Instances Real first.'
        )


def is_being_edited(obj: bpy.types.Object) -> bool:
    """Whether it is a mesh in Edit Mode, of which only the selection counts."""
    return bool(obj.type == "MESH" and obj.data.is_editmode and obj.mode == "EDIT")


def surface_of(obj: bpy.types.Object, depsgraph: bpy.types.Depsgraph) -> Surface:
    """The faces or lines that a readable object shows."""
    if is_being_edited(obj):
        surface = _selected(obj, depsgraph)
    else:
        with evaluated(obj, depsgraph) as shown:
            surface = _shown(obj.name, shown, depsgraph)
    if not np.isfinite(surface.points).all():
        raise PartitionError(
            f'"{obj.name}" has a corner that is not a finite number. Delete or move that corner.'
        )
    return surface


def _selected(obj: bpy.types.Object, depsgraph: bpy.types.Depsgraph) -> Surface:
    shell, partial = selected_shell(obj)
    matrix = matrix_of(obj.evaluated_get(depsgraph))
    surface = _surface(obj.name, matrix, [(shell, matrix)])
    return replace(surface, one_sided=partial, warnings=edit_warnings(obj))


def edit_warnings(obj: bpy.types.Object) -> tuple[str, ...]:
    """A warning if the object is read in Edit Mode, and so without modifiers that it has."""
    warning = f'The modifiers of "{obj.name}" were left out. Cut it in Object Mode to include them.'
    return (warning,) * (is_being_edited(obj) and any(modifier.show_viewport for modifier in obj.modifiers))


@contextmanager
def evaluated(obj: bpy.types.Object, depsgraph: bpy.types.Depsgraph) -> Iterator[bpy.types.Object]:
    """The object with its modifiers and instances. A copy stands in where Blender skips a hidden one's."""
    shown = obj.evaluated_get(depsgraph)
    if obj.visible_get(view_layer=depsgraph.view_layer) or (
        shown.is_evaluated and not obj.hide_viewport and not obj.modifiers and obj.type == "MESH"
    ):
        yield shown
        return
    copy = obj.copy()
    try:
        copy.hide_viewport = False
        depsgraph.scene.collection.objects.link(copy)
        depsgraph.update()
        yield copy.evaluated_get(depsgraph)
    finally:
        bpy.data.objects.remove(copy)
        depsgraph.update()


def shown_objects(
    obj: bpy.types.Object, depsgraph: bpy.types.Depsgraph
) -> Iterator[tuple[bpy.types.Object, Floats]]:
    """An evaluated object and its instances, with their matrices. Each is valid only until the next."""
    if obj.type in _GEOMETRY:
        yield obj, matrix_of(obj)
    if obj.type != "EMPTY" and not any(modifier.type == "NODES" for modifier in obj.modifiers):
        return
    for instance in depsgraph.object_instances:
        if not instance.is_instance or instance.parent.original != obj.original:
            continue
        made_by_nodes = instance.object.original == obj.original
        if made_by_nodes and instance.object.type in ("CURVE", "CURVES"):
            raise PartitionError(
                f'The nodes of "{obj.name}" put out curves. Add a Fill Curve or Curve to Mesh node.'
            )
        if instance.object.type in _GEOMETRY:
            yield instance.object, matrix_of(instance)


def _shown(name: str, obj: bpy.types.Object, depsgraph: bpy.types.Depsgraph) -> Surface:
    placed, corners = [], 0
    for part, matrix in shown_objects(obj, depsgraph):
        placed.append((shell_of(part), matrix))
        corners += len(placed[-1][0].vertices)
        refuse_too_many_corners(corners, FEWER_CORNERS)
    surface = _surface(name, matrix_of(obj), placed)
    has_body = len(surface.faces) or (obj.type == "FONT" and surface.lines)
    if obj.type in _SPLINES and has_body and np.isfinite(surface.points).all():
        surface = outlined(surface, obj, depsgraph)
    return replace(surface, materials=tuple(dict.fromkeys(m for shell, _ in placed for m in shell.materials)))


def _surface(name: str, matrix: Floats, placed: list[tuple[MeshCopy, Floats]]) -> Surface:
    faces = Faces.together([shell.faces(place) for shell, place in placed])
    rounding = max((shell.rounding(place) for shell, place in placed), default=0.0)
    surface = Surface(name, matrix[:3, :3].T, rounding, faces)
    if not len(faces):
        return replace(surface, lines=tuple(line for shell, place in placed for line in shell.lines(place)))
    stray = sum(len(shell.loose_edges) for shell, _ in placed)
    edges = counted_were(stray, "edge")
    warning = f'{edges} left out of "{name}", for having no face. Fill any that outline a part.'
    return replace(surface, warnings=(warning,) * bool(stray))
