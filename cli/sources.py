"""The shape to cut, from a file or from Blender's objects."""

from argparse import Namespace

import shapely

from ..engine import PartitionError
from ..engine.formats.reading.svg import read_svg
from ..engine.job import Design
from .arguments import UsageError


def read_design(options: Namespace, in_blender: bool) -> Design:
    if options.file is None and in_blender:
        return _from_objects(options.object, options.size)
    if options.object or (options.file is not None and options.file.suffix.lower() == ".blend"):
        raise UsageError("Blender reads objects: blender --background FILE.blend --command small_pieces ...")
    if options.file is None:
        raise UsageError("name the SVG file to cut")
    drawing = read_svg(options.file, size=options.size, reading=options.read or "auto")
    return Design(options.file.stem, drawing.shape, 0.0, drawing.slack, drawing.warnings)


def _from_objects(names: list[str] | None, size: float | None) -> Design:
    """The named objects, or else those that were selected when the file was saved."""
    import bpy

    from ..scene.reading import can_read, read_outline
    from ..scene.units import millimetres_per_unit

    layer = bpy.context.view_layer
    readable = [obj for obj in bpy.context.scene.objects if can_read(obj)]
    known = ", ".join(f'"{obj.name}"' for obj in readable[:10]) + ", ..." * (len(readable) > 10)
    advice = f"Give --object one of {known}." if readable else "Name a .blend file before --command."
    if missing := [name for name in names or () if name not in bpy.data.objects]:
        raise PartitionError(f'There is no object named "{missing[0]}". {advice}')
    selected = sorted(filter(can_read, layer.objects.selected), key=lambda obj: obj != layer.objects.active)
    objects = [bpy.data.objects[name] for name in dict.fromkeys(names)] if names else selected
    if not objects:
        raise PartitionError(f"No object is named or selected. {advice}")
    outline = read_outline(objects, bpy.context.evaluated_depsgraph_get())
    scale = size / max(outline.shape.bounds) if size else millimetres_per_unit(bpy.context.scene)
    shape = shapely.transform(outline.shape, lambda points: points * scale)
    return Design(objects[0].name, shape, outline.thickness * scale, outline.slack, outline.warnings)
