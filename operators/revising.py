"""Cutting a shape again as it was cut, but for one change that the result offers."""

import json
from typing import TYPE_CHECKING, Any

import bpy
from bpy.props import IntProperty, StringProperty

from ..scene.results.cuts import current_cuts
from ..scene.settings.properties import LENGTHS
from .cutting import CuttingOperator
from .errors import reports_errors
from .pieces import CutOperator

if TYPE_CHECKING:
    from ..scene.jobs.scene_job import SceneJob


class _Revision(CutOperator, CuttingOperator):
    """Finds new seams with the cut's own choices and `changes`, which the sidebar then takes over."""

    bl_options = {"UNDO"}

    cut_name: StringProperty(
        description="The collection of the cut. Empty takes the selection's", options={"HIDDEN", "SKIP_SAVE"}
    )

    def changes(self, record: bpy.types.PropertyGroup) -> dict[str, Any]:
        raise NotImplementedError

    @reports_errors
    def execute(self, context: bpy.types.Context) -> set[str]:
        return self.cut(context, self._job(context), None)

    @reports_errors
    def invoke(self, context: bpy.types.Context, _event: bpy.types.Event) -> set[str]:
        given = {name: getattr(self, name) for name in self.properties.keys()}  # noqa: SIM118 - It is no dict.
        return self.cut(context, self._job(context), given)

    def finished(self, _job: "SceneJob") -> None:
        for name, value in self._changes.items():
            setattr(bpy.context.scene.small_pieces, name + "_mm" * (name in LENGTHS), value)

    def _job(self, context: bpy.types.Context) -> "SceneJob":
        from ..scene.jobs.scene_job import SceneJob
        from ..scene.settings.choices import Choices

        cuts = current_cuts(context)
        cut = next((cut for cut in cuts if cut.name == self.cut_name), cuts[0])
        choices, self._changes = Choices.of_cut(cut), self.changes(cut.small_pieces)
        return SceneJob(context, choices.changed(self._changes | {"keep_seams": False}), cut=cut)


class SMALL_PIECES_OT_switch_goal(_Revision):
    """Switch between tidy seams and the fewest pieces"""

    bl_idname = "small_pieces.switch_goal"
    bl_label = "Switch Between Tidy and Fewest Pieces"

    def changes(self, record: bpy.types.PropertyGroup) -> dict[str, Any]:
        return {"goal": "PIECES" if json.loads(record.choices)["goal"] == "TIDY" else "TIDY"}


class SMALL_PIECES_OT_apply_remedy(_Revision):
    """Take the setting that a warning offers, and cut again"""

    bl_idname = "small_pieces.apply_remedy"
    bl_label = "Take the Warning's Advice"

    index: IntProperty(
        description="Which of the warnings that offer a setting, from 0",
        min=0,
        options={"HIDDEN", "SKIP_SAVE"},
    )

    def changes(self, record: bpy.types.PropertyGroup) -> dict[str, Any]:
        from ..engine import PartitionError

        remedies = list(json.loads(record.remedies).values())
        if self.index >= len(remedies):
            raise PartitionError(
                f"Of this cut's warnings, {len(remedies)} offer a setting. Count them from 0."
            )
        return dict(remedies[self.index])


CLASSES = (SMALL_PIECES_OT_switch_goal, SMALL_PIECES_OT_apply_remedy)
