"""A target as the engine's design, with where it lies in the scene."""

from dataclasses import dataclass, replace

import bpy
import numpy as np
import shapely

from ...engine import PartitionError
from ...engine.basics.steps import Steps
from ...engine.geometry.parts import Floats
from ...engine.job import Design
from ...engine.job.heights import is_cut_in_height
from ..drawings.records import artwork_of, drawing_of
from ..guides.chosen import objects_in
from ..guides.reading import GuideReader
from ..models import project_of, upright_axis
from ..reading import NotCoplanarError, Outline, read_outline_steps
from ..settings.choices import Choices
from ..settings.properties import axis_named
from ..units import millimetres_per_unit
from .faces import load_faces
from .targets import Target

# Of its size: a mesh whose outline is this near to its drawing's has only been rounded to float32.
_UNCHANGED = 2e-6


@dataclass(frozen=True)
class PlacedDesign:
    """A design, in millimetres, and the objects and the plane that it was read from."""

    target: Target
    outline: Outline
    design: Design
    choices: Choices
    in_height: bool
    """Whether it is a solid that is cut across its height too."""
    earlier: bpy.types.Collection | None = None
    """The cut whose seams and numbers it keeps."""

    def top(self, scene: bpy.types.Scene, height: float | None = None) -> Floats:
        """The 4 x 4 matrix from the design's millimetres to the world, lifted to its top or by `height`."""
        lifted = np.eye(4)
        lifted[2, 3] = self.design.thickness if height is None else height
        lifted[:3] /= millimetres_per_unit(scene)
        return np.asarray(self.outline.frame.matrix @ lifted)


def design_steps(target: Target, choices: Choices, depsgraph: bpy.types.Depsgraph) -> Steps[PlacedDesign]:
    """Read the target's shape, artwork and guides."""
    scale = millimetres_per_unit(depsgraph.scene)
    if target.stored_faces:
        outline = load_faces(target.stored_faces)
    else:
        up, front = upright_axis(target.sources, axis_named(choices.up)), axis_named(choices.front)
        try:
            outline = yield from read_outline_steps(
                target.sources, depsgraph, up=up, front=front, thickness=choices.thickness / scale
            )
        except NotCoplanarError as error:
            raise PartitionError(
                f'{error} Or turn on "Each Object Separately" under Options > Advanced.'
            ) from error
    design = design_of(target.sources, outline, scale)
    design = replace(design, warnings=(*design.warnings, *target.warnings))
    guides = objects_in(target.avoid), objects_in(target.seams), target.sources * choices.marked_seams
    in_height = design.solid is not None and is_cut_in_height(
        design, choices.machine_with(depsgraph), choices.settings(depsgraph)
    )
    reader = GuideReader(outline.frame, scale, depsgraph)
    return PlacedDesign(
        target, outline, reader.guided(design, *guides, in_height=in_height), choices, in_height
    )


def design_of(sources: tuple[bpy.types.Object, ...], outline: Outline, scale: float) -> Design:
    """What the objects show, with `scale` millimetres to a Blender unit."""
    name, shape = sources[0].name, shapely.transform(outline.shape, lambda points: points * scale)
    drawing = drawing_of(sources[0]) if len(sources) == 1 and outline.solid is None else None
    if drawing is not None and _alike(drawing.shape, shape):  # Cut as the command would cut the file.
        return replace(Design.of_drawing(name, drawing), thickness=outline.thickness * scale)
    art, solid = artwork_of(sources, outline.frame, scale), outline.solid and outline.solid.scaled(scale)
    return Design(
        name,
        shape,
        outline.thickness * scale,
        outline.slack,
        outline.warnings,
        solid,
        art.marks,
        avoid=() if art.avoid is None else (art.avoid,),
        seams=() if art.seams is None else (art.seams,),
        notes=(solid.lying,) if solid else (),
        stack=art.stack,
        project=project_of(sources, outline.frame, scale),
    )


def _alike(first: shapely.Geometry, second: shapely.Geometry) -> bool:
    allowed = _UNCHANGED * max(first.bounds) * first.length
    return bool(abs(first.area - second.area) < allowed and (first ^ second).area < allowed)
