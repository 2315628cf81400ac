"""The selection's size and the least number of pieces, or why it cannot be cut."""

from collections.abc import Generator, Iterator
from dataclasses import dataclass, replace

import bpy
from shapely import MultiPolygon

from ... import engine
from ...engine import Bound, Estimate, PartitionError
from ...engine.basics.steps import Steps
from ..jobs.targets import candidates, read_targets
from ..results.cuts import has_source
from ..results.records import sources_of
from ..settings.choices import Options
from ..wording import counted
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
        options = Options.read(context.scene.small_pieces)
        if not in_full and (vertices := _vertex_count(context, options)) > _LIGHT_VERTICES:
            return iter([Forecast(title=f"{vertices:,} vertices", is_heavy=True)])
        targets, bound = read_targets(context, options), options.size_rule(context.evaluated_depsgraph_get())
        outline, count = targets[0].outline, sum(len(target.sources) for target in targets)
        first = Forecast(
            title=targets[0].title + f" and {count - 1} more" * (count > 1),
            size=describe_size(context.scene, outline.shape, outline.thickness) if len(targets) == 1 else "",
            is_plate=any(target.outline.thickness for target in targets),
        )
        if bound is None:
            return iter([replace(first, outlook=counted(len(options.shares()) * len(targets), "piece"))])
        if options.count:
            return iter([replace(first, outlook=f"At most {counted(options.count * len(targets), 'piece')}")])
        for target in targets:
            refuse_wrong_scale(context.scene, target.outline.shape, bound)
    except PartitionError as error:
        return iter([Forecast(problem=str(error))])
    shapes = [(target.outline.shape, bound.scaled(1 + target.outline.slack)) for target in targets]
    return _count_steps(first, shapes)


def _count_steps(first: Forecast, shapes: list[tuple[MultiPolygon, Bound]]) -> Iterator[Forecast]:
    least = [least_pieces(shape, bound) for shape, bound in shapes]
    first = replace(first, outlook=f"At least {counted(sum(least), 'piece')}")
    yield first
    estimates = []
    for shape, bound in shapes:
        try:
            estimates.append((yield from _showing(first, engine.estimate_steps(shape, bound))))
        except PartitionError:  # The first forecast stands, and a run reports the cause if it matters there.
            return
    lower = sum(max(found.lower, quick) for found, quick in zip(estimates, least, strict=True))
    ceiling = f"The paper's estimate is {sum(found.upper for found in estimates):,}"
    yield replace(first, outlook=f"At least {counted(lower, 'piece')}", ceiling=ceiling)


def _showing(forecast: Forecast, steps: Steps[Estimate]) -> Generator[Forecast, None, Estimate]:
    """The same forecast at each of the estimate's steps."""
    try:
        while True:
            next(steps)
            yield forecast
    except StopIteration as end:  # This is how a generator hands over its result.
        return end.value


def _vertex_count(context: bpy.types.Context, options: Options) -> int:
    objects = set()
    for obj in candidates(context, options):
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
