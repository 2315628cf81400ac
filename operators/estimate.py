"""`small_pieces.estimate`: what the sidebar's settings would come to, without cutting."""

import bpy

from ..scene.preview import refresh
from .errors import reports_errors


class SMALL_PIECES_OT_estimate(bpy.types.Operator):
    """Find the shape's size and how many pieces it needs, without cutting it"""

    bl_idname = "small_pieces.estimate"
    bl_label = "Estimate"
    bl_options = {"INTERNAL"}

    def invoke(self, context: bpy.types.Context, _event: bpy.types.Event) -> set[str]:
        """The sidebar's button, for a shape too heavy to be read unasked."""
        refresh.ask(context, in_full=True)
        return {"FINISHED"}

    @reports_errors
    def execute(self, context: bpy.types.Context) -> set[str]:
        from ..scene.preview.forecast import forecast_steps

        *_, forecast = forecast_steps(context, in_full=True)
        assert forecast is not None, "the last step brings a forecast"
        if forecast.problem:
            self.report({"ERROR"}, forecast.problem)
            return {"CANCELLED"}
        lines = (forecast.title, forecast.size, forecast.outlook, forecast.ceiling)
        self.report({"INFO"}, ". ".join(filter(None, lines)))
        return {"FINISHED"}


CLASSES = (SMALL_PIECES_OT_estimate,)
