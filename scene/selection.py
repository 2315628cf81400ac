"""Mode, selection and hiding."""

from collections.abc import Callable

import bpy

from .drawings.display import displays_of


def restorer(context: bpy.types.Context) -> Callable[[], None]:
    """A function that puts the mode, the selection and what is hidden back as they are now."""
    layer = context.view_layer
    active = layer.objects.active
    mode = active.mode if active else "OBJECT"
    states = [(obj, obj.hide_get(), obj.select_get()) for obj in layer.objects]
    editing = set(context.objects_in_mode) if mode == "EDIT" else set()

    def restore() -> None:
        layer.update()
        layer.objects.active = active
        for obj, hidden, _ in states:
            obj.hide_set(hidden)
            obj.select_set(obj in editing)  # Edit Mode takes in whatever is selected.
        if active is not None and active.mode != mode:
            bpy.ops.object.mode_set(mode=mode)
        for obj, _, selected in states:
            obj.select_set(selected)

    return restore


def enter_object_mode(context: bpy.types.Context) -> None:
    if context.mode != "OBJECT":
        bpy.ops.object.mode_set(mode="OBJECT")


def select_only(context: bpy.types.Context, objects: list[bpy.types.Object]) -> None:
    """Select the objects, make the first active, and bring them into local view if that is on."""
    layer, space = context.view_layer, context.space_data
    layer.update()
    for obj in layer.objects.selected[:]:
        obj.select_set(False)
    for obj in objects:
        if getattr(space, "local_view", None):
            obj.local_view_set(space, True)
        obj.select_set(True)
    layer.objects.active = objects[0] if objects else None


def hide(obj: bpy.types.Object, view_layer: bpy.types.ViewLayer) -> None:
    """Hide from the viewport and from renders, with the marks that it shows."""
    for shown in (obj, *displays_of(obj)):
        if shown in view_layer.objects.values():
            shown.hide_set(True, view_layer=view_layer)
    if obj.library is None:
        obj.hide_render = True


def active_collection(context: bpy.types.Context) -> bpy.types.Collection:
    """The active collection if a new object can be seen and selected there, else the scene's."""
    layer = context.view_layer.active_layer_collection
    return layer.collection if takes_objects(layer) else context.scene.collection


def takes_objects(layer: bpy.types.LayerCollection) -> bool:
    """Whether a new object could be put there, seen and selected. A cut holds only its own."""
    collection = layer.collection
    locked = collection.library or collection.override_library or collection.hide_select
    return bool(layer.is_visible and not locked and not collection.small_pieces.version)
