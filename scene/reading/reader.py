"""From objects to one outline: a flat shape or a plain plate where they are one, else a solid."""

from collections.abc import Sequence
from dataclasses import replace

import bpy
import numpy as np

from ...engine import PartitionError
from ...engine.basics.arguments import choice
from ...engine.basics.steps import Pauses, Steps, at, finish
from ...engine.geometry.tracing import speck_warnings
from ...engine.meshes.mesh import Material
from ...engine.solids import UP_AXES
from ...engine.solids.flat_surfaces import ONE_MATERIAL
from ...engine.solids.lying import named_direction
from .axes import object_axes
from .flat import finished, flatten, is_dwarfed, no_area, unevenness
from .materials import shows_image
from .objects import is_being_edited, refuse_unreadable, surface_of
from .outline import Outline, slack_of
from .solids import NotCoplanarError, gather, is_heavy, solid_steps
from .surface import Surface
from .tolerances import LEAN, UNEVEN


def read_outline(
    objects: Sequence[bpy.types.Object],
    depsgraph: bpy.types.Depsgraph,
    *,
    up: str | None = None,
    thickness: float = 0.0,
    front: str | None = None,
) -> Outline:
    """The one shape that the objects show. Its axes follow the first of them.

    `up` is a solid's upright axis among that object's own, such as "y" or "-z", and `front` the one that
    points at the viewer. An open surface that is not flat gets a base `thickness` under its lowest point.
    """
    return finish(read_outline_steps(objects, depsgraph, up=up, thickness=thickness, front=front))


def read_outline_steps(
    objects: Sequence[bpy.types.Object],
    depsgraph: bpy.types.Depsgraph,
    *,
    up: str | None = None,
    thickness: float = 0.0,
    front: str | None = None,
) -> Steps[Outline]:
    """`read_outline` in steps. The objects must stay as they are until the last one."""
    if up is not None:
        choice("upright axis", up, UP_AXES)
    for obj in objects:
        refuse_unreadable(obj)
    in_edit_mode = any(map(is_being_edited, objects))
    heavy = not in_edit_mode and any(is_heavy(obj, depsgraph) for obj in objects)
    gathered = gather(objects, depsgraph) if heavy else None
    if gathered is None or gathered.may_be_flat():
        every = []
        for obj in objects:
            yield 0.0
            every.append(surface_of(obj, depsgraph))
        if (flat := (yield from at(0.0, _flat_outline(every, up, front)))) is not None:
            return flat
        gathered = gathered or gather(objects, depsgraph)
    yield 0.0
    laid = yield from solid_steps(gathered, up, front, thickness)
    solid, slack = laid.solid, slack_of(laid.solid.footprint, gathered.rounding)
    kept = None if solid.is_plate and solid.back == "underside" and _is_plain(solid.materials) else solid
    if kept and in_edit_mode:
        raise PartitionError(
            "The selection is not flat, and no plain plate. Select one flat side, or leave Edit Mode to "
            "cut the whole object as a solid."
        )
    return Outline(solid.footprint, laid.frame, solid.height, slack, solid.warnings, kept, solid.materials)


def _flat_outline(every: list[Surface], up: str | None, front: str | None) -> Pauses[Outline | None]:
    """None where the surfaces are to be read as a solid."""
    yield
    surfaces = [surface for surface in every if len(surface.points) and np.ptp(surface.points, axis=0).any()]
    if not surfaces:
        raise no_area(every)
    warnings = [f'"{s.name}" is empty and was left out.' for s in every if s not in surfaces]
    warnings += [warning for surface in surfaces for warning in surface.warnings]
    yield
    plate = yield from flatten(surfaces)
    yield
    if plate is None or is_dwarfed(plate, surfaces):
        cleaned = [surface.faces.without_specks() for surface in surfaces]
        specks = sum(count for _, count in cleaned)
        rest = [replace(s, faces=faces) for s, (faces, _) in zip(surfaces, cleaned, strict=True)]
        if specks and (without := (yield from flatten(rest))) is not None:
            surfaces, plate = rest, without
            warnings += speck_warnings(specks)
    if plate is None:
        _refuse_unless_solid(surfaces)
        return None
    materials = tuple(dict.fromkeys(material for surface in surfaces for material in surface.materials))
    if plate.thickness:
        named = [named_direction(axis, object_axes(surfaces[0])) for axis in (up, front) if axis]
        turned = any(direction @ plate.frame.normal < 1 - LEAN for direction in named)
        if turned or len(materials) > 1 or not _is_plain(materials):
            return None
    warnings += [ONE_MATERIAL] * (len(materials) > 1)
    return replace((yield from finished(plate, surfaces, warnings)), materials=materials)


def _is_plain(materials: Sequence[Material]) -> bool:
    """Whether a plate's pieces lose nothing without these materials: no image, and no other filament."""
    return not shows_image(materials) and all(material.filament < 2 for material in materials)


def _refuse_unless_solid(surfaces: Sequence[Surface]) -> None:
    """Raise for surfaces that are not flat together, and make no solid either."""
    if len(surfaces) > 1 and all(map(_is_sheet, surfaces)):
        raise NotCoplanarError("The objects do not lie in one plane. Line them up, or select fewer.")
    if not any(len(surface.faces) or surface.rise.any() for surface in surfaces):
        culprit = max(surfaces, key=unevenness)
        raise PartitionError(
            f'"{culprit.name}" is not flat: its corners lie up to {unevenness(culprit):.2%} of its size off '
            f"a plane, and {UNEVEN:.1%} is allowed. Flatten it."
        )


def _is_sheet(surface: Surface) -> bool:
    plate = finish(flatten([surface]))
    return plate is not None and not plate.thickness
