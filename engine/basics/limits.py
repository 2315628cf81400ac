"""How large a job may be. Each limit is far above real use, and is checked before the work it guards."""

from __future__ import annotations

from .errors import PartitionError

MAX_PIECES = 20_000
MAX_CORNERS = 1_000_000
MAX_CROSSINGS = 100_000
# Areas, and products of areas, must neither overflow nor vanish.
MAX_COORDINATE = 1e30
MIN_SIZE = 1e-30

MAX_FILE_BYTES = 50_000_000
MAX_NESTING = 200
MAX_ELEMENTS = 200_000


def refuse_too_many_pieces(count: float) -> None:
    """Raise if a job that needs about `count` pieces is past the limit."""
    if count > MAX_PIECES:
        raise PartitionError(
            f"This would make at least {count:,.0f} pieces, and the limit is {MAX_PIECES:,}. "
            "The likely cause is the scale: check the shape's size and units against the bed's."
        )


def refuse_too_many_corners(count: int, remedy: str = "Simplify its outline.") -> None:
    """Raise if a shape of `count` corners is past the limit."""
    if count > MAX_CORNERS:
        raise PartitionError(f"The shape has more than the limit of {MAX_CORNERS:,} corners. {remedy}")
