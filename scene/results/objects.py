"""A job's outcomes as objects, all or nothing."""

import math
from contextlib import ExitStack

import bpy
import numpy as np

from ...engine.fabrication import Mesh, Part
from ...engine.geometry.parts import Floats
from ...engine.geometry.plane import Frame
from ...engine.job import Outcome
from ..jobs.targets import Target
from ..selection import enter_object_mode, hide, restorer, select_only
from ..units import millimetres_per_unit
from . import cuts
from .colours import material
from .records import FORMAT_VERSION
from .stored_bounds import dump_bound

# Of a piece's size: an origin that float32 misplaces by less than this is left as it is.
_PLACED = 2e-7
# Blender cuts names off at 63 bytes, and the piece's number must survive.
_TITLE_BYTES = 48


def make_cuts(
    context: bpy.types.Context,
    targets: list[Target],
    outcomes: list[Outcome],
    replace: list[bpy.types.Collection],
    keep: list[bpy.types.Object],
) -> None:
    """Add a collection for each target. The cuts in `replace` go, but for the pieces in `keep`."""
    with ExitStack() as undo:
        undo.callback(restorer(context))
        enter_object_mode(context)
        made = [_make_cut(context, *pair, undo) for pair in zip(targets, outcomes, strict=True)]
        for cut in replace:
            for source in cut.small_pieces.sources:
                if source.object is not None:
                    undo.callback(hide, source.object, context.view_layer)
            cuts.show_sources(cut, context.view_layer)
        _hide_sources(context, made, targets, undo)
        select_only(context, [piece for cut in made for piece in cut.objects])
        undo.pop_all()
    # Deleting cannot be taken back, so it comes last. It also frees the names.
    cuts.remove(replace, keep)
    for cut in made:
        _take_names(cut)


def _make_cut(
    context: bpy.types.Context, target: Target, outcome: Outcome, undo: ExitStack
) -> bpy.types.Collection:
    names = _names(target.title, len(outcome.meshes))
    cut = bpy.data.collections.new(names[0])
    undo.callback(bpy.data.collections.remove, cut)
    record, labels, bound = cut.small_pieces, outcome.settings.labels, outcome.assembly.bound
    unit = millimetres_per_unit(context.scene)
    record.version, record.title, record.faces = FORMAT_VERSION, target.title, target.stored_faces()
    record.bound, record.thickness = dump_bound(bound and bound.scaled(1 / unit)), outcome.thickness / unit
    record.rotation = _euler(target.outline.frame.matrix[:3, :3])
    if labels is not None:
        record.labels, record.label_side = True, labels.side
        record.label_height, record.label_depth = labels.height / unit, labels.depth / unit
    record.summary, record.warnings = outcome.summary, "\n".join(outcome.warnings)
    colours = {colour: material(colour, undo) for colour in {part.colour for part in outcome.assembly.parts}}
    for part, mesh in zip(outcome.assembly.parts, outcome.meshes, strict=True):
        mesh = Mesh(mesh.origin / unit, mesh.vertices / unit, mesh.triangles)
        piece = _make_piece(names[part.number], part, mesh, target.outline.frame, undo)
        piece.rotation_euler = record.rotation
        piece.data.materials.append(colours[part.colour])
        piece.color = colours[part.colour].diffuse_color
        piece.small_pieces.cut, piece.small_pieces.fingerprint = cut, cuts.fingerprint(piece)
        cut.objects.link(piece)
    _home(context, target.sources[0]).children.link(cut)
    return cut


def _make_piece(name: str, part: Part, mesh: Mesh, frame: Frame, undo: ExitStack) -> bpy.types.Object:
    data = bpy.data.meshes.new(name)
    undo.callback(bpy.data.meshes.remove, data)
    piece = bpy.data.objects.new(name, data)
    undo.callback(bpy.data.objects.remove, piece)
    piece.location = frame.to_world(mesh.origin[None])[0]
    # Far from the world's origin float32 moves the object's origin. The vertices make up for it.
    miss = mesh.origin - frame.to_plane(np.array([piece.location], dtype=float))[0]
    vertices = mesh.vertices + miss * (np.abs(miss).max() > _PLACED * np.ptp(mesh.vertices))
    data.from_pydata(vertices.tolist(), [], mesh.triangles.tolist())
    record = piece.small_pieces
    record.version, record.number, record.origin = FORMAT_VERSION, part.number, mesh.origin[:2]
    record.neighbours = " ".join(map(str, part.neighbours))
    return piece


def _euler(axes: Floats) -> tuple[float, float, float]:
    """XYZ angles. Blender's own conversion is float32, and loses digits on nearly upright planes."""
    z = math.atan2(axes[1, 0], axes[0, 0]) if math.hypot(axes[0, 0], axes[1, 0]) > 1e-12 else 0.0
    sideways = np.array([-math.sin(z), math.cos(z), 0.0]) @ axes
    forward = math.cos(z) * axes[0, 0] + math.sin(z) * axes[1, 0]
    return math.atan2(-sideways[2], sideways[1]), math.atan2(-axes[2, 0], forward), z


def _home(context: bpy.types.Context, source: bpy.types.Object) -> bpy.types.Collection:
    """The source's own collection if pieces can be seen and selected there, else the scene's."""
    layers = list(context.view_layer.layer_collection.children)
    while layers:
        layer = layers.pop()
        collection = layer.collection
        locked = collection.library or collection.override_library or collection.hide_select
        if layer.is_visible and not locked and not collection.small_pieces.version:
            if collection in source.users_collection:
                return collection
            layers.extend(layer.children)
    return context.scene.collection


def _hide_sources(
    context: bpy.types.Context, made: list[bpy.types.Collection], targets: list[Target], undo: ExitStack
) -> None:
    # Another cut of other faces may have hidden a source already, and knows how it was before.
    before = {
        s.object: s.hide_render for cut in cuts.cuts_in(context.scene) for s in cut.small_pieces.sources
    }
    for cut, target in zip(made, targets, strict=True):
        for obj in target.sources:
            source = cut.small_pieces.sources.add()
            source.object, source.hide_render = obj, before.get(obj, obj.hide_render)
            if obj.library is None:
                undo.callback(setattr, obj, "hide_render", obj.hide_render)
            hide(obj, context.view_layer)


def _names(title: str, count: int) -> list[str]:
    """The collection's name, then those of the pieces from number 1."""
    title = title.encode()[:_TITLE_BYTES].decode(errors="ignore")
    digits = max(2, len(str(count)))
    return [f"{title} pieces", *(f"{title} {number:0{digits}}" for number in range(1, count + 1))]


def _take_names(cut: bpy.types.Collection) -> None:
    """Drop the ".001" that Blender added while the replaced pieces were still there."""
    names = _names(cut.small_pieces.title, len(cut.objects))
    if cut.name != names[0]:
        cut.name = names[0]
    for piece in cut.objects[:]:
        if piece.name != (name := names[piece.small_pieces.number]):
            piece.name = piece.data.name = name
