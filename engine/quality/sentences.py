"""The warnings for the faults that seams can have. Those for joints name remedies that only joints know."""

from __future__ import annotations

from collections.abc import Iterable

from ..basics.wording import Notice, counted
from .faults import Fault, FaultKind


def notices(faults: Iterable[Fault], tidy: bool = False) -> tuple[Notice, ...]:
    """A warning for each fault that the user should hear of, in a cut that is `tidy` or not.

    >>> notices([Fault(FaultKind.IDLE_SEAM, 2)])
    ('2 drawn seams part nothing. Draw each right across the shape, or up to another seam.',)
    """
    return tuple(notice for fault in faults if fault.count and (notice := _notice(fault, tidy)))


def _notice(fault: Fault, tidy: bool) -> Notice | None:
    count, remedy = fault.count, dict[str, object]()
    holes = f"Seams cut {count:,} of {counted(fault.among, 'hole')}"
    match fault.kind:
        case FaultKind.CROSSED_ZONE:
            text = (
                f"Seams cross {count:,} of {counted(fault.among, 'zone')} to avoid. No piece can hold such a "
                "zone, or a drawn seam runs through it. Make it smaller, or draw the seam you want."
            )
        case FaultKind.CUT_PATTERN if fault.tidy_pieces:
            remedy = {"goal": "tidy"}
            text = f"{holes} of a pattern. Tidy seams run between them, in {fault.tidy_pieces:,} pieces."
        case FaultKind.CUT_PATTERN:
            text = (
                f"{holes} of a pattern. No way between them was found in as few pieces. Set a width for "
                "whole holes, or draw the seams you want."
            )
        case FaultKind.CUT_HOLE if not fault.forced:
            text = f"{holes} to keep whole. No way between them was found. Try more effort, or draw seams."
        case FaultKind.UNTIDY:
            text = "No tidy cut was found, so the seams run freely. Draw some seams, or avoid fewer zones."
        case FaultKind.CUT_HOLE:
            text = f"{holes} to keep whole. No piece can hold such a hole, or a drawn seam runs through it."
        case FaultKind.FRAGILE:
            ways = "a drawn seam" if tidy else "more effort, another seed"  # No tidy cut depends on those.
            text = (
                f"{counted(count, 'piece')} {'is' if count == 1 else 'are'} tiny or thinner than the minimum "
                f"width. Try {ways} or a smaller width."
            )
        case FaultKind.IDLE_SEAM:
            text = (
                f"{counted(count, 'drawn seam')} part{'s' * (count == 1)} nothing. Draw each right across "
                "the shape, or up to another seam."
            )
        case FaultKind.UNFINISHED_SEAM:
            text = (
                f"{counted(count, 'drawn seam')} end{'s' * (count == 1)} inside a piece. The loose end is "
                "not cut: draw it on to the outline or another seam."
            )
        case _:
            return None
    return Notice(text, remedy, fault)
