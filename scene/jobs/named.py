"""The design of objects that the command names."""

from collections.abc import Callable, Sequence
from functools import partial

import bpy

from ...engine import PartitionError
from ...engine.job import Design
from ..guides.chosen import guide_named, objects_in
from ..guides.reading import GuideReader
from ..models import upright_axis
from ..reading import can_read, read_outline
from ..units import millimetres_per_unit
from .designs import design_of

_MOST_NAMES = 10


def read_named(
    names: Sequence[str],
    *,
    avoid: list[str],
    seams: list[str],
    marked_seams: bool,
    size: float | None,
    up: str | None,
    front: str | None,
    in_height: Callable[[Design], bool],
    thickness: float,
) -> Design:
    """The named objects, or else those that were selected when the file was saved. Lengths are millimetres.

    The names of objects and collections are taken out of `avoid` and `seams`; the rest is the caller's.
    `in_height` tells whether a design will be cut in height, where guides mean planes and spaces.
    """
    guides = [_taken(avoid), _taken(seams)]
    objects = tuple(_objects(names, {*guides[0], *guides[1]}))
    depsgraph, scale = bpy.context.evaluated_depsgraph_get(), millimetres_per_unit(bpy.context.scene)
    read = partial(read_outline, objects, depsgraph, up=upright_axis(objects, up), front=front)
    outline = read(thickness=thickness / scale)
    if size:
        scale = size / max(*outline.shape.bounds, outline.thickness * bool(outline.solid))
        if outline.solid is not None and outline.solid.has_base:  # Its thickness goes by the new scale.
            outline = read(thickness=thickness / scale)
    design, reader = design_of(objects, outline, scale), GuideReader(outline.frame, scale, depsgraph)
    return reader.guided(design, guides[0], guides[1], objects * marked_seams, in_height=in_height(design))


def _taken(names: list[str]) -> list[bpy.types.Object]:
    objects = [obj for name in names for obj in objects_in(guide_named(name))]
    names[:] = [name for name in names if guide_named(name) is None]
    return objects


def _objects(names: Sequence[str], guides: set[bpy.types.Object]) -> list[bpy.types.Object]:
    layer = bpy.context.view_layer
    readable = [f'"{obj.name}"' for obj in bpy.context.scene.objects if can_read(obj)]
    known = ", ".join(readable[:_MOST_NAMES]) + ", ..." * (len(readable) > _MOST_NAMES)
    advice = f"Give --object one of {known}." if readable else "Name a .blend file before --command."
    if missing := [name for name in names if name not in bpy.data.objects]:
        raise PartitionError(f'There is no object named "{missing[0]}". {advice}')
    selected = [obj for obj in layer.objects.selected if can_read(obj) and obj not in guides]
    selected.sort(key=lambda obj: obj != layer.objects.active)
    objects = [bpy.data.objects[name] for name in dict.fromkeys(names)] or selected
    if not objects:
        raise PartitionError(f"No object is named or selected. {advice}")
    return objects
