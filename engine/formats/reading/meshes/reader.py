"""The steps from a mesh file to a solid or a plate."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from math import isfinite
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
import shapely
import shapely.affinity
from shapely import MultiPolygon

from ....basics.arguments import choice, not_negative
from ....basics.errors import PartitionError
from ....basics.steps import Steps, finish, within
from ....geometry.parts import Floats
from ....meshes.appearance import tagged
from ....meshes.projects import Project
from ....solids import UP_AXES, Solid
from ....solids.bands import band_steps
from ....solids.building import lay_steps
from ....solids.flat_surfaces import flat_sheet
from ....solids.lying import stands
from ....solids.solid import scaled_motion
from ....solids.tolerances import WELD
from .contents import Contents
from .sources import MILLIMETRES, contents_steps, naming

if TYPE_CHECKING:
    from trimesh import Scene, Trimesh

# Of a shape's area: with less than this outside its mirror image, it reads the same from both sides.
_SYMMETRIC = 0.002

# Nobody cuts up a model beyond these sizes, so its unit is in doubt.
_SMALLEST_MM, _LARGEST_MM = 5.0, 20_000.0

# The share by which float32, or seven digits of text, may have enlarged a model.
_SLACK = 1e-6


@dataclass(frozen=True)
class Model:
    """What a mesh file holds, in millimetres, lying on z = 0 with its lower left at the origin."""

    shape: MultiPolygon
    """As seen from above."""
    thickness: float
    """A plate's thickness or a solid's height. 0 for a flat mesh."""
    solid: Solid | None
    """None for a flat mesh, and for a plain plate of one material."""
    lying: str
    """A sentence on which side lies on the bed."""
    warnings: tuple[str, ...]
    slack: float = _SLACK
    """The share by which the file's rounding may have enlarged the shape."""
    placement: Floats = field(default_factory=lambda: np.eye(4))
    """The 4 x 4 rigid motion that takes it back to its place in the file, in millimetres."""
    project: Project | None = None
    """The filaments, changes at a height and settings, if a slicer saved the file."""


def read_solid(
    path: str | Path | Trimesh | Scene,
    *,
    size: float | None = None,
    units: str | None = None,
    up: str | None = None,
    thickness: float = 0.0,
    plate: int | None = None,
    parts: Sequence[str] = (),
    front: str | None = None,
) -> Model:
    """A mesh file, or a mesh of trimesh, at its true size or with `size` millimetres as its longest side.

    `units` is the file's unit, over what it declares. `up` is the axis that points away from the bed, such as
    "y" or "-z", and `front` the one that points at the viewer. An open surface gets a base `thickness` under
    its lowest point. `plate` chooses one of a slicer project's, from 1, and `parts` objects by their names.
    """
    chosen: dict[str, Any] = {"plate": plate, "parts": parts, "front": front}
    return finish(read_solid_steps(path, size=size, units=units, up=up, thickness=thickness, **chosen))


def read_solid_steps(
    path: str | Path | Trimesh | Scene,
    *,
    size: float | None = None,
    units: str | None = None,
    up: str | None = None,
    thickness: float = 0.0,
    plate: int | None = None,
    parts: Sequence[str] = (),
    front: str | None = None,
) -> Steps[Model]:
    """`read_solid` in steps, each yielding the share of the work that is done."""
    if size is not None and not (isfinite(size) and size > 0):
        raise PartitionError(f"The size is {size:g}. Set it to a number greater than zero.")
    for name, value, known in (
        ("unit", units, MILLIMETRES),
        ("upright axis", up, UP_AXES),
        ("front", front, UP_AXES),
    ):
        if value is not None:
            choice(name, value, known)
    not_negative("thickness", thickness)
    with naming(path):
        contents = yield from contents_steps(path, plate, parts, units)
        if size is None and units is None:
            contents = _with_likely_unit(contents)
        if (project := contents.project) and project.changes and up not in (None, "z"):
            objects, project, notes = yield from band_steps(contents.objects, project)
            contents = replace(
                contents, objects=objects, project=project, warnings=(*contents.warnings, *notes)
            )
        elif (
            project
            and up is None
            and (project.changes or stands(tagged([m for _, m in contents.objects])[0]))
        ):
            up = "z"  # It was set up for printing so, and its heights hold only as it stands.
        yield 0.3
        return (yield from within(_model_steps(contents, size, up, front, thickness), 0.3, 1))


def _with_likely_unit(contents: Contents) -> Contents:
    """Programs write metres into formats without a unit, and millimetres into glTF, whose unit is metres."""
    side = (
        contents.unit * np.ptp(np.concatenate([mesh.vertices for _, mesh in contents.objects]), axis=0).max()
    )
    if contents.unit == MILLIMETRES["m"] and side > _LARGEST_MM:
        warning = f"In its own unit it would be {side / 1000:.4g} m long, so it was read in millimetres."
    elif contents.unit == 1 and 0 < side < _SMALLEST_MM:
        warning = f"It is only {side:.3g} mm long, and may have been saved in metres."
    else:
        return contents
    return replace(contents, unit=1.0, warnings=(*contents.warnings, f"{warning} Give its unit or its size."))


def _model_steps(
    contents: Contents, size: float | None, up: str | None, front: str | None, thickness: float
) -> Steps[Model]:
    y_up, objects = contents.y_up or _rests_on_y(contents), contents.objects
    if (sheet := flat_sheet(objects, front or up, y_up=y_up)) is not None:
        factor = contents.unit if size is None else size / max(sheet.shape.bounds)
        shape = shapely.transform(sheet.shape, lambda points: factor * points)
        placement = scaled_motion(sheet.placement, factor)
        return Model(shape, 0.0, None, sheet.lying, contents.warnings + sheet.warnings, placement=placement)
    laid = yield from lay_steps(
        objects, up=up, thickness=thickness, unit=contents.unit, size=size, y_up=y_up, front=front
    )
    solid, warnings = laid.solid, contents.warnings + laid.solid.warnings
    is_plain = solid.is_plate and solid.materials[0].filament < 2 and solid.back == "underside"
    if (
        is_plain
        and not (up or front or y_up)
        and laid.frame.normal[1] < -0.5
        and _has_a_hand(solid.footprint)
    ):
        warnings += (
            'It stands on edge, and was read as seen from -Y. If that mirrors it, set its up to "y".',
        )
    solid = replace(solid, warnings=warnings)
    project = contents.project and contents.project.scaled(solid.scale, laid.frame.origin[2])
    kept = None if is_plain else solid
    return Model(solid.footprint, solid.height, kept, solid.lying, warnings, _SLACK, solid.placement, project)


def _rests_on_y(contents: Contents) -> bool:
    """Whether it is flat and lies on the plane y = 0, as a program with Y up puts it, and not on z = 0."""
    points = np.concatenate([mesh.vertices for _, mesh in contents.objects])
    low, (width, height, depth) = points.min(axis=0), np.ptp(points, axis=0)
    return bool(height < min(width, depth) / 2 and abs(low[1]) <= WELD * width < abs(low[2]))


def _has_a_hand(shape: MultiPolygon) -> bool:
    """Whether it differs from its mirror images, left to right and top to bottom."""
    mirrored = (shapely.affinity.scale(shape, *signs) for signs in ((-1, 1), (1, -1)))
    return all(shape.difference(image).area > _SYMMETRIC * shape.area for image in mirrored)
