"""From meshes as they come to a solid: mend them, lay them on the bed, unite them."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import groupby
from typing import TYPE_CHECKING, Any

import numpy as np

from ..basics.arguments import choice, not_negative
from ..basics.errors import PartitionError
from ..basics.limits import MAX_COORDINATE
from ..basics.steps import Steps, finish, within
from ..basics.wording import listed
from ..geometry.parts import Floats
from ..geometry.plane import Frame
from ..meshes.appearance import Appearance, tagged
from ..meshes.exchange import from_trimesh
from ..meshes.mesh import Mesh
from .closing import is_one_sided, on_base
from .front import lies_face_down
from .levels import levelled
from .lying import (
    UP_AXES,
    bed_axes,
    from_the_front,
    lying_sentence,
    named_direction,
    upward,
    upward_of_surface,
    viewing_axes,
)
from .mending import mend_steps
from .shadows import sealed, silhouette
from .shells import Shell
from .solid import Solid
from .tolerances import GAP, MAX_TRIANGLES, WELD
from .uniting import buried, facing_outwards, unite_steps

if TYPE_CHECKING:
    from trimesh import Trimesh


class NoThicknessError(PartitionError):
    """An open surface was given no thickness."""


@dataclass(frozen=True)
class Laid:
    """A solid, and where the bed lies among the meshes that it was made from."""

    solid: Solid
    frame: Frame


def refuse_too_many_triangles(count: int) -> None:
    """Raise if a solid of `count` triangles is past the limit."""
    if count > MAX_TRIANGLES:
        raise PartitionError(
            f"The model has more than the limit of {MAX_TRIANGLES:,} triangles. "
            "Simplify it, for instance with Blender's Decimate modifier."
        )


def make_solid(
    objects: Sequence[tuple[str, Mesh | Trimesh]] | Trimesh, *, up: str | None = None, thickness: float = 0.0
) -> Solid:
    """The one solid that a mesh, or named meshes, make up. An open surface gets a base `thickness` under it.

    >>> from shapely import box
    >>> from ..fabrication import solid
    >>> make_solid([("board", solid(box(0, 0, 90, 40), 3)), ("boss", solid(box(5, 5, 9, 9), 5))]).height
    5.0
    """
    meshes, warnings = list[tuple[str, Mesh]](), list[str]()
    named: Any = [("Model", objects)] if hasattr(objects, "faces") else objects
    for name, given in named:
        own, notes = ([(name, given)], ()) if isinstance(given, Mesh) else from_trimesh(given, name)
        meshes += own
        warnings += notes
    solid = finish(lay_steps(meshes, up=up, thickness=thickness)).solid
    return replace(solid, warnings=(*warnings, *solid.warnings))


def lay_steps(
    objects: Sequence[tuple[str, Mesh]],
    *,
    up: str | None = None,
    thickness: float = 0.0,
    axes: Floats | None = None,
    rounding: float = 0.0,
    unit: float = 1.0,
    size: float | None = None,
    y_up: bool = False,
    front: str | None = None,
) -> Steps[Laid]:
    """`make_solid` in steps. `up` and `front` name one of `axes`, given as rows.

    The solid is scaled by `unit`, or to `size` as its longest side; `thickness` is not. `rounding` is that of
    the vertices, and `y_up` says that the input's format has Y upright.
    """
    if up is not None:
        choice("upright axis", up, UP_AXES)
    not_negative("thickness", thickness)
    check_meshes(objects)
    axes = np.eye(3) if axes is None else axes
    objects = [(name, mesh) for name, mesh in objects if len(mesh.triangles)]
    meshes, appearance = tagged([mesh for _, mesh in objects])
    yield 0.05
    named = [(name, mesh) for (name, _), mesh in zip(objects, meshes, strict=True)]
    mended = yield from within(mend_steps(named, appearance, rounding), 0.05, 0.5)
    weld, gap = max(WELD * mended.size, rounding), max(GAP * mended.size, rounding)

    view = viewing_axes(axes, up, y_up=y_up)
    if up is not None:
        direction = named_direction(up, axes)
    elif mended.surfaces:
        direction = upward_of_surface(mended.surfaces[0].mesh, view)
    else:
        direction = upward([shell.mesh for shell in mended.bodies], view, gap)
    points = np.concatenate([shell.mesh.vertices for shell in (*mended.surfaces, *mended.bodies)])
    turn = bed_axes(direction, view, points)
    factor = unit if size is None else size / _longest_side(points, axes, turn)
    yield 0.55
    shells = [replace(shell, mesh=shell.mesh.turned(turn)) for shell in mended.bodies]
    shells = [body for _, own in groupby(shells, lambda s: s.name) for body in facing_outwards(list(own))]
    shells += _on_bases(mended.surfaces, turn, thickness / factor, appearance)
    yield 0.6
    level = levelled([shell.mesh for shell in shells], weld, gap)
    shells = [replace(shell, mesh=mesh) for shell, mesh in zip(shells, level, strict=True)]
    yield 0.7
    surface, bodies = yield from within(unite_steps(level, appearance), 0.7, 0.9)
    yield 0.9

    corner = surface.bounds[0]
    surface, frame = surface.shifted(-corner), Frame(corner @ turn, *turn)
    footprint = silhouette(surface, weld)
    solid = Solid(
        surface,
        {material: body.shifted(-corner) for material, body in bodies.items()},
        appearance.moved(corner @ turn, turn),
        sealed(footprint, gap) if len(level) > 1 else footprint,
        lying_sentence(direction, axes),
        bool(mended.surfaces),
        (*mended.warnings, *_buried_warning(buried(shells, appearance))),
        placement=frame.matrix,
        rounding=rounding,
        is_painted=any(np.ptp(appearance.material_of[mesh.tags]) for mesh in level),
    )
    if front is not None:
        face_down = bool(named_direction(front, axes) @ direction < -0.5)
    else:
        face_down = lies_face_down(solid, turned_over=bool(from_the_front(direction, view) @ direction < 0))
    if face_down:
        solid = replace(solid, back="top", lying=f"{solid.lying} Its front is on the bed.")
    return Laid(solid.scaled(factor), frame)


def check_meshes(objects: Sequence[tuple[str, Mesh]]) -> None:
    """Raise if there are no triangles or too many, or if a corner is not a finite number."""
    refuse_too_many_triangles(count := sum(len(mesh.triangles) for _, mesh in objects))
    if not count:
        raise PartitionError("The model has no faces. Choose a mesh with faces.")
    for name, mesh in objects:
        if not (np.abs(mesh.vertices) < MAX_COORDINATE).all():
            raise PartitionError(
                f'"{name}" has a corner that is not a finite number. Delete or move that corner.'
            )


def _longest_side(points: Floats, axes: Floats, laid: Floats) -> float:
    """Along the input's axes, unless it is a flat design that the input holds at a tilt."""
    given, on_bed = (np.array([np.ptp(points @ axis) for axis in rows]) for rows in (axes, laid))
    return float((on_bed if on_bed[2] < given.min() / 2 else given).max())


