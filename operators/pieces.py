"""What can be done with a finished cut."""

import bpy
from bpy.props import BoolProperty

from ..scene.results import cuts
from ..scene.results.records import pieces_of
from ..scene.selection import select_only
from . import edited
from .errors import reports_errors
from .running import LongOperator, ModalRun, Work


class CutOperator(LongOperator):
    """Works on the cuts that the selection belongs to."""

    bl_options = {"REGISTER", "UNDO"}

    @classmethod
    def poll(cls, context: bpy.types.Context) -> bool:
        cls.poll_message_set("Select a piece, in Object Mode")
        is_free = context.mode == "OBJECT" and ModalRun.current is None
        return (
            is_free
            and bool(chosen := cuts.current_cuts(context))
            and not any(c.small_pieces.editing for c in chosen)
        )


class SMALL_PIECES_OT_lay_out(CutOperator):
    """Lay the pieces on outlines of the bed, as they are exported, or put them back together"""

    bl_idname = "small_pieces.lay_out"
    bl_label = "Lay Out or Reassemble Pieces"

    nest: BoolProperty(
        name="Nest",
        description="Put several pieces on each bed. Unless it is given, a cut that was nested stays so",
        options={"HIDDEN", "SKIP_SAVE"},
    )

    @reports_errors
    def execute(self, context: bpy.types.Context) -> set[str]:
        return self._lay_out(context, modal=False)

    @reports_errors
    def invoke(self, context: bpy.types.Context, _event: bpy.types.Event) -> set[str]:
        return self._lay_out(context, modal=True)

    def _lay_out(self, context: bpy.types.Context, *, modal: bool) -> set[str]:
        from ..scene.results import layout

        chosen = cuts.current_cuts(context)
        if not any(cut.small_pieces.laid_out for cut in chosen):
            return self.run(
                context, self._work(chosen, context.evaluated_depsgraph_get(), modal), modal=modal
            )
        for cut in chosen:
            layout.put_back(cut)
        return {"FINISHED"}

    def _work(
        self, chosen: list[bpy.types.Collection], depsgraph: bpy.types.Depsgraph, as_sidebar: bool
    ) -> Work:
        from ..engine.basics.steps import mapped
        from ..engine.job import Status
        from ..scene.results import layout
        from ..scene.results.piece_sets import nesting_of

        placed = []
        for cut in filter(pieces_of, chosen):
            nesting = nesting_of(cut, depsgraph.scene, self.nest if self.is_set("nest") else None, as_sidebar)
            steps = layout.placing_steps(cut, depsgraph, nesting)
            placed.append((yield from mapped(steps, lambda done: Status(done, "Placing the pieces"))))
        for read, spots, nested in placed:
            layout.lay_out(read, spots, nested, bpy.context.scene)
            if nested is not None:
                self.report({"INFO"}, f"{read.pieces.title}: {nested.summary}")


class SMALL_PIECES_OT_select(CutOperator):
    """Select every piece of this shape"""

    bl_idname = "small_pieces.select"
    bl_label = "Select All Pieces"

    changed: BoolProperty(
        name="Changed Only",
        description="Select only the pieces that a cut has changed since they were last exported",
        options={"SKIP_SAVE"},
    )

    @classmethod
    def description(cls, _context: bpy.types.Context, properties: bpy.types.OperatorProperties) -> str:
        return "Select the pieces that have changed, to export only those" if properties.changed else ""

    @reports_errors
    def execute(self, context: bpy.types.Context) -> set[str]:
        pieces = [piece for cut in cuts.current_cuts(context) for piece in pieces_of(cut)]
        wanted = (piece for piece in pieces if piece.small_pieces.changed or not self.changed)
        select_only(context, [piece for piece in wanted if piece.visible_get()])
        return {"FINISHED"}


class SMALL_PIECES_OT_show_source(CutOperator):
    """Show what was cut in place of its pieces, to change it and press Partition. Or show the pieces again"""

    bl_idname = "small_pieces.show_source"
    bl_label = "Show Source or Pieces"

    @reports_errors
    def execute(self, context: bpy.types.Context) -> set[str]:
        from ..scene.jobs.targets import target_of

        chosen = cuts.current_cuts(context)
        for cut in chosen:
            target_of(cut)  # It refuses a cut whose sources are gone.
        swap = cuts.swap_for_pieces if any(map(cuts.shows_sources, chosen)) else cuts.swap_for_sources
        select_only(context, [obj for cut in chosen for obj in swap(cut, context.view_layer)])
        return {"FINISHED"}


class SMALL_PIECES_OT_lock(CutOperator):
    """Mark the selected pieces as made already, so that no later cut changes them or their joints"""

    bl_idname = "small_pieces.lock"
    bl_label = "Lock Pieces"

    unlock: BoolProperty(name="Unlock", description="Let later cuts change them again", options={"SKIP_SAVE"})

    @classmethod
    def description(cls, _context: bpy.types.Context, properties: bpy.types.OperatorProperties) -> str:
        return "Let later cuts change the selected pieces again" if properties.unlock else ""

    @reports_errors
    def execute(self, context: bpy.types.Context) -> set[str]:
        from ..scene.jobs.keeping import kept_of
        from ..scene.results.export import selected_cuts

        chosen = selected_cuts(context)
        for pieces in chosen:
            kept_of(pieces[0].small_pieces.cut)  # It refuses a cut whose seams cannot be kept.
        for piece in (piece for pieces in chosen for piece in pieces):
            piece.small_pieces.locked = not self.unlock
        return {"FINISHED"}


class SMALL_PIECES_OT_remove(CutOperator):
    """Delete the pieces and bring back the shape they were cut from"""

    bl_idname = "small_pieces.remove"
    bl_label = "Remove Pieces"

    edited: edited.choice()

    @classmethod
    def description(cls, _context: bpy.types.Context, properties: bpy.types.OperatorProperties) -> str:
        return edited.tooltip(properties)

    def invoke(self, context: bpy.types.Context, _event: bpy.types.Event) -> set[str]:
        if self.edited == "ASK" and edited.ask(context, cuts.current_cuts(context), self.bl_idname, {}):
            return {"CANCELLED"}
        return self.execute(context)

    @reports_errors
    def execute(self, context: bpy.types.Context) -> set[str]:
        chosen = cuts.current_cuts(context)
        keep = edited.to_keep(chosen, self.edited)
        sources = [source for cut in chosen for source in cuts.show_sources(cut, context.view_layer)]
        cuts.remove(chosen, keep)
        select_only(context, sources)
        return {"FINISHED"}


CLASSES = (
    SMALL_PIECES_OT_lay_out,
    SMALL_PIECES_OT_select,
    SMALL_PIECES_OT_show_source,
    SMALL_PIECES_OT_lock,
    SMALL_PIECES_OT_remove,
)
