"""Recognising a plate: one outline, extruded squarely to one thickness."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ...engine.basics.steps import Pauses
from ...engine.geometry.parts import Floats
from ...engine.geometry.plane import Frame, thinnest_direction, unit
from ...engine.geometry.repair import Repaired
from .axes import frame_for, object_axes
from .regions import region_of, shadow
from .surface import Faces, Surface
from .tolerances import LEAN, UNEVEN, UNEVEN_PLATE

# Of the area that a plate's sides should have: with less, some are missing.
_WALLED = 0.9
# A stepped or grooved plate is an extrusion too, seen from its edge. So a thickness may exceed the
# solid's least extent only by this factor, or by the larger one along the object's own Z.
_DEEPEST, _DEEPEST_UPRIGHT = 2, 10


@dataclass(frozen=True)
class PlacedPlate:
    """A region, which fills the heights from 0 to `thickness` in its frame."""

    region: Repaired
    frame: Frame
    thickness: float
    unevenness: float
    """How far the farthest corner was moved to make it so."""


def find_plate(
    surfaces: Sequence[Surface], points: Floats, size: float, weld: float
) -> Pauses[PlacedPlate | None]:
    """The thinnest plate that the surfaces make up. A box is one in three directions."""
    directions = yield from _directions(surfaces)
    yield
    normals = sorted(directions, key=lambda normal: round(float(np.ptp(points @ normal)) / weld / 8))
    least, upright = np.ptp(points @ normals[0]), object_axes(surfaces[0])[2]
    for normal in normals:
        depth = float(np.ptp(points @ normal))
        if depth > least * (_DEEPEST_UPRIGHT if abs(normal @ upright) > 1 - LEAN else _DEEPEST):
            continue
        tolerance = max(min(2 * UNEVEN * size, UNEVEN_PLATE * 2 * depth), weld)
        if depth > 2 * weld and (
            plate := (yield from _plate_along(surfaces, normal, points, tolerance, weld))
        ):
            return plate
    return None


def _directions(surfaces: Sequence[Surface]) -> Pauses[list[Floats]]:
    """A plate's faces are along or square to its normal, which makes that a principal axis of theirs."""
    found = [*object_axes(surfaces[0])[::-1], *[unit(s.rise) for s in surfaces if s.rise.any()][:1]]
    faces = Faces.together([surface.faces for surface in surfaces])
    if (real := faces.areas > 0).any():
        yield
        normals, areas = faces.normals[real], faces.areas[real]
        found += [*np.linalg.eigh(normals.T @ (normals / areas[:, None]))[1].T, unit(normals[areas.argmax()])]
    return found


def _plate_along(
    surfaces: Sequence[Surface], normal: Floats, points: Floats, tolerance: float, weld: float
) -> Pauses[PlacedPlate | None]:
    yield
    frame = frame_for(surfaces, _levelled(normal, points, tolerance, weld), points)
    yield
    heights = frame.to_plane(points)[:, 2]
    lower, upper = (
        heights[heights <= heights.min() + tolerance],
        heights[heights >= heights.max() - tolerance],
    )
    bottom, thickness = float(np.median(lower)), float(np.median(upper) - np.median(lower))
    frame = replace(frame, origin=frame.origin + bottom * frame.normal)
    flattened = []
    for surface in surfaces:
        yield
        if (flat := (yield from _one_side(surface, frame, thickness, tolerance, weld))) is None:
            return None
        flattened.append(flat)
    region = yield from region_of(flattened, frame, weld)
    warnings = tuple(warning for flat in flattened for warning in flat.warnings)
    unevenness = float(max(np.ptp(lower), np.ptp(upper))) / 2
    return PlacedPlate(Repaired(region.shape, warnings + region.warnings), frame, thickness, unevenness)


def _levelled(normal: Floats, points: Floats, tolerance: float, weld: float) -> Floats:
    """The normal, corrected by the corners of the underside unless they are level already."""
    heights = points @ normal
    lower = heights <= heights.min() + tolerance
    if np.ptp(heights[lower]) <= weld / 2:
        return normal
    fitted = thinnest_direction(points[lower])
    return fitted if abs(fitted @ normal) > 1 - LEAN**2 else normal


def _one_side(
    surface: Surface, frame: Frame, thickness: float, tolerance: float, weld: float
) -> Pauses[Surface | None]:
    """The surface reduced to what outlines the plate, or None if it is no such plate."""
    if not len(surface.faces):
        heights = frame.to_plane(surface.points)[:, 2]
        level = np.minimum(np.abs(heights), np.abs(heights - thickness)).max() <= tolerance
        rise = np.abs(frame.to_plane(frame.origin + surface.rise))
        square = rise[:2].max() <= LEAN * thickness and abs(rise[2] - thickness) <= tolerance
        return replace(surface, warnings=()) if level and square else None
    faces = surface.faces
    heights = frame.to_plane(faces.corners)[:, 2]
    under = faces.each(np.maximum, heights) <= tolerance
    over = faces.each(np.minimum, heights) >= thickness - tolerance
    yield
    upright = np.abs(faces.normals @ frame.normal) <= LEAN * faces.areas + weld / 2 * faces.perimeters
    if not (under | over | upright).all():
        return None
    caps, shapes = [], []
    for side in (side for side in (under, over) if (side & ~upright).any()):
        yield
        caps.append(faces.only(side))
        shapes.append((yield from shadow(caps[-1], frame, weld)))
    if not shapes or faces.areas[~(under | over)].sum() < _WALLED * shapes[0].length * thickness:
        return None
    if len(shapes) == 1:
        warning = f'"{surface.name}" is open on one side, and was read as a solid plate.'
        return replace(surface, faces=caps[0], covered=shapes[0], warnings=(warning,))
    yield
    if not shapes[0].equals_exact(shapes[1], weld / 2, normalize=True):
        sideways = shapes[0].symmetric_difference(shapes[1])
        yield
        if not sideways.buffer(-max(LEAN * thickness, weld) / 2).is_empty:
            return None
    return replace(surface, faces=caps[0], covered=shapes[0], warnings=())
