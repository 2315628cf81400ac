"""Cuts that are already in the file: finding them, telling edited pieces, and removing them."""

import hashlib
from array import array
from collections.abc import Container, Iterable

import bpy

from ..drawings.display import discard, displays_of, is_display
from ..selection import hide
from .records import is_piece, objects_of, pieces_of, sources_of


def cuts_in(scene: bpy.types.Scene) -> list[bpy.types.Collection]:
    """The scene's own cuts. Those linked from another file cannot be changed, so they do not count."""
    return [c for c in scene.collection.children_recursive if c.small_pieces.version and c.library is None]


def current_cuts(context: bpy.types.Context) -> list[bpy.types.Collection]:
    """The cuts that the selection belongs to, as pieces or as sources. With nothing selected, the newest."""
    cuts = cuts_in(context.scene)
    selected = set(context.selected_objects)
    if not selected:
        return sorted(cuts, key=lambda cut: cut.session_uid)[-1:]
    of_pieces = {obj.small_pieces.cut for obj in selected}
    return [c for c in cuts if c in of_pieces or not selected.isdisjoint((*helpers_of(c), *sources_of(c)))]


def helpers_of(cut: bpy.types.Collection) -> list[bpy.types.Object]:
    """The outlines of the cut's beds and the editable seams, while it has them."""
    return [obj for obj in (cut.small_pieces.beds, cut.small_pieces.editor) if obj is not None]


def cut_being_edited(scene: bpy.types.Scene) -> bpy.types.Collection | None:
    """The cut whose seams are being edited."""
    return next((cut for cut in cuts_in(scene) if cut.small_pieces.editing), None)


def fingerprint(piece: bpy.types.Object) -> str:
    """Changes with anything that a user would be sorry to lose. Renaming and exploding leave it alone."""
    mesh = piece.data
    points, corners = array("f", bytes(12 * len(mesh.vertices))), array("i", bytes(4 * len(mesh.loops)))
    mesh.vertices.foreach_get("co", points)
    if corners:  # Blender's own array is read far quicker than a property of all corners.
        mesh.attributes[".corner_vert"].data.foreach_get("value", corners)
    additions = (
        piece.modifiers,
        piece.constraints,
        piece.vertex_groups,
        mesh.uv_layers,
        mesh.color_attributes,
    )
    traits = (
        *piece.location,
        *piece.rotation_euler,
        *piece.scale,
        *map(len, additions),
        *(data is None for data in (piece.parent, piece.animation_data, mesh.shape_keys)),
        *(slot.material is not None and slot.material.small_pieces.version for slot in piece.material_slots),
    )
    return hashlib.sha256(points.tobytes() + corners.tobytes() + array("d", traits).tobytes()).hexdigest()


def edited_pieces(cuts: Iterable[bpy.types.Collection]) -> list[bpy.types.Object]:
    """Pieces that the user has changed or copied, or parented something to."""
    parents = {obj.parent for obj in bpy.data.objects if not is_display(obj)}
    edited = []
    for cut in cuts:
        numbers = set()
        for piece in objects_of(cut):
            record = piece.small_pieces
            if piece.mode == "EDIT":
                piece.update_from_editmode()
            is_copy = (record.is_key, record.number) in numbers
            if (
                is_copy
                or piece in parents
                or piece.type != "MESH"
                or fingerprint(piece) != record.fingerprint
            ):
                edited.append(piece)
            numbers.add((record.is_key, record.number))
    return edited


def describe(pieces: list[bpy.types.Object]) -> str:
    others = len(pieces) - 1
    return f'"{pieces[0].name}"' + (f" and {others} more have" if others else " has") + " been edited"


def remove(cuts: Iterable[bpy.types.Collection], keep: Iterable[bpy.types.Object] = ()) -> None:
    """Delete the cuts. The pieces in `keep` stay, as ordinary objects."""
    for piece in keep:
        piece.small_pieces.version, piece.small_pieces.cut = 0, None
        piece.name = f"{piece.name} kept"  # The piece that takes its number takes its name.
    for cut in cuts:
        ours = {*objects_of(cut), *helpers_of(cut)}
        remove_marks(ours)
        if cut.children or not ours.issuperset(cut.objects):  # What is left is the user's.
            cut.small_pieces.version = 0
            cut.small_pieces.sources.clear()
            cut.name = f"{cut.small_pieces.title} kept"
        else:
            bpy.data.collections.remove(cut)
        remove_objects(list(ours))
    bpy.data.batch_remove([m for m in bpy.data.materials if m.small_pieces.version and not m.users])


def remove_marks(pieces: Container[bpy.types.ID]) -> None:
    """Delete the objects that show the marks of these pieces, or the copies on these beds."""
    for display in [obj for obj in bpy.data.objects if is_display(obj) and obj.parent in pieces]:
        discard(display)


def remove_objects(objects: list[bpy.types.Object]) -> None:
    """Delete the objects, and the meshes that nothing else uses."""
    meshes = {obj.data for obj in objects if obj.type == "MESH"}
    bpy.data.batch_remove(objects)
    bpy.data.batch_remove([mesh for mesh in meshes if not mesh.users])


def show_sources(cut: bpy.types.Collection, view_layer: bpy.types.ViewLayer) -> list[bpy.types.Object]:
    """Undo the hiding of the cut's sources, and return those that are in the view layer."""
    shown = []
    for source in cut.small_pieces.sources:
        obj = source.object
        if obj is not None and obj.library is None:
            obj.hide_render = source.hide_render
        if obj is not None and obj in view_layer.objects.values():
            obj.hide_set(False, view_layer=view_layer)
            for display in displays_of(obj):
                display.hide_set(False, view_layer=view_layer)
            shown.append(obj)
    return shown


def shows_sources(cut: bpy.types.Collection) -> bool:
    """Whether any of the objects that were cut can be seen."""
    return any(source.visible_get() for source in sources_of(cut))


def swap_for_sources(cut: bpy.types.Collection, view_layer: bpy.types.ViewLayer) -> list[bpy.types.Object]:
    """Hide the pieces and show their sources, which are returned."""
    _hide_pieces(cut, view_layer, hidden=True)
    return show_sources(cut, view_layer)


def swap_for_pieces(cut: bpy.types.Collection, view_layer: bpy.types.ViewLayer) -> list[bpy.types.Object]:
    """Hide the sources and show their pieces, which are returned."""
    for source in sources_of(cut):
        hide(source, view_layer)
    _hide_pieces(cut, view_layer, hidden=False)
    return [piece for piece in pieces_of(cut) if piece.visible_get()]


def _hide_pieces(cut: bpy.types.Collection, layer: bpy.types.ViewLayer, *, hidden: bool) -> None:
    for obj in {*cut.objects, *objects_of(cut)} & {*layer.objects}:
        if obj.small_pieces.cut == cut or is_display(obj) or obj == cut.small_pieces.beds:
            obj.hide_set(hidden, view_layer=layer)


def has_source(obj: bpy.types.Object) -> bool:
    """Whether this is a piece whose shape can be cut again."""
    return is_piece(obj) and bool(sources_of(obj.small_pieces.cut))
