"""The selection's size and the least number of pieces, or why it cannot be cut."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import bpy
from shapely import MultiPolygon

from ... import engine
from ...engine import Bound, PartitionError
from ...engine.basics.steps import mapped
from ...engine.basics.wording import counted
from ..jobs.targets import candidates, read_targets
from ..results.cuts import has_source
from ..results.records import sources_of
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
    """The paper's upper bound."""
    is_plate: bool = False
    is_heavy: bool = False
    """The shape was not read, for its size."""
    problem: str = ""


def forecast_steps(context: bpy.types.Context, *, in_full: bool) -> Iterator[Forecast]:
    """Better and better forecasts for the sidebar's settings. The scene is read at once, and not later."""
    try:
        choices = Choices.read(context.scene.small_pieces, context.scene)
        if not in_full and (vertices := _vertex_count(context, choices)) > _LIGHT_VERTICES:
            return iter([Forecast(title=f"{vertices:,} vertices", is_heavy=True)])
        targets, settings = read_targets(context, choices), choices.settings()
        bound = choices.machine(context.evaluated_depsgraph_get()).bound
        designs = [target.design(context.scene) for target in targets]
        count, design = sum(len(target.sources) for target in targets), designs[0]
        first = Forecast(
            title=design.name + f" and {count - 1} more" * (count > 1),
            size=describe_size(context.scene, design.shape, design.thickness) if len(targets) == 1 else "",
            is_plate=any(design.thickness for design in designs),
        )
        if bound is None:
            return iter([replace(first, outlook=counted(len(settings.shares) * len(targets), "piece"))])
        if choices.count:
            return iter([replace(first, outlook=f"At most {counted(choices.count * len(targets), 'piece')}")])
        for design in designs:
            refuse_wrong_scale(context.scene, design.shape, bound)
    except PartitionError as error:
        return iter([Forecast(problem=str(error))])
    shapes = [(design.shape, bound.scaled(1 + design.slack)) for design in designs]
    return _count_steps(first, shapes)


def _count_steps(first: Forecast, shapes: list[tuple[MultiPolygon, Bound]]) -> Iterator[Forecast]:
    least = [least_pieces(shape, bound) for shape, bound in shapes]
    first = replace(first, outlook=f"At least {counted(sum(least), 'piece')}")
    yield first
    estimates = []
    for shape, bound in shapes:
        try:
            estimates.append((yield from mapped(engine.estimate_steps(shape, bound), lambda _: first)))
        except PartitionError:  # The first forecast stands, and a run reports the cause if it matters there.
            return
    lower = sum(max(found.lower, quick) for found, quick in zip(estimates, least, strict=True))
    ceiling = f"The paper's estimate is {sum(found.upper for found in estimates):,}"
    yield replace(first, outlook=f"At least {counted(lower, 'piece')}", ceiling=ceiling)


def _vertex_count(context: bpy.types.Context, choices: Choices) -> int:
    objects = set()
    for obj in candidates(context, choices):
        objects.update(sources_of(obj.small_pieces.cut) if has_source(obj) else [obj])
    depsgraph = context.evaluated_depsgraph_get()
    return sum(_vertices(obj.evaluated_get(depsgraph)) for obj in objects)


def _vertices(obj: bpy.types.Object) -> int:
    if obj.type == "MESH":
        return len(obj.original.data.vertices if obj.mode == "EDIT" else obj.data.vertices)
    mesh = obj.to_mesh()
    count = len(mesh.vertices) if mesh else 0
    obj.to_mesh_clear()
    return count
