"""Whether pieces are too tall for a machine."""

from __future__ import annotations

from ..basics.errors import PartitionError

_STORED_HEIGHT = 1e-6  # of the build height: what a piece may have grown by as a float32 mesh


def check_height(height: float, max_height: float, bed_length: float, name: str) -> tuple[str, ...]:
    """Raise for pieces over the build height. Without one, warn of pieces taller than the bed is long.

    A `max_height` or `bed_length` of zero is unknown.
    """
    if max_height and height > max_height * (1 + _STORED_HEIGHT):
        machine = f' of "{name}"' if name else ""
        raise PartitionError(
            f"The pieces would be {height:.7g} mm tall. The build height{machine} is {max_height:.7g} mm. "
            "Make the shape smaller or thinner, or lay another side on the bed."
        )
    if not max_height and bed_length and height > bed_length * (1 + _STORED_HEIGHT):
        return (
            f"The pieces are {height:.7g} mm tall, more than the bed is long ({bed_length:.7g} mm). "
            "Check the shape's size, and choose a machine or give its build height.",
        )
    return ()
