"""The files of earlier work that a command reads, and those that it writes."""

from argparse import Namespace
from typing import Any

from ..engine import PartitionError
from ..engine.formats import Exported, PieceSet, check_export, export
from ..engine.formats.reading.drawings.figures import file_bytes
from ..engine.formats.reading.meshes import read_project
from ..engine.job import Design, Outcome
from ..engine.keeping import KEPT_FILE, KeptCut, read_kept, write_kept
from ..engine.meshes.projects import Project
from .choices import stock_files
from .values import CHANGED, OWN_PROJECT


def chosen_formats(options: Namespace, thickness: float, kind: str) -> list[str]:
    """The formats to write. What cannot be written is refused here, before the search."""
    usual = "3mf" if options.project else "stl" if thickness and kind != "laser" else "svg"
    formats = list(dict.fromkeys(options.format or [usual]))
    check_export(formats, thickness, options.kerf or 0.0)
    return formats


def chosen_project(options: Namespace, design: Design) -> Project | None:
    """The slicer project whose settings the one exported project takes."""
    if options.project is not OWN_PROJECT:
        return options.project and read_project(options.project)
    if design.project is None or not design.project.settings:
        raise PartitionError(f'"{design.name}" holds no slicer settings. Name a project after --project.')
    return design.project


def chosen_kept(options: Namespace) -> dict[str, KeptCut]:
    """The cut of the export that is to be kept, with the locks that the options add or take off."""
    if options.keep is None:
        return {}
    path = options.keep / KEPT_FILE if options.keep.is_dir() else options.keep
    try:
        kept = read_kept(file_bytes(path))
    except PartitionError as error:
        raise PartitionError(f'Cannot keep the cut in "{path}". {error}') from error
    if options.lock == [0]:
        return {name: cut.with_locks(()) for name, cut in kept.items()}
    kept = {name: cut.with_locks([*cut.locked, *(options.lock or ())]) for name, cut in kept.items()}
    if unknown := set(options.lock or ()).difference(*(cut.locked for cut in kept.values())):
        raise PartitionError(f"The kept cut has no piece {min(unknown)} to lock. See its parts list.")
    return kept


def write_outcome(
    outcome: Outcome, formats: list[str], project: Project | None, options: Namespace
) -> Exported:
    """Export all pieces with the cut to keep, or only some and nothing else."""
    only = outcome.changed if options.only == CHANGED else options.only
    if only is not None and not only:
        return Exported((), ())
    extra = {} if only else {KEPT_FILE: write_kept(outcome.kept).encode()}
    more = {"only": only, "extra": extra, "project": project, "density": outcome.settings.density}
    earlier = options.keep and (options.keep if options.keep.is_dir() else options.keep.parent)
    more |= {"earlier": earlier, "locked": {number for cut in outcome.kept.values() for number in cut.locked}}
    return write_pieces(outcome.piece_set(), formats, options, offcuts=True, **more)


def write_pieces(pieces: PieceSet, formats: list[str], options: Namespace, **more: Any) -> Exported:
    """Export them, never over a file that was read."""
    read = [options.file, options.bed_outline, options.project, *(path for _, path in stock_files(options))]
    return export(
        [pieces],
        options.out,
        formats,
        kerf=options.kerf or 0.0,
        overwrite=options.overwrite,
        bit=options.bit or 0.0,
        protect=[path for path in read if path and path is not OWN_PROJECT],
        **more,
    )
