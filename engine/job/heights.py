"""Whether a design is cut in height, and the design as that way of cutting needs it."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import shapely

from ..basics.errors import PartitionError
from ..machines import Machine
from ..meshes.booleans import from_manifold, prism
from ..meshes.mesh import Mesh
from ..slabs import has_build_volume, is_too_tall, needs_slabs
from ..solids.chunks import Chunk
from .design import Design
from .settings import Settings


def is_cut_in_height(design: Design, machine: Machine, settings: Settings) -> bool:
    """Whether it is a model that is cut into slabs, and not straight down."""
    is_free = not settings.straight_down and settings.count is None and settings.method != "paper"
    if not (is_free and has_build_volume(machine)):
        return False
    if design.solid is not None:
        return bool(design.planes) or needs_slabs(design.solid, machine)
    is_block = settings.thickness_of(design) == design.thickness > 0 and not (design.marks or design.stack)
    return is_block and (bool(design.planes) or is_too_tall(design.thickness, machine))


def for_its_cut(design: Design, machine: Machine, settings: Settings) -> Design:
    """The design with a solid if it is cut in height. Otherwise its zones in space become areas."""
    if not is_cut_in_height(design, machine, settings):
        if design.planes:
            raise PartitionError(
                "A plane can only part a model that is cut in height, for a printer. Draw a seam instead."
            )
        zones = (shapely.multipoints(np.asarray(points)[:, :2]).convex_hull for points in design.whole)
        return replace(design, avoid=(*design.avoid, *zones), whole=()) if design.whole else design
    design = replace(design, notes=())  # They tell which side lies on the bed.
    if design.solid is not None:
        return design
    block = from_manifold(prism(design.shape, 0.0, design.thickness, 0))
    solid = Chunk.of_mesh(Mesh(np.zeros(3), block.vertices, block.triangles)).solid
    placement = solid.placement if design.placement is None else design.placement
    return replace(design, solid=replace(solid, placement=placement))
