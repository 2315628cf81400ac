"""The command's options as the job's machine and settings."""

from argparse import Namespace
from dataclasses import replace
from pathlib import Path

from shapely import Polygon

from .. import engine
from ..engine import Bound, PartitionError, fabrication
from ..engine.basics.arguments import piece_count
from ..engine.basics.wording import listed
from ..engine.fabrication import Joints, Labels
from ..engine.formats.reading import read_drawing
from ..engine.job import DENSITY, SPACING_MM, Design, Settings, materials_of
from ..engine.job.points import read_areas, read_point
from ..engine.machines import MACHINES, Machine, find_machine


def known_machines(in_blender: bool) -> dict[str, Machine]:
    """The built-in machines, and in Blender the user's own."""
    return MACHINES | _saved_machines(in_blender)


def chosen_machine(options: Namespace, in_blender: bool) -> tuple[Machine, list[str]]:
    """The machine, and what there is to say about a bed's file. Options given change a preset."""
    warnings: list[str] = []
    if options.machine is None:
        machine = Machine(_size_rule(options, warnings))
    else:
        machine = find_machine(options.machine, others=_saved_machines(in_blender))
    changed = replace(
        machine,
        margin=_given(options.margin, machine.margin),
        skirt=_given(options.skirt, machine.skirt),
        max_height=_given(options.max_height, machine.max_height),
        centre=machine.centre if options.bed_centre is None else read_point(options.bed_centre),
        excluded=machine.excluded + read_areas(";".join(options.exclude or ())),
        rotate=not options.no_rotate,
        tower=_given(options.tower, machine.tower),
        slicer=options.slicer or machine.slicer,
        centred=(machine.centred or bool(options.tower)) and not (options.whole_bed or options.project),
    )
    return changed, warnings


def _saved_machines(in_blender: bool) -> dict[str, Machine]:
    if not in_blender:
        return {}
    from ..scene.settings.presets import saved_machines

    return saved_machines()


def _size_rule(options: Namespace, warnings: list[str]) -> Bound | None:
    rules = {
        "bed": lambda sides: (engine.AlignedBox if options.no_rotate else engine.RotatedBox)(*sides),
        "round_bed": lambda diameter: engine.Disk(diameter / 2),
        "bed_outline": lambda path: _convex_bed(path, not options.no_rotate, warnings),
        "straight_diameter": engine.StraightDiameter,
        "geodesic_diameter": engine.GeodesicDiameter,
        "perimeter": engine.Perimeter,
    }
    made = (make(value) for name, make in rules.items() if (value := getattr(options, name)) is not None)
    return next(made, None)


def chosen_settings(options: Namespace, design: Design) -> Settings:
    return Settings(
        shares=options.areas or (() if options.parts is None else (1.0,) * piece_count(options.parts)),
        count=options.count,
        method="paper" if options.method == "paper" else "fewest",
        effort=options.effort,
        seed=options.seed,
        min_width=options.min_width,
        thickness=options.thickness,
        joints=chosen_joints(options),
        labels=_labels(options),
        whole_holes=options.whole_holes,
        keep_details=not options.cut_details,
        mark_depth=options.mark_depth,
        nest=options.nest or options.project is not None,
        goal=options.goal or "pieces",
        spacing=_given(options.spacing, SPACING_MM),
        kerf=options.kerf or 0.0,
        apart=options.apart,
        copies=1 if options.copies is None else options.copies,
        thicknesses=dict(options.material_thickness or ()),
        stock=_stock(options, design),
        straight_down=options.straight_down,
        density=_given(options.density, DENSITY),
    )


def stock_files(options: Namespace) -> list[tuple[str, Path]]:
    """Each offcut's material, which is empty if it names none, and its file."""
    pairs = (
        ["", text] if Path(text).exists() else ["", *text.split("=", 1)][-2:] for text in options.stock or ()
    )
    return [(name, Path(path)) for name, path in pairs]


def _stock(options: Namespace, design: Design) -> dict[str, list[Polygon]]:
    """The offcuts by material. Those that name none are of the first."""
    names = (options.apart and materials_of(design)) or ("",)
    known, stock = {"": names[0]} | {name.casefold(): name for name in names}, dict[str, list[Polygon]]()
    for name, path in stock_files(options):
        if name.casefold() not in known:
            remedy = f"Name one of {listed(names)}." if names[0] else "Leave the name out, or add --apart."
            raise PartitionError(f'There is no material "{name}" for the offcut "{path.name}". {remedy}')
        stock.setdefault(known[name.casefold()], []).extend(read_drawing(path).shape.geoms)
    return stock


def _convex_bed(path: Path, rotate: bool, warnings: list[str]) -> Bound:
    drawing = read_drawing(path)
    warnings += [f'Bed "{path.name}": {warning}' for warning in drawing.warnings]
    outlines = drawing.shape.geoms
    if len(outlines) != 1:
        raise PartitionError(f'"{path.name}" has {len(outlines)} separate outlines. A bed needs just one.')
    return engine.ConvexBed(outlines[0], rotate)


def chosen_joints(options: Namespace) -> Joints | None:
    size = _given(options.joint_size, fabrication.JOINT_SIZE_MM)
    clearance = _given(options.clearance, fabrication.CLEARANCE_MM)
    return Joints(options.joint, size, clearance, options.bit or 0.0) if options.joint else None


def _labels(options: Namespace) -> Labels | None:
    height = _given(options.label_height, fabrication.LABEL_HEIGHT_MM)
    depth = _given(options.label_depth, fabrication.LABEL_DEPTH_MM)
    return Labels(height, depth, options.label_side or "underside") if options.labels else None


def _given(value: float | None, default: float) -> float:
    return default if value is None else value
