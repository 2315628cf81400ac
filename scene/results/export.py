"""The selected pieces as files."""

import json
from collections.abc import Generator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import bpy

from ...engine import PartitionError
from ...engine.basics.steps import Steps, mapped, within
from ...engine.formats import DENSITY, Exported, PieceSet, export_steps
from ...engine.formats.reading.meshes import read_project
from ...engine.formats.writing.options import SOLID_FORMATS
from ...engine.job import Status
from ...engine.job.outcome import FLATTENED
from ...engine.keeping import KEPT_FILE, write_kept
from ..jobs.keeping import kept_of
from ..units import to_millimetres
from .layout import shown_layout
from .piece_sets import nested_steps, read_cut_steps, spacing_of
from .records import is_piece, pieces_of, sources_of
from .sources import has_changed

_READ = 0.5  # Where the progress bar stands once the pieces are read and nested.


@dataclass(frozen=True)
class ExportChoices:
    """Lengths are millimetres."""

    directory: str
    format: str
    overwrite: bool
    kerf: float
    bit: float
    nest: bool
    spacing: float | None
    """None takes each cut's own."""
    slicer: str
    """Empty takes each machine's own."""
    project: str | None
    """For one project, the file whose settings it takes. Empty takes those that came with the design."""
    density: float | None
    """None takes the first cut's own."""


def selected_cuts(context: bpy.types.Context) -> list[list[bpy.types.Object]]:
    """The selected pieces of each cut, by number."""
    cuts: dict[bpy.types.Collection, list[bpy.types.Object]] = {}
    pieces = (obj for obj in context.selected_objects if is_piece(obj) and not obj.small_pieces.is_key)
    for piece in sorted(pieces, key=lambda obj: (obj.small_pieces.number, obj.name)):
        cuts.setdefault(piece.small_pieces.cut, []).append(piece)
    if not cuts:
        raise PartitionError("No piece is selected. Partition a shape, or select the pieces to export.")
    return [cuts[cut] for cut in sorted(cuts, key=lambda cut: cut.name)]


def are_whole(cuts: list[list[bpy.types.Object]]) -> bool:
    """Whether no piece of the selected cuts is left out."""
    return all({*pieces} >= {*pieces_of(pieces[0].small_pieces.cut)} for pieces in cuts)


def folder_of(directory: str) -> str:
    """The full path of an operator's folder."""
    if not directory.strip():
        raise PartitionError("No folder is chosen. Choose one to export to.")
    if directory.startswith("//") and not bpy.data.filepath:
        raise PartitionError("The folder is relative to this file, which is not saved. Save it first.")
    return str(bpy.path.abspath(directory))


def export_cuts(
    cuts: list[list[bpy.types.Object]], depsgraph: bpy.types.Depsgraph, choices: ExportChoices
) -> Generator[Status, None, Exported]:
    """Write the pieces of each cut, in short steps. Closing the steps leaves the folder as it was."""
    folder, sets, warnings = folder_of(choices.directory), [], list[str]()
    choices = replace(choices, nest=choices.nest and are_whole(cuts))
    for done, pieces in enumerate(cuts):
        steps = within(
            _piece_set(pieces, depsgraph, choices, warnings), done / len(cuts), (done + 1) / len(cuts)
        )
        sets.append((yield from mapped(steps, lambda share: Status(_READ * share, "Placing the pieces"))))
    writing = export_steps(
        sets,
        folder,
        [choices.format],
        kerf=choices.kerf,
        overwrite=choices.overwrite,
        bit=choices.bit,
        earlier=Path(folder),
        **_options(cuts, sets, choices),
    )
    written = yield from mapped(within(writing, _READ, 1), lambda share: Status(share, "Writing the files"))
    for piece in (piece for pieces in cuts for piece in pieces if piece.small_pieces.changed):
        piece.small_pieces.changed = False
    return replace(written, warnings=(*dict.fromkeys(warnings), *written.warnings))


def _options(
    cuts: list[list[bpy.types.Object]], sets: list[PieceSet], choices: ExportChoices
) -> dict[str, Any]:
    """The further arguments of the engine's export."""
    owners = [pieces[0].small_pieces.cut for pieces in cuts]
    first, options = owners[0].small_pieces, dict[str, Any](slicer=choices.slicer, offcuts=True)
    inputs = [source.small_pieces_drawing.filepath for cut in owners for source in sources_of(cut)]
    options["protect"] = [bpy.path.abspath(path) for path in (*inputs, choices.project) if path]
    options["density"] = choices.density or json.loads(first.choices or "{}").get("density", DENSITY)
    if not are_whole(cuts):
        options["only"] = {piece.number for one in sets for piece in one.to_nest}
    elif len(owners) == 1 and first.kept:  # The command can then go on from this cut.
        options["extra"] = {KEPT_FILE: write_kept(kept_of(owners[0])).encode()}
    if choices.project:
        options["project"] = read_project(bpy.path.abspath(choices.project))
    elif choices.project is not None:
        options["project"] = next((one.project for one in sets if one.project and one.project.settings), None)
        if options["project"] is None:
            raise PartitionError(
                "One project needs a slicer's settings. Choose a project of yours to take them from."
            )
    return options


def _piece_set(
    pieces: list[bpy.types.Object],
    depsgraph: bpy.types.Depsgraph,
    choices: ExportChoices,
    warnings: list[str],
) -> Steps[PieceSet]:
    is_flat = choices.format not in SOLID_FORMATS  # A solid has its label engraved already.
    read = yield from within(read_cut_steps(pieces, depsgraph, labelled=is_flat), 0, 0.5)
    record = read.cut.small_pieces
    warnings += [warning for one in read.objects for warning in one.warnings]
    stale = f'The source of "{record.title}" has changed since these pieces were cut. Partition it again.'
    warnings += [stale] * has_changed(read.cut, depsgraph)
    warnings += [FLATTENED] * (record.is_solid and is_flat)
    if not choices.nest:
        return read.pieces
    kerf = choices.kerf * is_flat or to_millimetres(depsgraph.scene, record.kerf)
    if record.nested_beds:
        return replace(read.pieces, layout=shown_layout(read, depsgraph, choices.kerf * is_flat))
    spacing = spacing_of(read.cut, depsgraph.scene) if choices.spacing is None else choices.spacing
    return replace(read.pieces, layout=(yield from within(nested_steps(read, spacing, kerf), 0.5, 1)))
