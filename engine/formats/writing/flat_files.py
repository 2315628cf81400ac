"""The SVG and DXF files of one shape."""

from __future__ import annotations

from collections.abc import Mapping

from ...basics.steps import Steps, within
from ...machines import Machine
from . import notices
from .batches import Batch
from .cut_paths import cut_path
from .cut_svg import cut_svg
from .dxf import dxf
from .files import Output
from .layers import colours_beside, strokes
from .options import ExportOptions
from .pieces import PieceSet


def flat_files(
    sheets: Mapping[str, Batch], group: PieceSet, stem: str, options: ExportOptions, machine: Machine
) -> Steps[Output]:
    """A file in each format for each sheet, by its stem."""
    formats, kerf, bit = options.formats, options.kerf, options.bit
    colours = colours_beside(mark for piece in group.pieces for mark in piece.marks)
    files, every, crowded = {}, [], []
    for done, (stem, sheet) in enumerate(sheets.items()):
        start, middle, end = ((done + part) / len(sheets) for part in (0, 0.5, 1))
        for sharp in (True, False):  # Sharp corners are quicker to cut, where there is room for them.
            paths = []
            for laid in sheet.pieces:
                paths.append(cut_path(laid, machine, kerf, bit, sharp=sharp))
                yield start
            crossing = notices.overlapping([path.outline for path in paths]) if kerf else []
            if not crossing and all(path.fits == path.laid.fits for path in paths):
                break
        every += paths
        crowded += [paths[index] for index in crossing]
        drawn = yield from within(strokes(paths, colours), start, start)
        if "svg" in formats:
            steps = cut_svg(sheet.name, drawn, machine.outline if sheet.bed else None)
            files[f"{stem}.svg"] = yield from within(steps, start, middle)
        if "dxf" in formats:
            files[f"{stem}.dxf"] = yield from within(dxf(sheet.name, drawn), middle, end)
    return Output(files, [*notices.kerf(every, crowded), *notices.bit(every, bit), *notices.colours(colours)])
