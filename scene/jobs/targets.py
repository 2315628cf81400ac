"""Which shapes the selection stands for. Nothing here does geometry."""

from dataclasses import dataclass

import bpy

from ...engine import PartitionError
from ..drawings.display import is_display
from ..guides.chosen import KINDS, Guide, guide_named, guides_of, objects_in
from ..reading import can_read
from ..results.cuts import cuts_in, has_source
from ..results.records import FORMAT_VERSION, sources_of
from ..settings.choices import Choices
from ..settings.rules import RULES


@dataclass(frozen=True)
class Target:
    """One shape to cut."""

    sources: tuple[bpy.types.Object, ...]
    avoid: Guide | None = None
    seams: Guide | None = None
    from_faces: bool = False
    """It is the faces selected in Edit Mode, which may be only part of the sources."""
    stored_faces: str = ""
    """Such faces as an earlier cut has kept them."""
    warnings: tuple[str, ...] = ()


def find_targets(context: bpy.types.Context, choices: Choices) -> list[Target]:
    """The selected objects as one shape, or one each. A piece or a guide stands for its shape."""
    selected, cuts = _selection(context, choices), cuts_in(context.scene)
    if edited := [cut for cut in cuts if cut.small_pieces.editor in selected]:
        return [target_of(edited[0])]
    named = {kind: _named(kind, getattr(choices, kind)) for kind in KINDS}
    guides = {obj for guide in named.values() for obj in objects_in(guide)}
    guides.update(*map(guides_of, cuts), (obj for obj in selected if obj.small_pieces.guided))
    objects = [obj for obj in selected if can_read(obj) and obj not in guides]
    editing = context.mode == "EDIT_MESH" and bool(objects)
    again = [obj.small_pieces.cut for obj in objects if has_source(obj) and not editing]
    left_out = [obj for obj in selected if obj in guides and not obj.small_pieces.guided] if objects else []
    if not editing and (
        choices.keep_seams or (choices.from_sidebar and context.scene.small_pieces.keep_seams)
    ):
        # Who has changed one of several sources means the whole shape, and not that one alone.
        again += [
            cut for cut in cuts if objects and not cut.small_pieces.faces and {*objects} < {*sources_of(cut)}
        ]
    if not objects:
        again = [cut for cut in cuts if not set(selected).isdisjoint(guides_of(cut))]
        guided = (source.object for obj in selected for source in obj.small_pieces.guided)
        objects = [obj for obj in dict.fromkeys(guided) if obj is not None and obj.users_collection]
    groups = _groups(objects, list(dict.fromkeys(again)), choices.separately, editing)
    if not groups:
        raise PartitionError("Nothing to cut is selected. Select a mesh, a closed curve or a text object.")
    warnings = tuple(f'"{obj.name}" guides the seams, so it is not cut itself.' for obj in left_out)
    targets = []
    for sources, faces in groups:
        earlier = [cut.small_pieces for cut in cuts if not set(sources).isdisjoint(sources_of(cut))]
        # Guides that are not named at all are those of the shape's last cut.
        stored = {
            kind: getattr(earlier[-1], kind) for kind in KINDS if earlier and getattr(choices, kind) is None
        }
        avoid, seams = (named | stored).values()
        targets.append(Target(tuple(sources), avoid, seams, editing or bool(faces), faces, warnings))
    return targets


def target_of(cut: bpy.types.Collection) -> Target:
    """The shape that a cut was made from, with its guides."""
    record = cut.small_pieces
    _refuse_newer(cut)
    if not sources_of(cut):
        raise PartitionError(f'What "{cut.name}" was cut from has been deleted. Undo that to cut it again.')
    return Target(tuple(sources_of(cut)), record.avoid, record.seams, bool(record.faces), record.faces)


def _refuse_newer(cut: bpy.types.Collection) -> None:
    if cut.small_pieces.version > FORMAT_VERSION:
        raise PartitionError(f'"{cut.name}" was cut by a newer Small Pieces. Update the extension.')


def _selection(context: bpy.types.Context, choices: Choices) -> list[bpy.types.Object]:
    """The selected objects but for beds and offcuts, the active one first."""
    active = context.view_layer.objects.active
    objects = list(context.objects_in_mode if context.mode.startswith("EDIT") else context.selected_objects)
    if not objects and active is not None and not active.visible_get():
        objects = [active]  # Blender cannot select what is hidden.
    beds = {cut.small_pieces.beds for cut in cuts_in(context.scene)}
    beds.update(objects_in(guide_named(choices.stock)))
    if "bed_object" in RULES[choices.bound].fields:
        beds.add(bpy.data.objects.get(choices.bed_object))
    objects = list(dict.fromkeys(obj.parent or obj if is_display(obj) else obj for obj in objects))
    return sorted((obj for obj in objects if obj not in beds), key=lambda obj: (obj != active, obj.name))


def _named(kind: str, name: str | None) -> Guide | None:
    guide = guide_named(name) if name else None
    if name and guide is None:
        raise PartitionError(
            f'{kind.title()} is "{name}", and no object or collection has that name. Choose another.'
        )
    return guide


def _groups(
    objects: list[bpy.types.Object], again: list[bpy.types.Collection], separately: bool, editing: bool
) -> list[tuple[list[bpy.types.Object], str]]:
    """The sources of each shape, with its stored faces if it has any."""

    def grouped(sources: list[bpy.types.Object], faces: str = "") -> list[tuple[list[bpy.types.Object], str]]:
        apart = separately and not faces
        return [([obj], "") for obj in sources] if apart else [(sources, faces)] * bool(sources)

    groups = []
    for cut in again:
        _refuse_newer(cut)
        groups += grouped(sources_of(cut), cut.small_pieces.faces)
    taken = {source for sources, _ in groups for source in sources}
    fresh = [obj for obj in objects if obj.small_pieces.cut not in again and obj not in taken]
    if editing:
        fresh = [obj for obj in fresh if obj.data.total_face_sel] or fresh
    return groups + grouped(fresh)
