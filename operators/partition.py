"""`small_pieces.partition`: cut the selection into pieces."""

import time
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import bpy
from bpy.props import BoolProperty, FloatProperty, StringProperty

from ..scene.guides.chosen import KINDS
from ..scene.settings.properties import LENGTHS, NAMES, cut_properties
from ..scene.units import from_millimetres
from . import edited, fields
from .errors import reports_errors
from .lengths import in_millimetres
from .running import LongOperator, Work

if TYPE_CHECKING:
    from ..scene.jobs.scene_job import SceneJob

# Blender cannot run a redo in the background, so there a new search gets this many seconds.
_REDO_SECONDS = 1.0
# Where the progress bar stands when the objects begin to be made.
_CUT = 0.95


class SMALL_PIECES_OT_partition(LongOperator):
    """Cut the selected shape into the fewest pieces that fit the machine"""

    bl_idname = "small_pieces.partition"
    bl_label = "Partition into Small Pieces"
    bl_options = {"REGISTER", "UNDO"}

    __annotations__ = cut_properties(
        lambda _, **arguments: FloatProperty(**arguments), options={"SKIP_SAVE"}
    ) | in_millimetres(LENGTHS)

    edited: edited.choice()
    machine: StringProperty(
        description="A preset's name. It gives the size rule, and the sizes that are not passed",
        options={"HIDDEN", "SKIP_SAVE"},
    )
    use_sidebar: BoolProperty(
        description="Start from the sidebar's settings, and keep them up to date",
        options={"HIDDEN", "SKIP_SAVE"},
    )

    @classmethod
    def description(cls, _context: bpy.types.Context, properties: bpy.types.OperatorProperties) -> str:
        return edited.tooltip(properties)

    def draw(self, _context: bpy.types.Context) -> None:
        fields.draw_all(self.layout, self)

    @reports_errors
    def execute(self, context: bpy.types.Context) -> set[str]:
        redo = self.options.is_repeat
        return self.run(context, self._work(self._start(context, redo), redo), modal=False)

    @reports_errors
    def invoke(self, context: bpy.types.Context, _event: bpy.types.Event) -> set[str]:
        given = {
            name: getattr(self, name) for name in (*NAMES, "machine", "use_sidebar") if self.is_set(name)
        }
        job = self._start(context, redo=False)
        if self.edited == "ASK" and edited.ask(context, job.earlier_cuts(), self.bl_idname, given):
            return {"CANCELLED"}
        return self.run(context, self._work(job, redo=False), modal=True, take_best=job.take_best)

    def _start(self, context: bpy.types.Context, redo: bool) -> "SceneJob":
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
        choices = replace(choices, warnings=warnings, **cleared)  # type: ignore[arg-type]
        return SceneJob(context, choices, keep_thickness=keep_thickness, redo=redo)

    def _defaults(self, scene: bpy.types.Scene) -> dict[str, Any]:
        """What the properties that are not passed stand for."""
        from ..scene.settings import presets

        if self.use_sidebar:
            values = {name: getattr(scene.small_pieces, name) for name in (*NAMES, "machine")}
        else:
            values = {name: from_millimetres(scene, default) for name, (_, default, _) in LENGTHS.items()}
            values |= {"height": self.width} if self.is_set("width") else {}
        if self.machine and not self.options.is_repeat:
            for key, value in presets.find(self.machine)[1].items():
                values[key.removesuffix("_mm")] = (
                    from_millimetres(scene, value) if key.endswith("_mm") else value
                )
        return values | ({"auto_holes": False} if self.is_set("whole_holes") else {})

    def _work(self, job: "SceneJob", redo: bool) -> Work:
        from ..engine.basics.steps import mapped
        from ..engine.job import Status
        from ..scene.results.making import cut_steps

        earlier = job.earlier_cuts()
        keep = edited.to_keep(earlier, self.edited)  # It refuses before the search, not after it.
        deadline = time.monotonic() + _REDO_SECONDS
        for status in job.steps():
            if redo and time.monotonic() > deadline:
                job.take_best()
            yield replace(status, fraction=_CUT * status.fraction)
        making = cut_steps(job.designs, job.outcomes, earlier, keep)
        yield from mapped(making, lambda done: Status(_CUT + (1 - _CUT) * done, "Making the objects"))
        self._show_thickness(bpy.context.scene, job)
        if self.use_sidebar and redo:
            self._update_sidebar(bpy.context.scene.small_pieces, job)
        for outcome in job.outcomes:
            self.report({"INFO"}, f"{outcome.design.name}: {outcome.summary}")
            for warning in outcome.warnings:
                self.report({"WARNING"}, warning)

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
            if getattr(settings, name) != getattr(self, name) and not (name == "thickness" and own_thickness):
                setattr(settings, name, getattr(self, name))


def menu_entry(menu: bpy.types.Menu, _context: bpy.types.Context) -> None:
    column = menu.layout.column()
    column.separator()
    column.operator_context = "INVOKE_DEFAULT"
    column.operator(SMALL_PIECES_OT_partition.bl_idname, icon="MOD_EXPLODE").use_sidebar = True


CLASSES = (SMALL_PIECES_OT_partition,)
MENUS = tuple((f"VIEW3D_MT_{name}", menu_entry) for name in ("object", "edit_mesh", "edit_curve"))
