"""Child objects that show marks, zones and seam lines. They are never cut or exported."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

import bpy

if TYPE_CHECKING:
    from ...engine.artwork import Artwork
    from ...engine.geometry.parts import Floats


def is_display(obj: bpy.types.Object) -> bool:
    return bool(obj.small_pieces_drawing.is_display)


def displays_of(obj: bpy.types.Object) -> list[bpy.types.Object]:
    return [child for child in obj.children if is_display(child)]


def show(
    obj: bpy.types.Object, artwork: Artwork, to_local: Callable[[Floats], Floats]
) -> list[bpy.types.Object]:
    """Show the artwork on a mesh object, in the collections that it is in, and return what was made.

    `to_local` takes rows of the artwork's x and y to rows of x, y and z in the object's own coordinates.
    """
    from .display_mesh import artwork_mesh

    if not artwork.marks and artwork.avoid is None and artwork.seams is None:
        return []
    name = f"{obj.name} marks"
    display = bpy.data.objects.new(name, artwork_mesh(name, artwork, to_local, obj.data))
    display.small_pieces_drawing.is_display = True
    display.parent, display.hide_select, display.hide_render = obj, True, True
    for collection in obj.users_collection:
        collection.objects.link(display)
    return [display]


def remove_display(obj: bpy.types.Object) -> None:
    """Delete what `show` made for the object."""
    for display in displays_of(obj):
        discard(display)


def discard(display: bpy.types.Object) -> None:
    """Delete one display object, with the mesh and the materials that nothing else uses."""
    mesh = display.data
    bpy.data.objects.remove(display)
    if mesh is not None and not mesh.users:
        materials = set(mesh.materials) - {None}
        bpy.data.meshes.remove(mesh)
        bpy.data.batch_remove([material for material in materials if not material.users])
