"""`small_pieces.partition`: cut the selection into pieces."""

import time
from typing import TYPE_CHECKING, Any

import bpy
from bpy.props import BoolProperty, FloatProperty

from ..scene.settings.properties import LENGTHS, NAMES, cut_properties
from ..scene.units import from_millimetres
from . import edited, fields
from .errors import reports_errors
from .running import ModalRun

if TYPE_CHECKING:
    from ..scene.jobs.scene_job import SceneJob

# Blender cannot run a redo in the background, so there a new search gets this many seconds.
_REDO_SECONDS = 1.0


class SMALL_PIECES_OT_partition(bpy.types.Operator):
    """Cut the selected flat shape into the fewest pieces that fit the machine"""

    bl_idname = "small_pieces.partition"
    bl_label = "Partition into Small Pieces"
    bl_options = {"REGISTER", "UNDO"}

    __annotations__ = cut_properties(lambda _, **arguments: FloatProperty(**arguments), options={"SKIP_SAVE"})

    edited: edited.choice()
    use_sidebar: BoolProperty(
        description="Start from the sidebar's settings, and keep them up to date",
        options={"HIDDEN", "SKIP_SAVE"},
    )

    @classmethod
    def poll(cls, context: bpy.types.Context) -> bool:
        cls.poll_message_set("A partition is already running")
        return ModalRun.current is None

    @classmethod
    def description(cls, _context: bpy.types.Context, properties: bpy.types.OperatorProperties) -> str:
        return edited.tooltip(properties)

    def draw(self, _context: bpy.types.Context) -> None:
        fields.draw_all(self.layout, self)

    @reports_errors
    def execute(self, context: bpy.types.Context) -> set[str]:
        redo = self.options.is_repeat
        job = self._start(context, redo)
        edited.to_keep(self._earlier(context, job), self.edited)  # Refuses before the search, not after it.
        deadline = time.monotonic() + _REDO_SECONDS
        for _ in job.steps():
            if redo and time.monotonic() > deadline:
                job.take_best()
        return self._finish(context, job)

    @reports_errors
    def invoke(self, context: bpy.types.Context, _event: bpy.types.Event) -> set[str]:
        given = {name: getattr(self, name) for name in (*NAMES, "use_sidebar") if self._is_set(name)}
        job = self._start(context, redo=False)
        if self.edited == "ASK" and edited.ask(context, self._earlier(context, job), self.bl_idname, given):
            return {"CANCELLED"}
        self._run = ModalRun(context, job)
        context.window_manager.modal_handler_add(self)
        return {"RUNNING_MODAL"}

    @reports_errors
    def modal(self, context: bpy.types.Context, event: bpy.types.Event) -> set[str]:
        state = self._run.handle(context, event)
        if state == "CANCELLED":
            self.report({"INFO"}, "Cancelled. Nothing was changed.")
        return self._finish(context, self._run.job) if state == "FINISHED" else {state}

    def cancel(self, context: bpy.types.Context) -> None:
        self._run.end(context)

    def _start(self, context: bpy.types.Context, redo: bool) -> "SceneJob":
        from ..scene.jobs.scene_job import SceneJob
        from ..scene.settings.choices import Choices

        settings = context.scene.small_pieces
        keep_thickness = not self._is_set("thickness") and (settings.keep_thickness or not self.use_sidebar)
        for name, value in self._defaults(context.scene).items():
            if not self._is_set(name):
                setattr(self, name, value)
        return SceneJob(context, Choices.read(self, context.scene), keep_thickness=keep_thickness, redo=redo)

    def _defaults(self, scene: bpy.types.Scene) -> dict[str, Any]:
        if self.use_sidebar:
            return {name: getattr(scene.small_pieces, name) for name in NAMES}
        lengths = {name: from_millimetres(scene, default) for name, (_, default, _) in LENGTHS.items()}
        return lengths | ({"height": self.width} if self._is_set("width") else {})

    def _is_set(self, name: str) -> bool:
        return bool(self.properties.is_property_set(name, ghost=False))

    def _earlier(self, context: bpy.types.Context, job: "SceneJob") -> list[bpy.types.Collection]:
        from ..scene.jobs.targets import earlier_cuts

        return earlier_cuts(context.scene, job.targets)

    def _finish(self, context: bpy.types.Context, job: "SceneJob") -> set[str]:
        from ..scene.results.objects import make_cuts

        earlier = self._earlier(context, job)
        make_cuts(context, job.targets, job.outcomes, earlier, edited.to_keep(earlier, self.edited))
        self._show_thickness(context.scene, job)
        if self.use_sidebar and self.options.is_repeat:
            self._update_sidebar(context.scene.small_pieces, job)
        for outcome in job.outcomes:
            self.report({"INFO"}, f"{outcome.design.name}: {outcome.summary}")
            for warning in outcome.warnings:
                self.report({"WARNING"}, warning)
        return {"FINISHED"}

    def _show_thickness(self, scene: bpy.types.Scene, job: "SceneJob") -> None:
        """Give the redo panel the thickness taken from a plate. Several different ones stay unset."""
        thicknesses = {from_millimetres(scene, outcome.thickness) for outcome in job.outcomes}
        if len(thicknesses) == 1:
            self.thickness = thicknesses.pop()
        else:
            self.property_unset("thickness")

    def _update_sidebar(self, settings: Any, job: "SceneJob") -> None:
        is_plate = any(target.outline.thickness for target in job.targets)
        for name in NAMES:
            if getattr(settings, name) != getattr(self, name) and not (name == "thickness" and is_plate):
                setattr(settings, name, getattr(self, name))


def menu_entry(menu: bpy.types.Menu, _context: bpy.types.Context) -> None:
    column = menu.layout.column()
    column.separator()
    column.operator_context = "INVOKE_DEFAULT"
    column.operator(SMALL_PIECES_OT_partition.bl_idname, icon="MOD_EXPLODE").use_sidebar = True


CLASSES = (SMALL_PIECES_OT_partition,)
MENUS = tuple((f"VIEW3D_MT_{name}", menu_entry) for name in ("object", "edit_mesh", "edit_curve"))
