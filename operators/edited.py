"""Pieces that the user has edited are never deleted without asking."""

from typing import Any

import bpy
from bpy.props import EnumProperty

from ..scene.results import cuts

_ANSWERS = (
    ("KEEP", "Keep Edited Pieces", "Leave edited pieces in the scene, as ordinary objects"),
    ("DELETE", "Delete Them Too", "Delete edited pieces with the others"),
)


def choice() -> Any:
    return EnumProperty(
        name="Edited Pieces",
        description="What to do with earlier pieces that you have changed",
        items=(("ASK", "Ask", "Ask first; in a script, refuse"), *_ANSWERS),
        options={"HIDDEN", "SKIP_SAVE"},
    )


def tooltip(properties: bpy.types.OperatorProperties) -> str:
    """For the entries of the menu that `ask` opens. Empty stands for the operator's own."""
    return next((tip for answer, _, tip in _ANSWERS if answer == properties.edited), "")


def to_keep(earlier: list[bpy.types.Collection], answer: str) -> list[bpy.types.Object]:
    """The pieces that must survive the removal of these cuts."""
    from ..engine import PartitionError

    pieces = [] if answer == "DELETE" else cuts.edited_pieces(earlier)
    if pieces and answer == "ASK":
        raise PartitionError(f'{cuts.describe(pieces)}. Pass edited="KEEP" or edited="DELETE".')
    return pieces


def ask(
    context: bpy.types.Context, earlier: list[bpy.types.Collection], operator: str, arguments: dict[str, Any]
) -> bool:
    """If any piece is edited, open a menu whose entries call the operator again with the answer."""
    pieces = cuts.edited_pieces(earlier)

    def draw(menu: bpy.types.UIPopupMenu, _context: bpy.types.Context) -> None:
        menu.layout.operator_context = "INVOKE_DEFAULT"
        for answer, label, _ in _ANSWERS:
            button = menu.layout.operator(operator, text=label)
            for name, value in (arguments | {"edited": answer}).items():
                setattr(button, name, value)

    if pieces:
        context.window_manager.popup_menu(draw, title=cuts.describe(pieces), icon="QUESTION")
    return bool(pieces)
