"""A model file or a slicer project as mesh objects, which keep what the project says about printing."""

from collections.abc import Sequence
from contextlib import ExitStack
from dataclasses import replace

import bpy
import numpy as np

from ..engine import PartitionError
from ..engine.formats.reading.meshes.contents import Contents
from ..engine.geometry.plane import Frame
from ..engine.meshes.mesh import Material
from ..engine.meshes.projects import Project
from .materials import NO_COLOUR, plain_material
from .reading.materials import FILAMENT
from .results.meshes import fill_mesh
from .selection import active_collection, enter_object_mode, restorer, select_only
from .units import millimetres_per_unit


def add_model(context: bpy.types.Context, name: str, contents: Contents, size: float | None) -> list[float]:
    """Add the objects and select them, all or nothing. Returns the model's sides in millimetres.

    It stands on the 3D cursor, at its true size or with `size` millimetres as its longest side.
    """
    corners = np.concatenate([mesh.vertices + mesh.origin for _, mesh in contents.objects])
    low, high = corners.min(axis=0), corners.max(axis=0)
    factor = size / (high - low).max() if size else 1.0
    scale, foot = factor / millimetres_per_unit(context.scene), np.append((low + high)[:2] / 2, low[2])
    project = contents.project and contents.project.scaled(factor, low[2])
    made: list[bpy.types.ID] = []
    with ExitStack() as undo:
        undo.callback(restorer(context))
        undo.callback(bpy.data.batch_remove, made)
        enter_object_mode(context)
        used = dict.fromkeys(material for _, mesh in contents.objects for material in mesh.materials)
        materials = {material: _add_material(material, made) for material in used}
        objects = []
        for title, mesh in contents.objects:
            made.append(data := bpy.data.meshes.new(title or name))
            made.append(obj := bpy.data.objects.new(data.name, data))
            own = replace(
                mesh, materials=tuple(materials[material] for material in mesh.materials), bodies=()
            )
            fill_mesh(data, own.scaled(scale), scale * (mesh.origin - foot))
            obj.location, obj.small_pieces.project = (
                context.scene.cursor.location,
                project.to_text() if project else "",
            )
            active_collection(context).objects.link(obj)
            objects.append(obj)
        select_only(context, objects)
        undo.pop_all()
    return list(factor * (high - low))


def upright_axis(objects: Sequence[bpy.types.Object], chosen: str | None) -> str | None:
    """The objects' own axis that points up from the bed. A project's changes at a height need it to be Z."""
    projects = (Project.from_text(obj.small_pieces.project) for obj in objects if obj.small_pieces.project)
    if not any(project.changes for project in projects):
        return chosen
    if chosen not in (None, "z"):
        raise PartitionError(
            "Its slicer project has colour changes or pauses at a height, which hold only as it stood there. "
            "Set Up to Automatic, or take them out in the slicer and import it again."
        )
    return "z"


def project_of(objects: Sequence[bpy.types.Object], frame: Frame, scale: float) -> Project | None:
    """The slicer project of the first of them that has one, with its heights measured from the frame.

    `scale` is millimetres per Blender unit.
    """
    obj = next((obj for obj in objects if obj.small_pieces.project), None)
    if obj is None:
        return None
    # The object's origin lies on the project's bed.
    floor = -scale * frame.to_plane(np.array([obj.matrix_world.translation], dtype=float))[0, 2]
    factor = abs(obj.matrix_world.to_scale().z) * scale / millimetres_per_unit(bpy.context.scene)
    return Project.from_text(obj.small_pieces.project).scaled(round(factor, 6), round(floor / factor, 3))


def _add_material(material: Material, made: list[bpy.types.ID]) -> Material:
    """The material under the name that Blender gave it. One without a name stays an empty slot."""
    if not material.name:
        return material
    made.append(new := plain_material(material.name, material.colour or NO_COLOUR))
    if material.filament:
        new[FILAMENT] = material.filament
    return replace(material, name=new.name_full)
