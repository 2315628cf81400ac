"""The command's options as the job's machine and settings."""

from argparse import Namespace
from pathlib import Path

from .. import engine
from ..engine import Bound, PartitionError, fabrication
from ..engine.basics.arguments import piece_count
from ..engine.fabrication import Joints, Labels
from ..engine.formats.reading.svg import read_svg
from ..engine.job import Settings
from ..engine.machines import Machine


def chosen_machine(options: Namespace, warnings: list[str]) -> Machine:
    """The machine. What there is to say about a bed's file is added to `warnings`."""
    rules = {
        "bed": lambda sides: (engine.AlignedBox if options.no_rotate else engine.RotatedBox)(*sides),
        "round_bed": lambda diameter: engine.Disk(diameter / 2),
        "bed_outline": lambda path: _convex_bed(path, not options.no_rotate, warnings),
        "straight_diameter": engine.StraightDiameter,
        "geodesic_diameter": engine.GeodesicDiameter,
        "perimeter": engine.Perimeter,
    }
    made = (make(value) for name, make in rules.items() if (value := getattr(options, name)) is not None)
    return Machine(next(made, None), options.margin or 0.0)


def chosen_settings(options: Namespace) -> Settings:
    return Settings(
        shares=options.areas or (() if options.parts is None else (1.0,) * piece_count(options.parts)),
        count=options.count,
        method="paper" if options.method == "paper" else "fewest",
        effort=options.effort,
        seed=options.seed,
        min_width=options.min_width,
        thickness=options.thickness,
        joints=_joints(options),
        labels=_labels(options),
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
    height = _given(options.label_height, fabrication.LABEL_HEIGHT_MM)
    depth = _given(options.label_depth, fabrication.LABEL_DEPTH_MM)
    return Labels(height, depth, options.label_side or "underside") if options.labels else None


def _given(value: float | None, default: float) -> float:
    return default if value is None else value
