"""What pieces are made from, where it has an outline of its own: a bed, or offcuts."""

import bpy
from shapely import Polygon, affinity

from ...engine import PartitionError
from ...engine.formats.reading import read_drawing
from ..guides.chosen import guide_named, objects_in
from ..reading import read_outline
from ..units import millimetres_per_unit


def outlines_of(obj: bpy.types.Object, depsgraph: bpy.types.Depsgraph) -> list[Polygon]:
    """Each separate part of a flat object, in millimetres."""
    scale = millimetres_per_unit(depsgraph.scene)
    return list(affinity.scale(read_outline([obj], depsgraph).shape, scale, scale, origin=(0, 0)).geoms)


def read_stock(name: str, file: str, depsgraph: bpy.types.Depsgraph) -> tuple[Polygon, ...]:
    """The offcuts that an object or a collection shows, and those in a drawing. Either may be empty."""
    if name and guide_named(name) is None:
        raise PartitionError(
            f'Offcuts is "{name}", and no object or collection has that name. Choose another.'
        )
    shown = [part for obj in objects_in(guide_named(name)) for part in outlines_of(obj, depsgraph)]
    return (*shown, *(read_drawing(bpy.path.abspath(file)).shape.geoms if file else ()))
