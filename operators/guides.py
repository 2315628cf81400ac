"""`small_pieces.add_guide`: a seam line or a zone to move into place."""

import bpy
from bpy.props import EnumProperty

from .errors import reports_errors

_KINDS = (
    (
        "SEAM",
        "Seam Line",
        "Add a line across the shape. Move it to where a seam must run, and press Partition",
    ),
    (
        "ZONE",
        "Zone to Avoid",
        "Add a ring on the shape. Move it over what must stay whole, and press Partition",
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
        outline = finish(design_steps(target, choices, context.evaluated_depsgraph_get())).outline
        add_guide(context, "seams" if self.kind == "SEAM" else "avoid", target.sources, outline)
        return {"FINISHED"}


def menu_entry(menu: bpy.types.Menu, _context: bpy.types.Context) -> None:
    menu.layout.operator_menu_enum(SMALL_PIECES_OT_add_guide.bl_idname, "kind")


CLASSES = (SMALL_PIECES_OT_add_guide,)
MENUS = (("VIEW3D_MT_object", menu_entry),)
