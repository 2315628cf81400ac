"""From objects to one outline: gather what they show, find its plane, take its region."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import bpy
import numpy as np
import shapely
from shapely import MultiPolygon

from ...engine import PartitionError
from ...engine.geometry.filling import joined
from ...engine.geometry.parts import Floats, polygons
from ...engine.geometry.plane import Frame, thinnest_direction
from ...engine.geometry.tracing import speck_warnings, without_specks
from . import tolerances
from .axes import frame_for, object_axes
from .objects import surface_of
from .plates import Plate, find_plate
from .regions import region_of
from .surface import Surface


class NotCoplanarError(PartitionError):
    """Each object could be cut, but together they are not one flat shape."""


@dataclass(frozen=True)
class Outline:
    """A flat shape and where it lies. Lengths are world-space Blender units."""

    shape: MultiPolygon
    """In the frame, with the lower left of its bounds at the origin."""
    frame: Frame
    thickness: float
    """A plate reaches this far along the frame's normal. 0 for a flat shape."""
    slack: float
    """The share by which float32 coordinates may have enlarged the shape."""
    warnings: tuple[str, ...]


def read_outline(objects: Sequence[bpy.types.Object], depsgraph: bpy.types.Depsgraph) -> Outline:
    """The one shape that the objects show. Its axes follow the first of them."""
    every = [surface_of(obj, depsgraph) for obj in objects]
    surfaces = [surface for surface in every if len(surface.points) and np.ptp(surface.points, axis=0).any()]
    if not surfaces:
        raise _no_area(every)
    warnings = [f'"{s.name}" is empty and was left out.' for s in every if s not in surfaces]
    warnings += [warning for surface in surfaces for warning in surface.warnings]
    plate = _flatten(surfaces)
    if plate is None or _is_dwarfed(plate, surfaces):
        cleaned = [surface.faces.without_specks() for surface in surfaces]
        surfaces = [replace(s, faces=faces) for s, (faces, _) in zip(surfaces, cleaned, strict=True)]
        specks = sum(count for _, count in cleaned)
        warnings += speck_warnings(specks)
        plate = _flatten(surfaces) if specks else plate
    if plate is None:
        raise _not_flat(surfaces, {obj.name for obj in objects if _is_solidified(obj)})
    return _finished(plate, surfaces, warnings)


def _flatten(surfaces: Sequence[Surface]) -> Plate | None:
    """A thin plate is as near to a plane as an uneven face, so plates are looked for first."""
    points, size, weld = _measured(surfaces)
    normal = _best_normal(surfaces, points, weld)
    depth = float(np.ptp(points @ normal))
    if depth > weld and (plate := find_plate(surfaces, points, size, weld)):
        return plate
    if depth > max(2 * tolerances.UNEVEN * size, weld) or (depth > weld and any(map(_is_solid, surfaces))):
        return None
    frame = frame_for(surfaces, normal, points)
    frame = replace(frame, origin=frame.origin + np.median(frame.to_plane(points)[:, 2]) * frame.normal)
    return Plate(region_of(surfaces, frame, weld), frame, 0.0, depth / 2 * (depth > weld))


def _is_dwarfed(plate: Plate, surfaces: Sequence[Surface]) -> bool:
    """Whether a distant speck has set the size that the tolerances go by."""
    shape = without_specks(plate.region.shape).shape
    return bool(np.ptp(np.reshape(shape.bounds, (2, 2)), axis=0).max() < _measured(surfaces)[1] / 2)


def _measured(surfaces: Sequence[Surface]) -> tuple[Floats, float, float]:
    """All corners, their size, and the distance within which two are one."""
    points = np.concatenate([surface.points for surface in surfaces])
    size = float(np.ptp(points @ object_axes(surfaces[0]).T, axis=0).max())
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


def _finished(plate: Plate, surfaces: Sequence[Surface], warnings: list[str]) -> Outline:
    _, size, weld = _measured(surfaces)
    rounding = _rounding(surfaces)
    region = plate.region.shape
    if region.area <= weld * region.length / 2:
        raise _no_area(surfaces)
    # Corners along a straight side say how the mesh was divided, and nothing about the shape.
    straightened = shapely.simplify(region, 2 * rounding)
    cleaned = without_specks(straightened if straightened.is_valid else region)
    low, high = np.reshape(cleaned.shape.bounds, (2, 2))
    shape = shapely.transform(cleaned.shape, lambda points: points - low)
    shape = shape if shape.is_valid else joined(polygons(shapely.make_valid(shape)))
    warnings = [*warnings, *plate.region.warnings, *cleaned.warnings]
    if plate.unevenness > max(tolerances.NOTICEABLE_UNEVENNESS * size, weld):
        warnings.append(
            f"The shape is uneven by {plate.unevenness / size:.3%} of its size, and was flattened."
        )
    if weld > tolerances.COARSE_WELD * size:
        warnings.append(
            f"The shape is far from the origin, where Blender cannot keep detail under {weld / size:.2%} of "
            "its size. Fine detail is safe nearer to the origin."
        )
    shorter = max((high - low).min(), (high - low).max() / 4)
    slack = np.clip(4 * rounding / shorter, tolerances.LEAST_SLACK, tolerances.MOST_SLACK)
    frame = replace(plate.frame, origin=plate.frame.to_world(low))
    return Outline(
        shapely.normalize(shape), frame, plate.thickness, float(slack), tuple(dict.fromkeys(warnings))
    )


def _no_area(surfaces: Sequence[Surface]) -> PartitionError:
    subject = f'"{surfaces[0].name}"' if len(surfaces) == 1 else "The selection"
    return PartitionError(
        f"{subject} has no area. Give it a face or a closed outline, and check that its scale is not zero."
    )


def _is_solidified(obj: bpy.types.Object) -> bool:
    return any(modifier.type == "SOLIDIFY" and modifier.show_viewport for modifier in obj.modifiers)


def _not_flat(surfaces: Sequence[Surface], solidified: set[str]) -> PartitionError:
    culprit = surfaces[0] if len(surfaces) == 1 else next((s for s in surfaces if not _flatten([s])), None)
    if culprit is None:
        return NotCoplanarError(
            "The objects do not lie in one plane, or differ in thickness. Line them up, or select fewer."
        )
    if culprit.name in solidified:
        return PartitionError(
            f'"{culprit.name}" is a solid, but not a flat plate. Solidify warps where normals are mixed: '
            "turn it off, with any bevel, and give the pieces a thickness instead."
        )
    if _is_solid(culprit):
        return PartitionError(
            f'"{culprit.name}" is a solid, but not a flat plate of one thickness with square sides. '
            "Remove any bevel, taper or relief, or select one flat side in Edit Mode."
        )
    points, size, _ = _measured([culprit])
    share = np.ptp(points @ thinnest_direction(points)) / 2 / size
    return PartitionError(
        f'"{culprit.name}" is not flat: its corners lie up to {share:.2%} of its size off a plane, and '
        f"{tolerances.UNEVEN:.1%} is allowed. Flatten it, remove any bevel, or pick flat faces in Edit Mode."
    )
