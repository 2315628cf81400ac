"""The steps from a mesh file to a solid or a plate."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from math import isfinite
from pathlib import Path

import numpy as np
import shapely
from shapely import MultiPolygon

from ....basics.arguments import choice, not_negative
from ....basics.errors import PartitionError
from ....basics.steps import Steps, finish, within
from ....geometry.parts import Floats
from ....meshes.projects import Project
from ....solids import UP_AXES, Solid
from ....solids.building import check_meshes, lay_steps
from ....solids.flat_surfaces import flat_sheet
from ....solids.solid import scaled_motion
from .contents import Contents
from .obj import read_obj
from .stl import read_stl
from .three_mf import read_three_mf

_READERS = {".stl": read_stl, ".3mf": read_three_mf, ".obj": read_obj}
SUFFIXES = tuple(_READERS)

_MILLIMETRES = {"mm": 1.0, "cm": 10.0, "in": 25.4, "m": 1000.0}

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
    path: str | Path,
    *,
    size: float | None = None,
    units: str | None = None,
    up: str | None = None,
    thickness: float = 0.0,
) -> Model:
    """The STL, 3MF or OBJ file at its true size, or with `size` millimetres as its longer side on the bed.

    `units` is the file's unit, over what it declares. `up` is its upright axis, such as "y" or "-z".
    An open surface gets a base `thickness` under its lowest point.
    """
    return finish(read_solid_steps(path, size=size, units=units, up=up, thickness=thickness))


def read_solid_steps(
    path: str | Path,
    *,
    size: float | None = None,
    units: str | None = None,
    up: str | None = None,
    thickness: float = 0.0,
) -> Steps[Model]:
    """`read_solid` in steps, each yielding the share of the work that is done."""
    if size is not None and not (isfinite(size) and size > 0):
        raise PartitionError(f"The size is {size:g}. Set it to a number greater than zero.")
    if units is not None:
        choice("unit", units, _MILLIMETRES)
    if up is not None:
        choice("upright axis", up, UP_AXES)
    not_negative("thickness", thickness)
    path = Path(path)
    try:
        if path.suffix.lower() not in _READERS:
            raise PartitionError("It is not named as an STL, 3MF or OBJ file. Export it as one of those.")
        # Numbers too large for floats are refused once they reach a coordinate.
        with np.errstate(all="ignore"):
            contents = _READERS[path.suffix.lower()](path)
        if units is not None:
            contents = replace(contents, unit=_MILLIMETRES[units])
        check_meshes(contents.objects)
        yield 0.3
        return (yield from within(_model_steps(contents, size, up, thickness), 0.3, 1))
    except PartitionError as error:
        raise type(error)(f'Cannot read "{path.name}". {error}') from error


def _model_steps(contents: Contents, size: float | None, up: str | None, thickness: float) -> Steps[Model]:
    if (sheet := flat_sheet(contents.objects, up)) is not None:
        factor = contents.unit if size is None else size / max(sheet.shape.bounds)
        shape = shapely.transform(sheet.shape, lambda points: factor * points)
        return Model(
            shape,
            0.0,
            None,
            sheet.lying,
            contents.warnings + sheet.warnings,
            placement=scaled_motion(sheet.placement, factor),
        )
    laid = yield from lay_steps(contents.objects, up=up, thickness=thickness, unit=contents.unit, size=size)
    solid = replace(laid.solid, warnings=contents.warnings + laid.solid.warnings)
    return Model(
        solid.footprint,
        solid.height,
        None if solid.is_plate else solid,
        solid.lying,
        solid.warnings,
        placement=solid.placement,
    )
