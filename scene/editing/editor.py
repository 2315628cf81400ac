"""Starting and stopping the editing of seams. The pieces are only hidden meanwhile."""

from contextlib import ExitStack

import bpy
from mathutils import Matrix

from ...engine.basics.steps import Steps
from ..results import cuts
from ..results.pieces import short_title
from ..selection import enter_object_mode, restorer, select_only
from ..units import millimetres_per_unit
from .checking import judge_steps
from .edges import edge_mesh


def start_steps(
    cut: bpy.types.Collection, piece: bpy.types.Object | None, depsgraph: bpy.types.Depsgraph
) -> Steps[None]:
    """Show the source with the seams on it, in Edit Mode. Of several layers, it takes that of the `piece`."""
    judge = yield from judge_steps(
        cut, depsgraph, piece and not piece.small_pieces.is_key and piece.small_pieces.number
    )
    context, record, scale = bpy.context, cut.small_pieces, millimetres_per_unit(depsgraph.scene)
    with ExitStack() as undo:
        undo.callback(restorer(context))
        enter_object_mode(context)
        mesh = edge_mesh(f"{short_title(record.title)} seams", judge.kept.seams, scale)
        editor = bpy.data.objects.new(mesh.name, mesh)
        undo.callback(cuts.remove_objects, [editor])
        editor.matrix_world = Matrix(judge.matrix.tolist()) @ Matrix.Scale(scale, 4)
        editor.lock_location = editor.lock_rotation = editor.lock_scale = (True, True, True)
        editor.show_in_front = editor.hide_render = True
        cuts.swap_for_sources(cut, context.view_layer)
        context.scene.collection.objects.link(editor)
        select_only(context, [editor])
        bpy.ops.object.mode_set(mode="EDIT")
        if not any(context.tool_settings.mesh_select_mode[:2]):  # It has no faces to select.
            bpy.ops.mesh.select_mode(type="VERT")
        bpy.ops.mesh.select_all(action="DESELECT")
        record.editing, record.editor, record.section = True, editor, judge.section
        undo.pop_all()


def discard(cut: bpy.types.Collection, context: bpy.types.Context) -> None:
    """Delete the edited seams, and show the pieces again."""
    record = cut.small_pieces
    enter_object_mode(context)
    cuts.remove_objects([record.editor] if record.editor else [])
    record.editing = False
    select_only(context, cuts.swap_for_pieces(cut, context.view_layer))
