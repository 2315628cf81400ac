"""How large a job may be."""

from __future__ import annotations

from .errors import PartitionError

MAX_PIECES = 20_000
MAX_CORNERS = 1_000_000


def refuse_too_many_pieces(count: float) -> None:
    """Raise if a job that needs about `count` pieces is past the limit."""
    if count > MAX_PIECES:
        raise PartitionError(
            f"This would make at least {count:,.0f} pieces, and the limit is {MAX_PIECES:,}. "
            "The likely cause is the scale: check the shape's size and units against the bed's."
        )
