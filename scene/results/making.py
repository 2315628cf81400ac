"""A job's outcomes as cuts in the scene, all or nothing."""

import json
from collections.abc import Sequence
from contextlib import ExitStack

import bpy

from ...engine.basics.steps import Steps
from ...engine.job import Outcome
from ...engine.keeping import write_kept
from ...engine.machines import machine_to_data
from ..jobs.designs import PlacedDesign
from ..jobs.faces import dump_faces
from ..selection import enter_object_mode, hide, restorer, select_only, takes_objects
from ..settings.relevance import unused
from ..units import millimetres_per_unit
from . import cuts
from .piece_sets import dump_extras
from .pieces import PieceMaker, euler_angles, short_title
from .records import FORMAT_VERSION, pieces_of
from .report import store_report
from .sources import state_of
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
            earlier = {} if placed.earlier is None else _by_number(placed.earlier)
            locked = {number: piece for number, piece in earlier.items() if piece.small_pieces.locked}
            for obj, name in PieceMaker(cut, placed.outline.frame, unit, made, locked).objects(outcome):
                names[obj] = name
                yield min(len(names) / total, 1)
            # A change counts until the piece is exported, through any number of further cuts.
            waiting = {number for number, piece in earlier.items() if piece.small_pieces.changed}
            for number, piece in _by_number(cut).items() if earlier else ():
                piece.small_pieces.changed = number in {*outcome.changed, *waiting} - {*locked}
        _enter_scene(bpy.context, new, designs, replace)
        undo.pop_all()
    # Deleting cannot be taken back, so it comes last. It also frees the names.
    if replace:  # Even removing nothing makes Blender evaluate every object once more.
        cuts.remove(replace, keep)
    for block, name in names.items():
        if block.name != name:  # Blender added ".001" while the replaced pieces were still there.
            block.name = getattr(block, "data", block).name = name


def _by_number(cut: bpy.types.Collection) -> dict[int, bpy.types.Object]:
    """Of a piece and its copies, the original."""
    return {piece.small_pieces.number: piece for piece in reversed(pieces_of(cut)) if piece.type == "MESH"}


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
    store_report(record, outcome, placed.choices)
    record.choices, record.in_height = placed.choices.to_text(), placed.in_height
    record.kept = "" if "keep_seams" in unused(placed.choices) else write_kept(outcome.kept)
    record.extras = dump_extras(outcome)
    record.project = outcome.design.project.to_text() if outcome.design.project else ""
    if not target.from_faces:  # Such faces are cut again as they were stored.
        record.source_state = state_of(target.sources, bpy.context.evaluated_depsgraph_get())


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
        if takes_objects(layer):
            if layer.collection in source.users_collection:
                return layer.collection
            layers.extend(layer.children)
    return context.scene.collection
