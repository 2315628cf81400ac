"""What a new run keeps of the cut that it replaces."""

from collections.abc import Sequence
from typing import Any

import bpy

from ...engine import PartitionError
from ...engine.keeping import KeptCut, read_kept
from ..editing.edges import edited_lines
from ..results.records import pieces_of
from ..settings.choices import Choices
from ..settings.relevance import asks_for_other_seams, unused


def locked_numbers(cut: bpy.types.Collection) -> list[int]:
    """The numbers of the cut's locked pieces."""
    return [piece.small_pieces.number for piece in pieces_of(cut) if piece.small_pieces.locked]


def kept_of(cut: bpy.types.Collection) -> dict[str, KeptCut]:
    """Each section of the cut by its name, with the locks that its pieces now have."""
    Choices.of_cut(cut)  # It refuses the cut of an earlier release.
    if not cut.small_pieces.kept:
        raise PartitionError(
            "Only the search for pieces that fit a size keeps seams. Partition with that first."
        )
    locked = locked_numbers(cut)
    return {name: kept.with_locks(locked) for name, kept in read_kept(cut.small_pieces.kept).items()}


def keeping(
    choices: Choices, replaced: Sequence[bpy.types.Collection]
) -> tuple[bpy.types.Collection | None, dict[str, Any]]:
    """The cut that a run keeps to, if any, and the job's arguments `kept` and `edited` for that."""
    cuts = [cut for cut in replaced if cut.small_pieces.kept]
    locked = list(filter(locked_numbers, cuts))
    if len(locked) > 1:
        raise PartitionError(
            f'"{locked[0].name}" and "{locked[1].name}" both have locked pieces. Cut them one by one.'
        )
    if not cuts:
        return None, {}
    cut = (locked or cuts)[0]
    if cut.small_pieces.editing:
        return cut, {"kept": kept_of(cut), "edited": edited_lines(cut)}
    gives_way = choices.from_sidebar and asks_for_other_seams(choices, cut)
    if choices.keep_seams and "keep_seams" not in unused(choices) and not gives_way:
        return cut, {"kept": kept_of(cut)}
    if locked:  # Without any lines, only the seams round those pieces stay.
        kept = kept_of(cut)
        return cut, {"kept": kept, "edited": dict.fromkeys(kept, ())}
    return None, {}


def may_start_afresh(choices: Choices, cut: bpy.types.Collection) -> bool:
    """Whether seams that cannot be kept may go. They may where nobody has asked for them."""
    return choices.from_sidebar and not (cut.small_pieces.editing or locked_numbers(cut))
