"""From pieces to the files that a slicer or laser takes."""

from __future__ import annotations

import os
from collections.abc import Collection, Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ...basics import arguments
from ...basics.errors import PartitionError
from ...basics.steps import Steps, finish, within
from ...fabrication import Assembly
from ...machines import Machine
from ...meshes.projects import Project
from . import notices
from .batches import batches_of
from .filaments import filament_numbers
from .files import Output, write_steps
from .flat_files import flat_files
from .guide.guide import guide_steps
from .laying import lay_steps
from .leftovers import leftovers
from .names import distinct_stems, file_stem
from .options import DENSITY, ExportOptions
from .parts_list import parts_list
from .pieces import PieceSet, piece_set, titled
from .solid_files import solid_files
from .unchanged import as_before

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
    solid = ExportOptions(formats, kerf, bit).solid
    if not arguments.not_negative("thickness", thickness) and solid:
        raise PartitionError(f"{solid[0].upper()} needs a thickness. Give one, or export SVG or DXF.")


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
    """Write the parts and keys in each of the formats, with an assembly guide and a parts list.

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
    """`export_assembly` for pieces that may have been edited or nested, of one shape or several.

    The further `options` are those of `export_steps`.
    """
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
    only: Collection[int] | None = None,
    extra: Mapping[str, bytes] | None = None,
    earlier: Path | None = None,
    locked: Collection[int] = (),
    project: Project | None = None,
    density: float = DENSITY,
    slicer: str = "",
    offcuts: bool = False,
) -> Steps[Exported]:
    """`export` in short steps. Every file is made before any is written, and `close()` leaves no trace.

    - `protect`: files that were read, which are never replaced.
    - `only`: the numbers of pieces to make again, where 0 stands for the keys. Each gets a file of its
      own name, and the beds, the guide and the parts list stay as they are.
    - `extra`: further files by name, which are written together with the others or not at all.
    - `earlier`: the folder of an earlier export. A file whose solids are the same gets the same bytes.
    - `locked`: the numbers of pieces whose own files are taken from there, whatever has changed.
    - `project`: a slicer project. All beds become the plates of one 3MF with its settings.
    - `density`: in grams a cubic centimetre, for the weights in the parts list.
    - `slicer`: one of `machines.SLICERS`, whose layout 3MF files get in place of the machine's.
    - `offcuts`: with nested SVG or DXF files, also write what is left of each material's last sheet.
    """
    formats = [formats] if isinstance(formats, str) else formats
    options = ExportOptions(formats, kerf, bit, density, slicer, project, only, offcuts)
    titles = distinct_stems(group.title for group in sets)
    chosen = sets if only is None else _chosen(sets, only)
    _refuse_unfit(chosen, options)
    made, guides = Output({}, []), dict(extra or {})
    for index, (group, title) in enumerate(zip(sets, titles, strict=True)):
        taken = [*(f"{other}-map" for other in titles), *(name.rpartition(".")[0] for name in made.files)]
        if chosen[index].to_nest:
            share = _MADE / len(sets)
            steps = _set_steps(group, title, taken, options)
            output, own_guides = yield from within(steps, share * index, share * (index + 1))
            made.files.update(output.files)
            made.warnings.extend(output.warnings)
            guides.update(own_guides)
    if earlier is not None:
        stems = {file_stem(piece.name) for one in sets for piece in one.pieces if piece.number in locked}
        for name, content in made.files.items():
            made.files[name] = as_before(earlier / name, content, locked=Path(name).stem in stems)
            yield _MADE
    folder, contents, inputs = Path(directory), made.files | guides, list(map(Path, protect))
    starts = {
        *titles,
        *(file_stem(titled(one.title, piece.material)) for one in sets for piece in one.pieces),
    }
    stale = tuple(leftovers(folder, starts, made.files, guides, inputs)) if only is None else ()
    yield _MADE
    with closing(write_steps(folder, contents, overwrite=overwrite, shared=guides, inputs=inputs)) as writing:
        yield from within(writing, _MADE, 1.0)
    return Exported(tuple(folder / name for name in contents), (*made.warnings, *stale))


def _set_steps(
    group: PieceSet, title: str, taken: Sequence[str], options: ExportOptions
) -> Steps[tuple[Output, dict[str, bytes]]]:
    """One shape's files, none of which has a `taken` stem, and apart from them its guide and parts list."""
    machine = group.machine or Machine(group.bound)
    chosen = group if options.only is None else group.only(options.only)
    laid = yield from within(lay_steps(chosen, machine, options.kerf * bool(options.flat)), 0.0, _LAID)
    found = batches_of(group.title, laid)
    sheets = dict(zip(distinct_stems((sheet.name for sheet in found), taken), found, strict=True))
    yield _LAID
    outputs, guides = [Output({}, list(notices.misfits(found)))], {}
    if "3mf" not in options.formats:
        outputs[0].warnings.extend(notices.lost_changes(group.changes))
    if options.solid:
        steps = solid_files(sheets, group, title, options, machine)
        outputs.append((yield from within(steps, _LAID, _SOLID)))
    if options.flat:
        steps = flat_files(sheets, group, title, options, machine)
        outputs.append((yield from within(steps, _SOLID, _FLAT)))
    if options.only is None:
        filaments = filament_numbers(group, options.project)
        picture = guide_steps(group, found if group.layout else [], machine, filaments)
        guides[f"{title}-map.svg"] = yield from within(picture, _FLAT, _MAPPED)
        table = parts_list(group, found, filaments, options.density)
        guides[f"{title}-parts.csv"] = yield from within(table, _MAPPED, 1.0)
    files = {name: content for output in outputs for name, content in output.files.items()}
    return Output(files, [warning for output in outputs for warning in output.warnings]), guides


def _chosen(sets: Sequence[PieceSet], numbers: Collection[int]) -> list[PieceSet]:
    """Each set with only the pieces of these numbers. Raises for a number that no piece has."""
    known = {piece.number for group in sets for piece in group.pieces + group.keys}
    if known and (unknown := [number for number in numbers if number not in known]):
        raise PartitionError(f"There is no piece {unknown[0]!r}. Choose among those up to {max(known)}.")
    return [group.only(numbers) for group in sets]


def _refuse_unfit(sets: Sequence[PieceSet], options: ExportOptions) -> None:
    """Raise for no pieces, and for solid files of pieces that are flat or too tall."""
    is_whole = options.only is None
    if not any(group.to_nest for group in sets) or (is_whole and not all(group.pieces for group in sets)):
        raise PartitionError("There are no pieces to export. Partition a shape first.")
    if options.project and is_whole and not all(group.layout for group in sets):
        raise PartitionError("One project holds the pieces on their beds. Nest them first.")
    if not options.solid:
        return
    if flat := [piece.name for group in sets for piece in group.to_nest if piece.mesh is None]:
        raise PartitionError(
            f"{options.solid[0].upper()} needs a thickness, and there is none in {notices.quoted(flat)}. "
            "Partition with a thickness, extrude the pieces, or export SVG or DXF."
        )
    for group in sets:
        if group.machine is not None and group.machine.max_height:
            group.machine.check_height(max((piece.thickness for piece in group.to_nest), default=0.0))
