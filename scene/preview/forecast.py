"""The selection's size and the least number of pieces, or why it cannot be cut."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import bpy

from ... import engine
from ...engine import Bound, PartitionError
from ...engine.basics.steps import finish, mapped
from ...engine.basics.wording import counted
from ...engine.job import Design
from ..jobs.designs import design_steps
from ..jobs.targets import Target, find_targets
from ..settings.choices import Choices
from .measures import describe_size, least_pieces, refuse_wrong_scale

# Reading this many vertices takes a moment. More are read only when the user asks.
_LIGHT_VERTICES = 10_000


@dataclass(frozen=True)
class Forecast:
    title: str = ""
    size: str = ""
    outlook: str = ""
    """What to expect of the count."""
    ceiling: str = ""
    """The most pieces that can be needed."""
    is_plate: bool = False
    is_solid: bool = False
    """It keeps its own height, so a thickness would go unused."""
    notes: tuple[str, ...] = ()
    is_heavy: bool = False
    """The shape was not read, for its size."""
    problem: str = ""


def forecast_steps(context: bpy.types.Context, *, in_full: bool) -> Iterator[Forecast]:
    """Better and better forecasts for the sidebar's settings. The scene is read at once, and not later."""
    try:
        choices, depsgraph = (
            Choices.read(context.scene.small_pieces, context.scene),
            context.evaluated_depsgraph_get(),
        )
        targets = find_targets(context, choices)
        sources = (obj.evaluated_get(depsgraph) for target in targets for obj in target.sources)
        if not in_full and (vertices := sum(map(_vertices, sources))) > _LIGHT_VERTICES:
            return iter([Forecast(title=f"{vertices:,} vertices", is_heavy=True)])
        designs = [finish(design_steps(target, choices, depsgraph)).design for target in targets]
        machine, settings = choices.machine_with(depsgraph), choices.settings()
        first, bound = _described(context.scene, targets, designs), machine.bound
        if bound is None:
            return iter([replace(first, outlook=counted(len(settings.shares) * len(targets), "piece"))])
        if choices.count:
            return iter([replace(first, outlook=f"At most {counted(choices.count * len(targets), 'piece')}")])
        for design in designs:
            refuse_wrong_scale(context.scene, design.shape, bound)
    except PartitionError as error:
        return iter([Forecast(problem=str(error))])
    return _count_steps(first, designs, bound)


def _described(scene: bpy.types.Scene, targets: list[Target], designs: list[Design]) -> Forecast:
    count, first = sum(len(target.sources) for target in targets), designs[0]
    return Forecast(
        title=first.name + f" and {count - 1} more" * (count > 1),
        size=describe_size(scene, first.shape, first.thickness) if len(designs) == 1 else "",
        is_plate=any(design.thickness and not design.solid for design in designs),
        is_solid=all(design.solid and not design.solid.has_base for design in designs),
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
