"""What reading objects gives: a shape, where it lies, and the solid that stands on it."""

from dataclasses import dataclass

import numpy as np
from shapely import MultiPolygon

from ...engine.geometry.plane import Frame
from ...engine.meshes.mesh import Material
from ...engine.solids import Solid
from .tolerances import COARSE_WELD, LEAST_SLACK, MOST_SLACK


@dataclass(frozen=True)
class Outline:
    """A flat shape and where it lies. Lengths are world-space Blender units."""

    shape: MultiPolygon
    """In the frame, with the lower left of its bounds at the origin."""
    frame: Frame
    thickness: float
    """A plate or a solid reaches this far along the frame's normal. 0 for a flat shape."""
    slack: float
    """The share by which float32 coordinates may have enlarged the shape."""
    warnings: tuple[str, ...]
    solid: Solid | None = None
    """In the frame, with `shape` as its footprint. None for a flat shape or a plain plate."""
    materials: tuple[Material, ...] = ()
    """Those that the objects' faces use, by the full names of Blender's. No material has an empty name."""


def slack_of(shape: MultiPolygon, rounding: float) -> float:
    """The share by which the shape may be too large, if each corner may be off by `rounding`."""
    sides = np.ptp(np.reshape(shape.bounds, (2, 2)), axis=0)
    return float(np.clip(4 * rounding / max(sides.min(), sides.max() / 4), LEAST_SLACK, MOST_SLACK))


def coarse_warnings(weld: float, size: float) -> list[str]:
    """A warning if corners as far as `weld` apart are one, and that may lose detail of a shape of `size`."""
    warning = (
        f"The shape is far from the origin, where Blender cannot keep detail under {weld / size:.2%} of "
        "its size. Fine detail is safe nearer to the origin."
    )
    return [warning] * (weld > COARSE_WELD * size)
