"""The selection's size and the least number of pieces, or why it cannot be cut."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import bpy
import numpy as np

from ... import engine
from ...engine import Bound, PartitionError
from ...engine.basics.steps import mapped
from ...engine.basics.wording import counted
from ...engine.job import Design
from ...engine.job.sections import materials_of
from ..jobs.designs import PlacedDesign, design_steps
from ..jobs.targets import find_targets
from ..settings.choices import Choices
from .measures import box_size, describe_size, least_pieces, refuse_wrong_scale

# Reading takes about 25 microseconds a vertex, half of it in one step. Of a shape with more vertices than
# this, only the box round it is measured unless the user asks.
_LIGHT_VERTICES = 30_000


@dataclass(frozen=True)
class Forecast:
    title: str = ""
    size: str = ""
    outlook: str = ""
    """What to expect of the count."""
    ceiling: str = ""
    """The most pieces that can be needed."""
    is_read: bool = False
    """False if the shape is too heavy or cannot be cut, so that nothing below is known."""
    is_plate: bool = False
    is_solid: bool = False
    """It keeps its own height, so a thickness would go unused."""
    has_marks: bool = False
    materials: tuple[str, ...] = ()
    """The names of those that could be cut apart."""
    notes: tuple[str, ...] = ()
    problem: str = ""


def forecast_steps(context: bpy.types.Context, *, in_full: bool) -> Iterator[Forecast | None]:
    """Better and better forecasts for the sidebar's settings, and None for a step that brings no news.

    The scene must be the same at each step.
    """
    try:
        scene, depsgraph = context.scene, context.evaluated_depsgraph_get()
        choices = Choices.read(scene.small_pieces, scene).as_shown()
        targets = find_targets(context, choices)
        sources = [obj.evaluated_get(depsgraph) for target in targets for obj in target.sources]
        title = sources[0].name + f" and {len(sources) - 1} more" * (len(sources) > 1)
        if not in_full and sum(map(_vertices, sources)) > _LIGHT_VERTICES:
            yield Forecast(title, describe_size(scene, box_size(scene, sources)))
            return
        placed: list[PlacedDesign] = []
        for target in targets:
            placed.append((yield from mapped(design_steps(target, choices, depsgraph), lambda _: None)))
        designs = [one.design for one in placed]
        first, machine = _described(scene, title, designs), choices.machine_with(depsgraph)
        if machine.bound is None:
            yield replace(first, outlook=counted(len(choices.shares()) * len(targets), "piece"))
        elif choices.count:
            yield replace(first, outlook=f"At most {counted(choices.count * len(targets), 'piece')}")
        else:
            for design in designs:
                refuse_wrong_scale(scene, design.shape, machine.bound)
            if any(one.in_height for one in placed):  # The outline's count would not hold.
                yield replace(first, outlook="It will be cut in height too", notes=())
            else:
                yield from _count_steps(first, designs, machine.bound)
    except PartitionError as error:
        yield Forecast(problem=str(error))


def _described(scene: bpy.types.Scene, title: str, designs: list[Design]) -> Forecast:
    first = designs[0]
    sides = *np.ptp(np.reshape(first.shape.bounds, (2, 2)), axis=0), first.thickness
    return Forecast(
        title,
        describe_size(scene, sides) if len(designs) == 1 else "",
        is_read=True,
        is_plate=any(design.thickness and not design.solid for design in designs),
        is_solid=all(design.solid and not design.solid.has_base for design in designs),
        has_marks=any(design.marks for design in designs),
        materials=tuple(dict.fromkeys(name for design in designs for name in materials_of(design))),
        notes=first.notes if first.solid else (),
    )


def _count_steps(first: Forecast, designs: list[Design], bound: Bound) -> Iterator[Forecast]:
    shapes = [(design.shape, bound.scaled(1 + design.slack)) for design in designs]
    least = [least_pieces(*shape) for shape in shapes]
    first = replace(first, outlook=f"At least {counted(sum(least), 'piece')}")
    yield first
    estimates = []
    for shape in shapes:
        try:
            estimates.append((yield from mapped(engine.estimate_steps(*shape), lambda _: first)))
        except PartitionError:  # The first forecast stands, and a run reports the cause if it matters there.
            return
    lower = sum(max(found.lower, quick) for found, quick in zip(estimates, least, strict=True))
    ceiling = f"The paper's estimate is {sum(found.upper for found in estimates):,}"
    yield replace(first, outlook=f"At least {counted(lower, 'piece')}", ceiling=ceiling)


def _vertices(obj: bpy.types.Object) -> int:
    if obj.type == "MESH":
        return len(obj.original.data.vertices if obj.mode == "EDIT" else obj.data.vertices)
    mesh = obj.to_mesh()
    count = len(mesh.vertices) if mesh else 0
    obj.to_mesh_clear()
    return count
