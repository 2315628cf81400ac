"""From the options to parts and files."""

from argparse import Namespace
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

from .. import engine
from ..engine import Bound, Partition, PartitionError, Progress, fabrication
from ..engine.basics.arguments import piece_count
from ..engine.fabrication import Assembly, Joints, Labels
from ..engine.formats import check_export, export_assembly
from ..engine.formats.reading.svg import read_svg
from ..engine.partitioning.entry_points import run
from .progress import ProgressLine
from .sources import Source

Value = TypeVar("Value")


@dataclass(frozen=True)
class Outcome:
    """What a job has made."""

    partition: Partition
    assembly: Assembly
    thickness: float
    files: tuple[Path, ...]
    warnings: tuple[str, ...]


def size_rule(options: Namespace, warnings: list[str]) -> Bound | None:
    """What each piece must fit, with the margin taken off. None for a cut by area.

    What there is to say about a bed's file is added to `warnings`.
    """
    rules = {
        "bed": lambda sides: (engine.AlignedBox if options.no_rotate else engine.RotatedBox)(*sides),
        "round_bed": lambda diameter: engine.Disk(diameter / 2),
        "bed_outline": lambda path: _convex_bed(path, not options.no_rotate, warnings),
        "straight_diameter": engine.StraightDiameter,
        "geodesic_diameter": engine.GeodesicDiameter,
        "perimeter": engine.Perimeter,
    }
    for name, make in rules.items():
        if (value := getattr(options, name)) is not None:
            bound: Bound = make(value)
            return bound.shrunk(options.margin) if options.margin else bound
    return None


def cut(source: Source, bound: Bound | None, options: Namespace, progress: ProgressLine) -> Outcome:
    """Everything that can be refused is refused before the search."""
    thickness, kerf = _given(options.thickness, source.thickness), _given(options.kerf, 0.0)
    formats = list(dict.fromkeys(options.format or ["stl" if thickness else "svg"]))
    check_export(formats, thickness, kerf)
    joints, labels = _joints(options), _labels(options)
    partition = run(_steps(source, bound, joints, options), progress.searching)
    progress.show("Making the parts")
    assembly = fabrication.assemble(partition, joints, labels, grow=options.count is not None)
    warnings = (*partition.warnings, *assembly.warnings, *_oversize(assembly, bound))
    if options.out is None:
        return Outcome(partition, assembly, thickness, (), warnings)
    progress.show("Writing the files")
    written = export_assembly(
        assembly,
        options.out,
        formats,
        title=source.name,
        thickness=thickness,
        kerf=kerf,
        overwrite=options.overwrite,
    )
    return Outcome(partition, assembly, thickness, written.files, warnings + written.warnings)


def _steps(
    source: Source, bound: Bound | None, joints: Joints | None, options: Namespace
) -> Iterator[Progress]:
    if bound is None:
        areas = options.areas or [1.0] * piece_count(options.parts)
        return iter(
            [Progress(1.0, engine.partition_by_area(source.shape, areas, method=options.method or "compact"))]
        )
    search = {"effort": options.effort, "min_width": options.min_width, "seed": options.seed}
    if options.count is not None:
        return engine.partition_into_steps(source.shape, options.count, bound, **search)
    return fabrication.partition_for_joints_steps(
        source.shape, bound, joints, method=options.method or "fewest", slack=source.slack, **search
    )


def _convex_bed(path: Path, rotate: bool, warnings: list[str]) -> Bound:
    drawing = read_svg(path)
    warnings += [f'Bed "{path.name}": {warning}' for warning in drawing.warnings]
    outlines = drawing.shape.geoms
    if len(outlines) != 1:
        raise PartitionError(f'"{path.name}" has {len(outlines)} separate outlines. A bed needs just one.')
    return engine.ConvexBed(outlines[0], rotate)


def _joints(options: Namespace) -> Joints | None:
    size = _given(options.joint_size, fabrication.JOINT_SIZE_MM)
    return options.joint and Joints(options.joint, size, _given(options.clearance, fabrication.CLEARANCE_MM))


def _labels(options: Namespace) -> Labels | None:
    if not options.labels:
        return None
    height = _given(options.label_height, fabrication.LABEL_HEIGHT_MM)
    return Labels(
        height, _given(options.label_depth, fabrication.LABEL_DEPTH_MM), options.label_side or "underside"
    )


def _oversize(assembly: Assembly, bound: Bound | None) -> list[str]:
    """Only a given count can lead to this."""
    if bound is None or assembly.bound == bound or all(bound.fits(part.outline) for part in assembly.parts):
        return []
    return ["These pieces are too large for the size given. Raise --count, or leave it out."]


def _given(value: Value | None, default: Value) -> Value:
    return default if value is None else value
