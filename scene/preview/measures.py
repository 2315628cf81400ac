"""A shape's size in the user's units, and what it says about the job."""

import bpy
import numpy as np
import shapely
from shapely import MultiPolygon

from ...engine import Bound, PartitionError
from ...engine.basics.limits import MAX_PIECES
from ...engine.basics.tolerances import FIT
from ..units import format_length, from_millimetres


def describe_size(scene: bpy.types.Scene, shape: MultiPolygon, thickness: float = 0.0) -> str:
    """A size in millimetres, as text in the scene's units."""
    left, bottom, right, top = shape.bounds
    sizes = filter(None, (right - left, top - bottom, thickness))
    return " \N{MULTIPLICATION SIGN} ".join(
        format_length(scene, from_millimetres(scene, size)) for size in sizes
    )


def least_pieces(shape: MultiPolygon, bound: Bound) -> int:
    """A lower bound that takes no time: each island needs enough pieces for its area and for its length."""
    boxes = shapely.bounds(shape.geoms)
    lengths = (boxes[:, 2:] - boxes[:, :2]).max(axis=1)
    needed = np.maximum(shapely.area(shape.geoms) / bound.largest_area, lengths / bound.reach)
    return int(np.ceil(needed / (1 + FIT) ** 2).sum())


def refuse_wrong_scale(scene: bpy.types.Scene, shape: MultiPolygon, bound: Bound) -> None:
    """Refuse a job past the limit at once. Nearly always a file in millimetres was imported as metres."""
    least = least_pieces(shape, bound)
    if least > MAX_PIECES >= len(shape.geoms):
        raise PartitionError(
            f"The shape is {describe_size(scene, shape)} and the bed "
            f"{format_length(scene, from_millimetres(scene, bound.span))} "
            f"across, which takes {least:,} pieces or more; the limit is {MAX_PIECES:,}. The likely cause is "
            "the scale: if it was drawn in millimetres, scale it by 0.001 or set the scene's Unit Scale "
            "to 0.001."
        )
