"""The colours of a filled drawing, as the materials of its plates."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import shapely
from shapely import MultiPolygon
from shapely.geometry.base import BaseGeometry

from ..geometry.parts import polygons
from ..meshes.booleans import prism, to_manifold, united
from ..meshes.mesh import Body, Material, Mesh
from ..meshes.storing import storable, without_slivers
from ..meshes.tolerances import REACH
from ..meshes.triangles import TriMesh
from .mark import Mark
from .stack import Stack
from .tolerances import MOST_COLOURS, PAINTED


@dataclass(frozen=True)
class Colour:
    """Where one colour lies in a drawing."""

    material: Material
    shows: BaseGeometry
    """Where it is on top."""
    grounds: BaseGeometry
    """Where it is the lowest, and so goes right through."""


def colours_of(stack: Stack | None, shape: MultiPolygon) -> tuple[Colour, ...]:
    """The colours that fill the shape, the main one first. Empty unless there are a few and they fill it."""
    plies = [ply for ply in stack.plies if ply.filled] if stack else []
    names = list(dict.fromkeys(ply.colour for ply in plies))
    if not 1 < len(names) <= MOST_COLOURS:
        return ()
    shows, grounds = (dict.fromkeys(names, MultiPolygon()) for _ in range(2))
    for areas, order in ((shows, plies[::-1]), (grounds, plies)):
        bare = shape
        for ply in order:
            areas[ply.colour] |= MultiPolygon(polygons(ply.shape & bare))
            bare = MultiPolygon(polygons(bare - ply.shape))
    if bare.area > (1 - PAINTED) * shape.area:
        return ()
    # Along the outline a colour reaches past the plate, since walls that coincide would leave films.
    reach = REACH * float(np.ptp(np.reshape(shape.bounds, (2, 2)), axis=0).max())

    def overhanging(area: BaseGeometry) -> BaseGeometry:
        return area if area.is_empty else area | (area.buffer(reach, join_style="mitre") - shape)

    names.sort(key=lambda name: -grounds[name].area)
    return tuple(
        Colour(Material(name, name), overhanging(shows[name]), overhanging(grounds[name])) for name in names
    )


def is_colour(mark: Mark, colours: Sequence[Colour]) -> bool:
    """Whether the mark only stands for one of the colours."""
    own = [colour.shows for colour in colours if mark.filled and colour.material.colour == mark.colour]
    return bool(own) and (mark.geometry & own[0]).area > PAINTED * mark.geometry.area


def coloured(plate: Mesh, colours: Sequence[Colour], marks: Sequence[Mark], depth: float) -> Mesh:
    """The closed plate with a body for each colour on it. One that lies on another is `depth` deep.

    The bodies are flush. The surface, which is all that an STL file holds, is engraved under the `marks`.
    """
    whole = TriMesh(plate.vertices + plate.origin, plate.triangles, np.zeros(len(plate.triangles), dtype=int))
    (*low, bottom), (*high, top), reach = *whole.bounds, REACH * whole.size
    near = shapely.box(*low, *high).buffer(2 * reach)
    rest, bodies, floor = to_manifold(whole), {}, top - depth
    for tag, colour in enumerate(colours[1:], 1):
        areas = ((colour.grounds & near, bottom - reach, floor), (colour.shows & near, floor, top + reach))
        if tools := [prism(area, start, end, tag) for area, start, end in areas if area.area]:
            inner, rest = rest.split(united(tools))
            bodies[tag] = without_slivers(inner)
    bodies = {0: without_slivers(rest), **bodies}
    bodies = {
        tag: replace(body, tags=np.full(len(body), tag))
        for tag, body in bodies.items()
        if len(body) and body.thickness > reach
    }
    materials = tuple(colour.material for colour in colours)
    if len(bodies) < 2:
        tags = np.full(len(plate.triangles), next(iter(bodies)))
        return replace(plate, materials=materials, material_indices=tags)
    surface = united([to_manifold(body) for body in bodies.values()])
    for mark in marks:
        tag = [material.colour for material in materials].index(mark.colour)
        surface -= prism(mark.geometry.buffer(reach, join_style="mitre"), floor - reach, top + reach, tag)
    kept = [shell for shell in without_slivers(surface).connected() if abs(shell.thickness) > reach]
    outer = storable(TriMesh.together(kept), plate.origin)
    stored = [(materials[tag], storable(body, plate.origin)) for tag, body in bodies.items()]
    inner_bodies = tuple(Body.of(one, body.vertices, body.triangles) for one, body in stored)
    return Mesh(plate.origin, outer.vertices, outer.triangles, materials, outer.tags, bodies=inner_bodies)
