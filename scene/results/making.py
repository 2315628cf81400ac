"""A job's outcomes as cuts in the scene, all or nothing."""

import json
from collections.abc import Sequence
from contextlib import ExitStack

import bpy

from ...engine.basics.steps import Steps
from ...engine.job import Outcome
from ...engine.machines import machine_to_data
from ..jobs.designs import PlacedDesign
from ..jobs.faces import dump_faces
from ..selection import enter_object_mode, hide, restorer, select_only
from ..units import millimetres_per_unit
from . import cuts
from .pieces import PieceMaker, euler_angles, short_title
from .records import FORMAT_VERSION
from .stored_bounds import dump_bound


def cut_steps(
    designs: Sequence[PlacedDesign],
    outcomes: Sequence[Outcome],
    replace: list[bpy.types.Collection],
    keep: list[bpy.types.Object],
) -> Steps[None]:
    """Add a collection for each design. The cuts in `replace` go, but for the pieces in `keep`.

    The objects are made outside the scene, and enter it in the last step. Closing the steps removes them.
    """
    made: list[bpy.types.ID] = []
    names: dict[bpy.types.ID, str] = {}
    total = sum(len(outcome.assembly.parts) + len(outcome.assembly.keys) + 1 for outcome in outcomes)
    unit, new = millimetres_per_unit(bpy.context.scene), []
    with ExitStack() as undo:
        undo.callback(_discard, made)
        for placed, outcome in zip(designs, outcomes, strict=True):
            name = f"{short_title(outcome.design.name)} pieces"
            made.append(cut := bpy.data.collections.new(name))
            new.append(cut)
            names[cut] = name
            _fill_record(cut.small_pieces, placed, outcome, unit)
            for obj, name in PieceMaker(cut, placed.outline, unit, made).objects(outcome):
                names[obj] = name
                yield len(names) / total
        _enter_scene(bpy.context, new, designs, replace)
        undo.pop_all()
    # Deleting cannot be taken back, so it comes last. It also frees the names.
    if replace:  # Even removing nothing makes Blender evaluate every object once more.
        cuts.remove(replace, keep)
    for block, name in names.items():
        if block.name != name:  # Blender added ".001" while the replaced pieces were still there.
            block.name = getattr(block, "data", block).name = name


def _discard(made: list[bpy.types.ID]) -> None:
    cuts.remove_marks(set(made))
    bpy.data.batch_remove(made)


def _fill_record(
    record: bpy.types.PropertyGroup, placed: PlacedDesign, outcome: Outcome, unit: float
) -> None:
    settings, bound, target = outcome.settings, outcome.assembly.bound, placed.target
    record.version, record.title = FORMAT_VERSION, outcome.design.name
    record.faces = dump_faces(placed.outline) if target.from_faces else ""
    record.avoid, record.seams = target.avoid, target.seams
    record.bound = dump_bound(bound and bound.scaled(1 / unit))
    record.machine = json.dumps(machine_to_data(outcome.machine.scaled(1 / unit)))
    record.thickness, record.rotation = (
        outcome.thickness / unit,
        euler_angles(placed.outline.frame.matrix[:3, :3]),
    )
    record.is_solid, record.spacing, record.kerf = (
        bool(outcome.design.solid),
        settings.spacing / unit,
        settings.kerf / unit,
    )
    record.nested = outcome.layout is not None
    record.layout = json.dumps(outcome.layout.to_data()) if outcome.layout else ""
    if (labels := settings.labels) is not None:
        record.labels, record.label_side = True, labels.side
        record.label_height, record.label_depth = labels.height / unit, labels.depth / unit
    record.summary, record.warnings = outcome.summary, "\n".join(outcome.warnings)
    record.notes = "\n".join(outcome.design.notes)


def _enter_scene(
    context: bpy.types.Context,
    new: list[bpy.types.Collection],
    designs: Sequence[PlacedDesign],
    replace: list[bpy.types.Collection],
) -> None:
    """Link the cuts, hide their sources and select their pieces. A failure takes all of that back."""
    layer = context.view_layer
    with ExitStack() as undo:
        undo.callback(restorer(context))
        enter_object_mode(context)
        for cut in replace:
            for source in cut.small_pieces.sources:
                if source.object is not None:
                    undo.callback(hide, source.object, layer)
            cuts.show_sources(cut, layer)
        # Another cut of other faces may have hidden a source already, and knows how it was before.
        before = {
            s.object: s.hide_render for cut in cuts.cuts_in(context.scene) for s in cut.small_pieces.sources
        }
        for cut, placed in zip(new, designs, strict=True):
            for obj in placed.target.sources:
                source = cut.small_pieces.sources.add()
                source.object, source.hide_render = obj, before.get(obj, obj.hide_render)
                if obj.library is None:
                    undo.callback(setattr, obj, "hide_render", obj.hide_render)
                hide(obj, layer)
        for cut, placed in zip(new, designs, strict=True):
            _home(context, placed.target.sources[0]).children.link(cut)
        objects = (obj for cut in new for obj in cut.objects)
        select_only(context, [obj for obj in objects if obj.small_pieces.cut and not obj.small_pieces.is_key])
        undo.pop_all()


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
