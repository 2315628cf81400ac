"""`small_pieces.edit_seams` and `discard_seams`: a cut's seams as edges, and back."""

import bpy

from ..scene.results.cuts import current_cuts, cut_being_edited
from .cutting import CuttingOperator
from .errors import reports_errors
from .running import LongOperator, ModalRun


class SMALL_PIECES_OT_edit_seams(CuttingOperator):
    """Turn the seams into edges that you can move, add and delete. Called again, it applies them"""

    bl_idname = "small_pieces.edit_seams"
    bl_label = "Edit Seams"
    bl_options = {"UNDO"}

    @classmethod
    def poll(cls, context: bpy.types.Context) -> bool:
        cls.poll_message_set("Select a piece")
        return ModalRun.current is None and bool(cut_being_edited(context.scene) or current_cuts(context))

    @classmethod
    def description(cls, context: bpy.types.Context, properties: bpy.types.OperatorProperties) -> str:
        applying = (
            "Cut along these edges. Joints and beds follow, and only a piece that is too large is cut further"
        )
        return super().description(context, properties) or applying * bool(cut_being_edited(context.scene))

    @reports_errors
    def execute(self, context: bpy.types.Context) -> set[str]:
        return self._start_or_apply(context, modal=False)

    @reports_errors
    def invoke(self, context: bpy.types.Context, _event: bpy.types.Event) -> set[str]:
        return self._start_or_apply(context, modal=True)

    def _start_or_apply(self, context: bpy.types.Context, *, modal: bool) -> set[str]:
        from ..engine.basics.steps import mapped
        from ..engine.job import Status
        from ..scene.editing.editor import start_steps
        from ..scene.jobs.scene_job import SceneJob
        from ..scene.settings.choices import Choices

        if cut := cut_being_edited(context.scene):
            return self.cut(context, SceneJob(context, Choices.of_cut(cut), cut=cut), {} if modal else None)
        cuts, active = current_cuts(context), context.view_layer.objects.active
        piece = active if active and active.small_pieces.cut in cuts else None
        steps = start_steps(
            piece.small_pieces.cut if piece else cuts[0], piece, context.evaluated_depsgraph_get()
        )
        return self.run(context, mapped(steps, lambda _: Status(0.0, "Reading the shape")), modal=modal)


class SMALL_PIECES_OT_discard_seams(LongOperator):
    """Stop editing the seams, and show the pieces as they were"""

    bl_idname = "small_pieces.discard_seams"
    bl_label = "Discard Seam Edits"
    bl_options = {"UNDO"}

    @classmethod
    def poll(cls, context: bpy.types.Context) -> bool:
        cls.poll_message_set("No seams are being edited")
        return ModalRun.current is None and cut_being_edited(context.scene) is not None

    @reports_errors
    def execute(self, context: bpy.types.Context) -> set[str]:
        from ..scene.editing.editor import discard

        discard(cut_being_edited(context.scene), context)
        return {"FINISHED"}


CLASSES = (SMALL_PIECES_OT_edit_seams, SMALL_PIECES_OT_discard_seams)
