"""Which objects are guides. Nothing here does geometry."""

from collections.abc import Iterable

import bpy

Guide = bpy.types.Object | bpy.types.Collection
KINDS = ("avoid", "seams")


def guide_named(name: str) -> Guide | None:
    """The object of that name, or else the collection."""
    return bpy.data.objects.get(name) or bpy.data.collections.get(name)


def objects_in(guide: Guide | None) -> list[bpy.types.Object]:
    """The guide's objects, without those that were deleted from the scene."""
    objects = guide.all_objects if isinstance(guide, bpy.types.Collection) else filter(None, [guide])
    return [obj for obj in objects if obj.users_collection]


def guides_of(cut: bpy.types.Collection) -> list[bpy.types.Object]:
    """The objects that steered a cut's seams."""
    return [obj for kind in KINDS for obj in objects_in(getattr(cut.small_pieces, kind))]


def offered(_owner: object, context: bpy.types.Context, _typed: str) -> Iterable[tuple[str, str]]:
    """The names that a picker lists, each with its kind."""
    scene = context.scene
    yield from (
        (c.name, "Collection") for c in scene.collection.children_recursive if not c.small_pieces.version
    )
    yield from ((obj.name, "Object") for obj in scene.objects if not obj.small_pieces.version)
