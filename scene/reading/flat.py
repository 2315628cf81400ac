"""Surfaces as a flat shape or a plain plate: find their plane, take their region."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import shapely

from ...engine import PartitionError
from ...engine.basics.steps import Pauses
from ...engine.geometry.filling import joined
from ...engine.geometry.parts import Floats, polygons
from ...engine.geometry.plane import Frame, thinnest_direction, unit
from ...engine.geometry.repair import Repaired
from ...engine.geometry.simplifying import simplified_steps
from ...engine.geometry.tracing import without_specks
from . import tolerances
from .axes import frame_for, object_axes
from .outline import Outline, coarse_warnings, slack_of
from .regions import region_of
from .surface import Surface


@dataclass(frozen=True)
class PlacedPlate:
    """A region, which fills the heights from 0 to `thickness` in its frame."""

    region: Repaired
    frame: Frame
    thickness: float
    unevenness: float
    """How far the farthest corner was moved to make it flat."""


def flatten(surfaces: Sequence[Surface]) -> Pauses[PlacedPlate | None]:
    """The flat shape that the surfaces make up, or the plate of extruded curves. None if they are neither."""
    points, size, weld = _measured(surfaces)
    yield
    rise = surfaces[0].rise
    normal = unit(rise) if rise.any() else _best_normal(surfaces, points, weld)
    yield
    frame = frame_for(surfaces, normal, points)
    heights = frame.to_plane(points)[:, 2]
    depth = float(np.ptp(heights))
    if rise.any():
        if any(abs(abs(surface.rise @ normal) - depth) > weld for surface in surfaces):
            return None
        level, thickness, uneven = heights.min(), depth, 0.0
    elif depth > max(2 * tolerances.UNEVEN * size, weld) or (depth > weld and any(map(_is_solid, surfaces))):
        return None
    else:
        level, thickness, uneven = np.median(heights), 0.0, depth / 2 * (depth > weld)
    frame = replace(frame, origin=frame.origin + level * frame.normal)
    return PlacedPlate((yield from region_of(surfaces, frame, weld)), frame, thickness, uneven)


def is_dwarfed(plate: PlacedPlate, surfaces: Sequence[Surface]) -> bool:
    """Whether a distant speck has set the size that the tolerances go by."""
    shape = without_specks(plate.region.shape).shape
    return bool(np.ptp(np.reshape(shape.bounds, (2, 2)), axis=0).max() < _measured(surfaces)[1] / 2)


def unevenness(surface: Surface) -> float:
    """How far its corners lie off a plane, as a share of its size."""
    points, size, _ = _measured([surface])
    return float(np.ptp(points @ thinnest_direction(points)) / 2 / size)


def _measured(surfaces: Sequence[Surface]) -> tuple[Floats, float, float]:
    """All corners, their size, and the distance within which two are one."""
    points = np.concatenate([surface.points for surface in surfaces])
    size = float(np.ptp(object_axes(surfaces[0]) @ points.T, axis=1).max())
    return points, size, max(tolerances.WELD_ROUNDINGS * _rounding(surfaces), tolerances.LEAST_WELD * size)


def _rounding(surfaces: Sequence[Surface]) -> float:
    """Between objects, the rounding of their locations counts too."""
    within = max(surface.rounding for surface in surfaces)
    if len(surfaces) == 1:
        return within
    return max(within, tolerances.FLOAT32 * max(float(np.abs(s.points).max()) for s in surfaces))


def _best_normal(surfaces: Sequence[Surface], points: Floats, weld: float) -> Floats:
    """One of the object's axes, where the corners do not clearly say otherwise."""
    fitted = thinnest_direction(points)
    allowed = (
        min(2 * np.ptp(points @ fitted), 2 * tolerances.UNEVEN * np.ptp(points, axis=0).max()) + weld / 2
    )
    return next((axis for axis in object_axes(surfaces[0])[::-1] if np.ptp(points @ axis) <= allowed), fitted)


def _is_solid(surface: Surface) -> bool:
    depth = np.ptp(surface.points @ thinnest_direction(surface.points))
    return bool(
        surface.rise.any() or surface.faces.enclosed_volume() > surface.faces.areas.sum() * depth / 20
    )


def finished(plate: PlacedPlate, surfaces: Sequence[Surface], warnings: list[str]) -> Pauses[Outline]:
    """The plate as an outline, with the warnings so far and its own."""
    _, size, weld = _measured(surfaces)
    rounding = _rounding(surfaces)
    region = plate.region.shape
    if region.area <= weld * region.length / 2:
        raise no_area(surfaces)
    # Corners along a straight side say how the mesh was divided, and nothing about the shape.
    straightened = yield from simplified_steps(region, 2 * rounding)
    cleaned = without_specks(straightened)
    yield
    low = np.array(cleaned.shape.bounds[:2])
    shape = shapely.transform(cleaned.shape, lambda points: points - low)
    shape = shape if shape.is_valid else joined(polygons(shapely.make_valid(shape)))
    yield
    warnings = [*warnings, *plate.region.warnings, *cleaned.warnings]
    if plate.unevenness > max(tolerances.NOTICEABLE_UNEVENNESS * size, weld):
        warnings.append(
            f"The shape is uneven by {plate.unevenness / size:.3%} of its size, and was flattened."
        )
    warnings += coarse_warnings(weld, size)
    frame = replace(plate.frame, origin=plate.frame.to_world(low))
    return Outline(
        shapely.normalize(shape),
        frame,
        plate.thickness,
        slack_of(shape, rounding),
        tuple(dict.fromkeys(warnings)),
    )


def no_area(surfaces: Sequence[Surface]) -> PartitionError:
    """The error for surfaces that cover nothing."""
    subject = f'"{surfaces[0].name}"' if len(surfaces) == 1 else "The selection"
    return PartitionError(
        f"{subject} has no area. Give it a face or a closed outline, and check that its scale is not zero."
    )
