"""A shape's size in the user's units, and what it says about the job."""

from collections.abc import Iterable, Sequence

import bpy
import numpy as np
import shapely
from shapely import MultiPolygon

from ...engine import Bound, PartitionError
from ...engine.basics.limits import MAX_PIECES
from ...engine.basics.tolerances import FIT
from ..reading.meshes import matrix_of, moved
from ..units import format_length, from_millimetres, millimetres_per_unit

# Of a box's longest side: a shorter one is only float32's rounding of a flat shape.
_FLAT = 1e-5


def describe_size(scene: bpy.types.Scene, sides: Iterable[float]) -> str:
    """Sides in millimetres as text in the scene's units. Zeros are left out."""
    lengths = [format_length(scene, from_millimetres(scene, side)) for side in sides if side]
    unit = " " + lengths[-1].rpartition(" ")[2]
    return " \N{MULTIPLICATION SIGN} ".join(
        [*(text.removesuffix(unit) for text in lengths[:-1]), lengths[-1]]
    )


def box_size(scene: bpy.types.Scene, objects: Sequence[bpy.types.Object]) -> list[float]:
    """The sides in millimetres of the box round evaluated objects, along the first one's axes."""
    axes = np.array(objects[0].matrix_world.to_quaternion().to_matrix())
    corners = np.concatenate([moved(np.array(obj.bound_box), matrix_of(obj)) for obj in objects])
    sides = np.ptp(corners @ axes, axis=0)
    return list(sides * (sides > _FLAT * sides.max()) * millimetres_per_unit(scene))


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
        sides = np.ptp(np.reshape(shape.bounds, (2, 2)), axis=0)
        raise PartitionError(
            f"The shape is {describe_size(scene, sides)} and the bed "
            f"{format_length(scene, from_millimetres(scene, bound.span))} "
            f"across, which takes {least:,} pieces or more; the limit is {MAX_PIECES:,}. The likely cause is "
            "the scale: if it was drawn in millimetres, scale it by 0.001 or set the scene's Unit Scale "
            "to 0.001."
        )
