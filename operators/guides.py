"""`small_pieces.add_guide`: a seam line or a zone to move into place."""

import bpy
from bpy.props import EnumProperty

from .errors import reports_errors

_KINDS = (
    (
        "SEAM",
        "Seam",
        "Add a line across the shape, or a plane through a tall one. "
        "Move it to where a seam must run, and press Partition",
    ),
    (
        "ZONE",
        "Zone to Avoid",
        "Add a ring on the shape, or a ball in a tall one. "
        "Move it over what must stay whole, and press Partition",
    ),
)


class SMALL_PIECES_OT_add_guide(bpy.types.Operator):
    """Add a line to cut along, or a zone to keep seams out of, on the selected shape"""

    bl_idname = "small_pieces.add_guide"
    bl_label = "Add Seam Guide"
    bl_options = {"REGISTER", "UNDO"}

    kind: EnumProperty(name="Kind", description="What the guide does", items=_KINDS, options={"SKIP_SAVE"})

    @classmethod
    def description(cls, _context: bpy.types.Context, properties: bpy.types.OperatorProperties) -> str:
        return next(tip for kind, _, tip in _KINDS if kind == properties.kind)

    @reports_errors
    def execute(self, context: bpy.types.Context) -> set[str]:
        from ..engine.basics.steps import finish
        from ..scene.guides.adding import add_guide
        from ..scene.jobs.designs import design_steps
        from ..scene.jobs.targets import find_targets
        from ..scene.settings.choices import Choices

        choices = Choices.read(context.scene.small_pieces, context.scene)
        target = find_targets(context, choices)[0]
        placed = finish(design_steps(target, choices, context.evaluated_depsgraph_get()))
        add_guide(context, "seams" if self.kind == "SEAM" else "avoid", placed)
        return {"FINISHED"}


CLASSES = (SMALL_PIECES_OT_add_guide,)
