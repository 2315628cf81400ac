"""From pieces to the files that a slicer or laser takes."""

from __future__ import annotations

import os
from collections.abc import Collection, Sequence
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ...basics import arguments
from ...basics.errors import PartitionError
from ...basics.steps import Steps, finish, within
from ...fabrication import Assembly
from ...machines import Machine
from . import notices
from .assembly_map import assembly_map
from .batches import sheets_of
from .files import Output, write_steps
from .flat_files import flat_files
from .laying import lay_steps
from .leftovers import leftovers
from .names import distinct_stems
from .parts_list import parts_list
from .pieces import PieceSet, piece_set
from .solid_files import solid_files

SOLID_FORMATS, FLAT_FORMATS = ("stl", "3mf"), ("svg", "dxf")
FORMATS = SOLID_FORMATS + FLAT_FORMATS

# The shares of the work that are done after each stage: of one shape's files, and of the whole export.
_LAID, _SOLID, _FLAT, _MAPPED = 0.1, 0.45, 0.8, 0.98
_MADE = 0.9


@dataclass(frozen=True)
class Exported:
    """What an export has written."""

    files: tuple[Path, ...]
    warnings: tuple[str, ...]


def check_export(formats: Collection[str], thickness: float, kerf: float = 0.0, bit: float = 0.0) -> None:
    """Raise what `export_assembly` would for these options, so that it is known before a long search."""
    arguments.not_negative("kerf", kerf)
    arguments.not_negative("bit's diameter", bit)
    arguments.not_negative("thickness", thickness)
    for name in formats:
        arguments.choice("format", name, FORMATS)
        if name in SOLID_FORMATS and not thickness:
            raise PartitionError(f"{name.upper()} needs a thickness. Give one, or export SVG or DXF.")


def export_assembly(
    assembly: Assembly,
    directory: str | os.PathLike[str],
    formats: Collection[str],
    *,
    title: str = "Piece",
    thickness: float = 0.0,
    kerf: float = 0.0,
    overwrite: bool = False,
    bit: float = 0.0,
    machine: Machine | None = None,
) -> Exported:
    """Write the parts and keys in each of the formats, with an assembly map and a parts list.

    `kerf` is the width that a laser or router takes away, and `bit` the diameter of a router bit
    for which joints get relief. Both apply to SVG and DXF. After an error the directory is as it was.
    """
    check_export([formats] if isinstance(formats, str) else formats, thickness, kerf, bit)
    group = piece_set(assembly, title, thickness=thickness, machine=machine)
    return export([group], directory, formats, kerf=kerf, overwrite=overwrite, bit=bit)


def export(
    sets: Sequence[PieceSet],
    directory: str | os.PathLike[str],
    formats: Collection[str],
    *,
    kerf: float = 0.0,
    overwrite: bool = False,
    bit: float = 0.0,
    **options: Any,
) -> Exported:
    """`export_assembly` for pieces that may have been edited or nested, of one shape or several."""
    return finish(export_steps(sets, directory, formats, kerf=kerf, overwrite=overwrite, bit=bit, **options))


def export_steps(
    sets: Sequence[PieceSet],
    directory: str | os.PathLike[str],
    formats: Collection[str],
    *,
    kerf: float = 0.0,
    overwrite: bool = False,
    bit: float = 0.0,
    protect: Collection[str | os.PathLike[str]] = (),
) -> Steps[Exported]:
    """`export` in short steps. Every file is made before any is written, and `close()` leaves no trace."""
    formats = [formats] if isinstance(formats, str) else formats
    _refuse_unfit(sets, formats)
    check_export(formats, thickness=1.0, kerf=kerf, bit=bit)  # Each piece's own has just been checked.
    titles = distinct_stems(group.title for group in sets)
    made, guides = Output({}, []), {}
    for index, (group, title) in enumerate(zip(sets, titles, strict=True)):
        taken = [*(f"{other}-map" for other in titles), *(name.rpartition(".")[0] for name in made.files)]
        steps = _set_steps(group, title, taken, formats, kerf, bit)
        output, own_guides = yield from within(
            steps, _MADE * index / len(sets), _MADE * (index + 1) / len(sets)
        )
        made.files.update(output.files)
        made.warnings.extend(output.warnings)
        guides.update(own_guides)
    folder, contents = Path(directory), made.files | guides
    paths = tuple(folder / name for name in contents)
    inputs = list(map(Path, protect))
    warnings = (*made.warnings, *leftovers(folder, titles, made.files, guides, inputs))
    yield _MADE
    with closing(write_steps(folder, contents, overwrite=overwrite, shared=guides, inputs=inputs)) as writing:
        yield from within(writing, _MADE, 1.0)
    return Exported(paths, warnings)


def _set_steps(
    group: PieceSet, title: str, taken: Sequence[str], formats: Collection[str], kerf: float, bit: float
) -> Steps[tuple[Output, dict[str, bytes]]]:
    """One shape's files, none of which has a `taken` stem, and apart from them its map and parts list."""
    machine = group.machine or Machine(group.bound)
    laid = yield from within(
        lay_steps(group, machine, kerf * (not set(formats).isdisjoint(FLAT_FORMATS))), 0.0, _LAID
    )
    found = sheets_of(group.title, laid)
    sheets = dict(zip(distinct_stems((sheet.name for sheet in found), taken), found, strict=True))
    yield _LAID
    outputs = [Output({}, list(notices.misfits(found)))]
    if not set(formats).isdisjoint(SOLID_FORMATS):
        steps = solid_files(sheets, (title, group.title), formats, machine)
        outputs.append((yield from within(steps, _LAID, _SOLID)))
    if not set(formats).isdisjoint(FLAT_FORMATS):
        outputs.append((yield from within(flat_files(sheets, formats, machine, kerf, bit), _SOLID, _FLAT)))
    picture = yield from within(assembly_map(group, found if group.layout else [], machine), _FLAT, _MAPPED)
    table = yield from within(parts_list(laid), _MAPPED, 1.0)
    files = {name: content for output in outputs for name, content in output.files.items()}
    warnings = [warning for output in outputs for warning in output.warnings]
    return Output(files, warnings), {f"{title}-map.svg": picture, f"{title}-parts.csv": table}


def _refuse_unfit(sets: Sequence[PieceSet], formats: Collection[str]) -> None:
    """Raise for no pieces, and for solid files of pieces that are flat or too tall."""
    if not sets or not all(group.pieces for group in sets):
        raise PartitionError("There are no pieces to export. Partition a shape first.")
    if (name := next((name for name in SOLID_FORMATS if name in formats), None)) is None:
        return
    if flat := [piece.name for group in sets for piece in group.pieces + group.keys if piece.mesh is None]:
        raise PartitionError(
            f"{name.upper()} needs a thickness, and there is none in {notices.quoted(flat)}. "
            "Partition with a thickness, extrude the pieces, or export SVG or DXF."
        )
    for group in sets:
        if group.machine is not None and group.machine.max_height:
            group.machine.check_height(max(piece.thickness for piece in group.pieces))