def _on_bases(
    surfaces: Sequence[Shell], turn: Floats, thickness: float, appearance: Appearance
) -> list[Shell]:
    """The open surfaces as bodies on one level."""
    if surfaces and not thickness:
        raise NoThicknessError(
            f'"{surfaces[0].name}" is an open surface that is not flat. '
            "Give a thickness, and it gets walls and a flat base that far under its lowest point."
        )
    turned = [replace(shell, mesh=shell.mesh.turned(turn)) for shell in surfaces]
    floor = min((shell.mesh.bounds[0, 2] for shell in turned), default=0.0) - thickness
    bodies = []
    for shell in turned:
        mesh, rim = shell.mesh, shell.rim
        if not is_one_sided(mesh, np.array([0.0, 0.0, 1.0])):
            raise PartitionError(
                f'"{shell.name}" is an open surface that folds under itself, seen from above, so it can '
                "have no base. Choose another upright axis, or give it a thickness with a Solidify modifier."
            )
        if mesh.normals[:, 2].sum() < 0:
            mesh, rim = mesh.flipped(), rim[:, ::-1]
        bodies.append(Shell(shell.name, on_base(mesh, rim, floor, appearance.main_material(mesh)), rim[:0]))
    return bodies


def _buried_warning(names: list[str]) -> Iterator[str]:
    if names:
        quoted = listed([f'"{name}"' for name in names])
        yield (
            f"{quoted} {'lies' if len(names) == 1 else 'lie'} wholly within another object and "
            f"{'adds' if len(names) == 1 else 'add'} nothing. "
            "For an inlay use another material, and for a pocket a Boolean modifier."
        )
