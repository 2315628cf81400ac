"""The outlines of beds in the scene."""

import math

import bpy
import numpy as np
import shapely
from shapely import LinearRing

from ...engine.geometry.parts import Floats
from ...engine.machines import Machine
from ...engine.nesting import Layout


def bed_rings(machine: Machine, layout: Layout | None, bed: int) -> list[LinearRing]:
    """One bed's edge, and then what must stay free on it. Empty for a machine without a bed."""
    offcut, tower = (layout.stock_on(bed), layout.tower_on(bed)) if layout else (None, None)
    areas = [offcut] if offcut else [machine.outline, *machine.excluded, tower]
    return list(shapely.get_rings(areas))


def slots(count: int, cell: Floats) -> Floats:
    """The places of that many cells in rows, round the origin."""
    columns = math.ceil(math.sqrt(1.5 * count))
    rows, places = np.divmod(np.arange(count), columns)
    found = np.column_stack([places * cell[0], -rows * cell[1], np.zeros(count)])
    return np.asarray(found - (found.min(axis=0) + found.max(axis=0)) / 2)


def bed_outlines(
    cut: bpy.types.Collection, beds: list[list[LinearRing]], origins: Floats, scale: float
) -> bpy.types.Object:
    """Add one object that shows each bed's rings at its origin. `scale` is millimetres per unit."""
    name, middle = f"{cut.small_pieces.title} beds", origins.mean(axis=0)
    vertices: list[list[float]] = []
    edges: list[list[int]] = []
    for rings, origin in zip(beds, origins, strict=True):
        for ring in rings:
            corners = np.pad(shapely.get_coordinates(ring)[:-1] / scale, ((0, 0), (0, 1)))
            indices = len(vertices) + np.arange(len(corners))
            vertices += (origin - middle + corners).tolist()
            edges += np.column_stack([indices, np.roll(indices, -1)]).tolist()
    mesh = bpy.data.meshes.new(name)
    mesh.from_pydata(vertices, edges, [])
    obj = bpy.data.objects.new(name, mesh)
    obj.location, obj.hide_select, obj.hide_render = middle, True, True
    cut.objects.link(obj)
    return obj
