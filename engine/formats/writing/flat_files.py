"""The SVG and DXF files of one shape."""

from __future__ import annotations

from collections.abc import Mapping

from ...basics.steps import Pauses, Steps, at, within
from ...machines import Machine
from ...nesting import leftover
from . import notices
from .batches import Batch
from .cut_paths import cut_path
from .cut_svg import cut_svg
from .drawing import Page, paint, rings
from .dxf import dxf
from .files import Output
from .layers import Colours, strokes
from .names import distinct_stems
from .options import ExportOptions
from .pieces import PieceSet, titled


def flat_files(
    sheets: Mapping[str, Batch], group: PieceSet, stem: str, options: ExportOptions, machine: Machine
) -> Steps[Output]:
    """A file in each format for each sheet, by its stem. Those of offcuts start with `stem`."""
    formats, kerf, bit = options.formats, options.kerf, options.bit
    colours = Colours(mark for piece in group.pieces for mark in piece.marks)
    files, every, crowded = {}, [], []
    for done, (name, sheet) in enumerate(sheets.items()):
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
            files[f"{name}.svg"] = yield from within(steps, start, middle)
        if "dxf" in formats:
            files[f"{name}.dxf"] = yield from within(dxf(sheet.name, drawn), middle, end)
    if options.offcuts and options.only is None:
        files |= yield from at(1.0, _offcut_steps(sheets, group, stem, machine))
    return Output(files, [*notices.kerf(every, crowded), *notices.bit(every, bit), *notices.colours(colours)])


def _offcut_steps(
    sheets: Mapping[str, Batch], group: PieceSet, stem: str, machine: Machine
) -> Pauses[dict[str, bytes]]:
    """What is left of each material's last sheet, as a filled area that a later job can read as its stock."""
    files: dict[str, bytes] = {}
    if group.layout is None or machine.outline is None:
        return files
    outlines = [piece.outline for piece in group.to_nest]
    for material, bed in {sheet.material: sheet.bed for sheet in sheets.values()}.items():
        if (left := leftover(outlines, group.layout, machine, bed)) is not None:
            page, (name,) = (
                Page(left.bounds),
                distinct_stems([f"{titled(stem, material)} offcut"], [name[:-4] for name in files]),
            )
            area = (
                f'<path fill-rule="evenodd" {paint("#999999", 0)} d="{page.path(rings(left), closed=True)}"/>'
            )
            files[f"{name}.svg"] = page.document(f"What is left of bed {bed}", [area])
        yield
    return files
