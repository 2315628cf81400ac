"""A target as the engine's design, with where it lies in the scene."""

from dataclasses import dataclass, replace

import bpy
import shapely

from ...engine import PartitionError
from ...engine.basics.steps import Steps
from ...engine.job import Design
from ..drawings.records import artwork_of, drawing_of
from ..guides.chosen import objects_in
from ..guides.reading import GuideReader
from ..reading import NotCoplanarError, Outline, read_outline_steps
from ..settings.choices import Choices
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


def design_steps(target: Target, choices: Choices, depsgraph: bpy.types.Depsgraph) -> Steps[PlacedDesign]:
    """Read the target's shape, artwork and guides."""
    scale = millimetres_per_unit(depsgraph.scene)
    if target.stored_faces:
        outline = load_faces(target.stored_faces)
    else:
        up = None if choices.up == "AUTO" else choices.up.lower().replace("minus_", "-")
        try:
            steps = read_outline_steps(target.sources, depsgraph, up=up, thickness=choices.thickness / scale)
            outline = yield from steps
        except NotCoplanarError as error:
            raise PartitionError(f'{error} Or turn on "Each Object Separately" under Advanced.') from error
    design = design_of(target.sources, outline, scale)
    design = replace(design, warnings=(*design.warnings, *target.warnings))
    guides = objects_in(target.avoid), objects_in(target.seams), target.sources * choices.marked_seams
    return PlacedDesign(target, outline, GuideReader(outline.frame, scale, depsgraph).guided(design, *guides))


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
    )


def _alike(first: shapely.Geometry, second: shapely.Geometry) -> bool:
    allowed = _UNCHANGED * max(first.bounds) * first.length
    return bool(abs(first.area - second.area) < allowed and (first ^ second).area < allowed)
