"""The STL and 3MF files of one shape."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np
import shapely
from shapely import affinity

from ...basics.errors import PartitionError
from ...basics.steps import Steps, within
from ...fabrication.tolerances import STORED_FIT
from ...machines import Machine
from ...machines.machine import TOWER_BRIM
from ...meshes.mesh import Body, Material, closed_steps
from ...meshes.projects import Project
from . import notices
from .batches import Batch
from .filaments import filament_numbers, loose_material
from .files import Output
from .laying import LaidPiece
from .names import distinct_stems
from .options import ExportOptions
from .pieces import PieceSet, titled
from .slicer_files import FileBed, SlicerFiles
from .slicer_settings import SlicerSettings
from .stl import stl
from .three_mf import FileObject
from .vertices import vertices_on_bed

_PITCH = 1.2  # from one piece to the next in rows, as a multiple of the largest


def solid_files(
    sheets: Mapping[str, Batch], group: PieceSet, stem: str, options: ExportOptions, machine: Machine
) -> Steps[Output]:
    """A file in each format for each sheet, by its stem. A 3MF of several sheets starts with `stem`."""
    files, leaky, beds = {}, [], {}
    has_stl, has_3mf = "stl" in options.formats, "3mf" in options.formats
    numbers, share = filament_numbers(group, options.project), (0.3 if has_3mf else 1.0) / len(sheets)
    for done, (name, sheet) in enumerate(sheets.items()):
        start, solids, bodies = done * share, [], []
        for laid in sheet.pieces:
            mesh, own = laid.piece.mesh, laid.piece.bodies
            assert mesh is not None
            whole = replace(own[0], vertices=mesh.vertices, triangles=mesh.triangles)
            solids.append(solid := _on_bed(laid, whole, machine))
            if not (yield from within(closed_steps(solid.vertices, solid.triangles), start, start)):
                leaky.append(laid.piece.name)
            bodies.append([_on_bed(laid, body, machine) for body in own] if has_3mf and own[1:] else [solid])
        if has_stl:
            files[f"{name}.stl"] = yield from within(stl(solids), start, start + share)
        if has_3mf:
            beds[name] = _file_bed(sheet, bodies, numbers)
    warnings = [*notices.off_centre(sheets.values(), machine)] if has_stl or not options.project else []
    warnings += notices.leaks(leaky)
    if has_stl:
        warnings += notices.one_object(sheets.values(), machine)
    if has_3mf:
        made = yield from within(_three_mf_files(sheets, beds, group, stem, options, machine), 0.3, 1.0)
        return Output(files | made.files, warnings + made.warnings)
    return Output(files, warnings)


def _on_bed(laid: LaidPiece, body: Body, machine: Machine) -> Body:
    return replace(body, vertices=vertices_on_bed(laid, body.vertices, machine))


def _file_bed(sheet: Batch, bodies: Sequence[Sequence[Body]], numbers: Mapping[Material, int]) -> FileBed:
    """The bodies of each piece with their filaments."""
    usual = numbers.get(loose_material(sheet, numbers), 1)
    objects = [
        FileObject(laid.piece.name, [replace(one, filament=numbers.get(one.material, usual)) for one in own])
        for laid, own in zip(sheet.pieces, bodies, strict=True)
    ]
    room = sheet.pieces[0].tower
    tower = None if room is None else complex(*np.add(room.bounds[:2], TOWER_BRIM).round(2))
    return FileBed(f"Bed {sheet.bed}" if sheet.bed else "", objects, tower)


def _three_mf_files(
    sheets: Mapping[str, Batch],
    beds: Mapping[str, FileBed],
    group: PieceSet,
    stem: str,
    options: ExportOptions,
    machine: Machine,
) -> Steps[Output]:
    """A file for each bed, or projects of many beds, or without a layout, each material's pieces in rows."""
    own, warnings = group.project or Project("bambu"), list[str]()
    settings = SlicerSettings(options.project, machine) if options.project else None
    slicer = options.project.slicer if options.project else options.slicer or machine.slicer or own.slicer
    writer = SlicerFiles(slicer == "prusa", group.changes, own.layer_height, settings)
    planned = {name: (sheets[name].name, [bed]) for name, bed in beds.items()}
    if settings:
        _refuse_other_bed(list(sheets.values()), settings)
        used = [{body.filament for one in bed.objects for body in one.bodies} for bed in beds.values()]
        switched = {change.filament for change in group.changes if change.kind == "filament"}
        tower = machine.tower if switched or max(map(len, used)) > 1 else None
        warnings += notices.project_differs(settings, max(switched.union(*used)), tower)
    if options.only is not None:
        warnings += notices.no_tower(sheets.values())
    elif settings:
        every, most = list(beds.values()), settings.most_beds
        planned = {}
        for start in range(0, len(every), most):
            name = f"{stem}-project" + f"-{start // most + 1}" * (len(every) > most)
            planned[name] = group.title, every[start : start + most]
    elif group.layout is None:
        planned = {}
        for material in dict.fromkeys(sheet.material for sheet in sheets.values()):
            alone = [(one.pieces[0], beds[name]) for name, one in sheets.items() if one.material == material]
            name = distinct_stems([titled(stem, material)], [*planned, *sheets])[0] if material else stem
            planned[name] = titled(group.title, material), [FileBed("", list(_in_rows(alone)))]
    files = dict[str, bytes]()
    for name, (title, content) in planned.items():
        shares = len(files) / len(planned), (len(files) + 1) / len(planned)
        files[f"{name}.3mf"] = yield from within(writer.steps(title, content), *shares)
    return Output(files, [*warnings, *notices.unread_changes(writer)])


def _refuse_other_bed(sheets: Sequence[Batch], settings: SlicerSettings) -> None:
    """Raise for pieces that fit the machine, and would not lie on the bed of the project's printer."""
    bed, excluded = (
        affinity.translate(area, -settings.shift.real, -settings.shift.imag)
        for area in (settings.bed, settings.excluded)
    )
    gap = STORED_FIT * bed.length
    bed, excluded = bed.buffer(gap), excluded.buffer(-gap)
    hulls = (
        (one.piece.name, one.outline.convex_hull) for sheet in sheets for one in sheet.pieces if one.fits
    )
    if names := [name for name, hull in hulls if not bed.covers(hull) or excluded.intersects(hull)]:
        raise PartitionError(
            f"The project is for another printer: {notices.quoted(names)} would not lie on its bed. "
            "Choose the project's printer as the machine, or a project of this one."
        )


def _in_rows(alone: Sequence[tuple[LaidPiece, FileBed]]) -> Iterator[FileObject]:
    """The first piece stays on the bed, and the others move to rows beside it, each as often as needed."""
    corners = shapely.total_bounds([laid.outline for laid, _ in alone]).reshape(2, 2)
    width, depth = (_PITCH * np.ptp(corners, axis=0)).tolist()
    objects = [bed.objects[0] for laid, bed in alone for _ in range(laid.quantity)]
    for index, one in enumerate(objects):
        row, column = divmod(index, math.ceil(math.sqrt(len(objects))))
        yield one._replace(shift=complex(column * width, row * depth))
