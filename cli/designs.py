"""The design to cut, from a file or from Blender's objects."""

from argparse import Namespace
from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np
from shapely import LineString, get_coordinates

from ..engine import PartitionError
from ..engine.job import Design, read_design
from ..engine.job.heights import is_cut_in_height
from ..engine.job.points import read_areas, read_points
from ..engine.machines import Machine
from .arguments import UsageError
from .choices import chosen_settings


def chosen_design(options: Namespace, machine: Machine, in_blender: bool) -> Design:
    """The design, with the zones and seams of the options."""
    avoid, seams = list(options.avoid or ()), list(options.seams or ())
    if options.file is None and in_blender:
        from ..scene.jobs.named import read_named

        # What names no object is left in the two lists, and read as points below.
        design = read_named(
            options.object or (),
            avoid=avoid,
            seams=seams,
            marked_seams=options.marked_seams,
            size=options.size,
            up=options.up,
            front=options.front,
            in_height=lambda design: is_cut_in_height(design, machine, chosen_settings(options, design)),
            thickness=options.thickness or 0.0,
        )
    else:
        design = _from_file(options)
    zones = [area for text in avoid for area in read_areas(text)]
    lines, planes = (
        (*design.seams, *map(_line, seams)),
        (*design.planes, *_planes(design, options.plane or ())),
    )
    return replace(design, avoid=(*design.avoid, *zones), seams=lines, planes=planes)


def _planes(design: Design, given: Iterable[tuple[int, float]]) -> Iterator[tuple[list[float], list[float]]]:
    """Each lies across an axis of the file or the scene, so far from where the model begins along that."""
    for axis, distance in given:
        normal = (np.eye(4) if design.placement is None else design.placement)[axis, :3]
        normal = normal / np.linalg.norm(normal)
        if design.solid:
            start = (design.solid.surface.vertices @ normal).min()
        else:
            start = (get_coordinates(design.shape) @ normal[:2]).min() + min(0, normal[2] * design.thickness)
        yield (normal * (start + distance)).tolist(), normal.tolist()


def _from_file(options: Namespace) -> Design:
    if options.object or options.marked_seams or (options.file and options.file.suffix.lower() == ".blend"):
        raise UsageError("Blender reads objects: blender --background FILE.blend --command small_pieces ...")
    if options.file is None:
        raise UsageError("name the SVG, DXF, STL, 3MF, OBJ, GLB, glTF or PLY file to cut")
    return read_design(
        options.file,
        size=options.size,
        units=options.units,
        reading=options.read,
        layers=dict(options.layer or ()),
        close_gaps=options.close_gaps,
        up=options.up,
        thickness=options.thickness or 0.0,
        dpi=options.dpi,
        plate=options.plate,
        parts=options.part or (),
        front=options.front,
    )


def _line(text: str) -> LineString:
    if len(set(points := read_points(text))) < 2:
        raise PartitionError(
            f'The seam "{text}" has no length. Give two points or more, as in 300x0,300x200.'
        )
    return LineString(points)
