"""`small_pieces.partition`: cut the selection into pieces."""

from typing import TYPE_CHECKING, Any

import bpy
from bpy.props import BoolProperty, FloatProperty, StringProperty

from ..scene.guides.chosen import KINDS
from ..scene.settings.properties import LENGTHS, NAMES, cut_properties
from ..scene.units import from_millimetres
from . import fields
from .cutting import CuttingOperator
from .errors import reports_errors
from .lengths import in_millimetres

if TYPE_CHECKING:
    from ..scene.jobs.scene_job import SceneJob


class SMALL_PIECES_OT_partition(CuttingOperator):
    """Cut the selected shape into the fewest pieces that fit the machine"""

    bl_idname = "small_pieces.partition"
    bl_label = "Partition into Small Pieces"
    bl_options = {"REGISTER", "UNDO"}

    __annotations__ = cut_properties(
        lambda _, **arguments: FloatProperty(**arguments), options={"SKIP_SAVE"}
    ) | in_millimetres(LENGTHS)

    machine: StringProperty(
        description="A preset's name. It gives the size rule, and the sizes that are not passed",
        options={"HIDDEN", "SKIP_SAVE"},
    )
    use_sidebar: BoolProperty(
        description="Start from the sidebar's settings, and keep them up to date",
        options={"HIDDEN", "SKIP_SAVE"},
    )

    @classmethod
    def description(cls, context: bpy.types.Context, properties: bpy.types.OperatorProperties) -> str:
        afresh = properties.is_property_set("keep_seams") and not properties.keep_seams
        return super().description(context, properties) or "Find new seams for all but locked pieces" * afresh

    def draw(self, _context: bpy.types.Context) -> None:
        fields.draw_all(self.layout, self)

    @reports_errors
    def execute(self, context: bpy.types.Context) -> set[str]:
        return self.cut(context, self._job(context), None)

    @reports_errors
    def invoke(self, context: bpy.types.Context, _event: bpy.types.Event) -> set[str]:
        names = filter(self.is_set, (*NAMES, "machine", "use_sidebar"))
        given = {name: getattr(self, name) for name in names}
        return self.cut(context, self._job(context), given)

    def _job(self, context: bpy.types.Context) -> "SceneJob":
        from ..scene.jobs.scene_job import SceneJob
        from ..scene.settings import presets
        from ..scene.settings.choices import Choices

        sidebar = context.scene.small_pieces
        keep_thickness = not self.is_set("thickness") and (sidebar.keep_thickness or not self.use_sidebar)
        cleared = {kind: "" for kind in KINDS if self.is_set(kind) and not getattr(self, kind)}
        warnings = presets.outdated(sidebar) if self.use_sidebar else ()
        for name, value in self._defaults(context.scene).items():
            if not self.is_set(name) and (value or name not in KINDS):
                setattr(self, name, value)
        choices = Choices.read(self, context.scene)
        if self.use_sidebar:
            choices = choices.as_shown()
        others = {"warnings": warnings, "keep_thickness": keep_thickness, "from_sidebar": self.use_sidebar}
        return SceneJob(context, choices.changed(cleared | others), redo=self.options.is_repeat)

    def _defaults(self, scene: bpy.types.Scene) -> dict[str, Any]:
        """What the properties that are not passed stand for."""
        from ..scene.settings import presets

        if self.use_sidebar:
            values = {name: getattr(scene.small_pieces, name) for name in (*NAMES, "machine")}
        else:
            values = {name: from_millimetres(scene, default) for name, (_, default, _) in LENGTHS.items()}
            values |= {"height": self.width} if self.is_set("width") else {}
            values |= {"centred": True} if self.tower else {}
        if self.machine and not self.options.is_repeat:
            for key, value in presets.find(self.machine)[1].items():
                values[key.removesuffix("_mm")] = (
                    from_millimetres(scene, value) if key.endswith("_mm") else value
                )
        return values | ({"auto_holes": False} if self.is_set("whole_holes") else {})

    def finished(self, job: "SceneJob") -> None:
        self._show_thickness(bpy.context.scene, job)
        if self.use_sidebar and self.options.is_repeat:
            self._update_sidebar(bpy.context.scene.small_pieces, job)

    def _show_thickness(self, scene: bpy.types.Scene, job: "SceneJob") -> None:
        """Give the redo panel the thickness taken from a plate. Several different ones stay unset."""
        solids = [outcome.design.solid for outcome in job.outcomes if outcome.design.solid]
        thicknesses = {from_millimetres(scene, outcome.thickness) for outcome in job.outcomes}
        if any(solid.has_base for solid in solids):
            return
        if len(thicknesses) == 1 and not solids:
            self.thickness = thicknesses.pop()
        else:
            self.properties.property_unset("thickness")

    def _update_sidebar(self, settings: Any, job: "SceneJob") -> None:
        own_thickness = any(outcome.design.thickness for outcome in job.outcomes)
        for name in NAMES:
            stays = name == "keep_seams" or (name == "thickness" and own_thickness)
            if getattr(settings, name) != getattr(self, name) and not stays:
                setattr(settings, name, getattr(self, name))


CLASSES = (SMALL_PIECES_OT_partition,)
