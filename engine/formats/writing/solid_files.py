"""The STL and 3MF files of one shape."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from itertools import islice

import numpy as np
import shapely

from ...basics.steps import Steps, within
from ...fabrication.meshes import Body
from ...machines import Machine
from . import notices
from .batches import Batch
from .files import Output
from .laying import LaidPiece
from .options import ExportOptions
from .stl import stl
from .three_mf import FileObject, three_mf
from .vertices import closed_steps, vertices_on_bed

_PITCH = 1.2  # from one piece to the next in rows, as a multiple of the largest


def solid_files(
    sheets: Mapping[str, Batch], whole: tuple[str, str], options: ExportOptions, machine: Machine
) -> Steps[Output]:
    """A file for each sheet, by its stem. But without a layout, one 3MF has the `whole` stem and title."""
    files, leaky, in_rows, formats = {}, [], [], options.formats
    share = 1 / len(sheets) / (2 if "3mf" in formats and not next(iter(sheets.values())).bed else 1)
    for done, (stem, sheet) in enumerate(sheets.items()):
        start, solids, models = done * share, [], []
        for laid in sheet.pieces:
            solids.append(solid := _solid(laid, machine))
            if not (yield from within(closed_steps(solid.vertices, solid.triangles), start, start)):
                leaky.append(laid.piece.name)
            if "3mf" in formats:
                models.append(FileObject(laid.piece.name, list(_bodies(laid, machine)) or [solid]))
        if "stl" in formats:
            files[f"{stem}.stl"] = yield from within(stl(solids), start, start + share / 2)
        if models and (sheet.bed or options.again):
            files[f"{stem}.3mf"] = yield from within(
                three_mf(sheet.name, models), start + share / 2, start + share
            )
        else:
            in_rows += models
    if in_rows:
        stem, title = whole
        spread = _in_rows(in_rows, [sheet.pieces[0] for sheet in sheets.values()])
        files[f"{stem}.3mf"] = yield from within(three_mf(title, spread), 0.5, 1.0)
    warnings = [*notices.off_centre(sheets.values(), machine), *notices.leaks(leaky)]
    if "stl" in formats:
        warnings += notices.one_object(sheets.values(), machine)
    return Output(files, warnings)


def _solid(laid: LaidPiece, machine: Machine) -> Body:
    """The whole piece on the bed. It is named after its material, if it has just one."""
    mesh = laid.piece.mesh
    assert mesh is not None
    vertices = vertices_on_bed(laid, mesh.vertices, machine)
    if mesh.bodies or not mesh.materials or mesh.material_indices is None:
        return Body("", None, vertices, mesh.triangles)
    material = mesh.materials[mesh.material_indices[0]]
    return Body(material.name, material.colour, vertices, mesh.triangles)


def _bodies(laid: LaidPiece, machine: Machine) -> Iterator[Body]:
    for number, body in enumerate(laid.piece.mesh.bodies if laid.piece.mesh else (), start=1):
        vertices = vertices_on_bed(laid, body.vertices, machine)
        yield Body(body.name or f"Part {number}", body.colour, vertices, body.triangles)


def _in_rows(models: list[FileObject], laid: list[LaidPiece]) -> list[FileObject]:
    """The first stays on the bed, and the others move to rows beside it, keys as often as they are needed."""
    corners = shapely.total_bounds([one.outline for one in laid]).reshape(2, 2)
    width, depth = (_PITCH * np.ptp(corners, axis=0)).tolist()
    total = sum(one.piece.quantity for one in laid)
    places = (divmod(index, math.ceil(math.sqrt(total))) for index in range(total))
    shifts = (complex(column * width, row * depth) for row, column in places)
    return [
        model._replace(shifts=list(islice(shifts, one.piece.quantity)))
        for model, one in zip(models, laid, strict=True)
    ]
