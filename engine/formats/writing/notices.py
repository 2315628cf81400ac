"""The warnings of an export."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator, Sequence

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ...basics.wording import counted, listed
from ...fabrication import largest_bit
from ...fabrication.tolerances import STORED_FIT
from ...machines import Machine
from ...meshes.projects import LayerChange
from .batches import Batch
from .cut_paths import CutPath
from .layers import Colours
from .slicer_files import SlicerFiles
from .slicer_settings import SlicerSettings


def quoted(names: Iterable[str]) -> str:
    """The first few distinct names."""
    return listed([f'"{name}"' for name in dict.fromkeys(names)], most=3)


def overlapping(outlines: Sequence[BaseGeometry]) -> list[int]:
    """The indices of the outlines that share more area with another than rounding explains."""
    shapes = np.array(outlines, dtype=object)
    first, second = shapely.STRtree(shapes).query(shapes, predicate="intersects")
    first, second = first[first < second], second[first < second]
    shared = shapely.area(shapely.intersection(shapes[first], shapes[second]))
    real = shared > STORED_FIT * shapely.area(shapes[first])
    return sorted({*first[real].tolist(), *second[real].tolist()})


def misfits(sheets: Collection[Batch]) -> Iterator[str]:
    """Pieces that were edited after they were cut or nested."""
    if large := [one.piece.name for sheet in sheets for one in sheet.pieces if not one.fits]:
        again = "nest" if any(sheet.bed for sheet in sheets) else "partition"
        yield f"The bed is now too small for {quoted(large)}. Take back the edits, or {again} again."
    beds = [sheet.pieces for sheet in sheets if sheet.bed]
    if names := [
        bed[index].piece.name for bed in beds for index in overlapping([one.outline for one in bed])
    ]:
        yield f"{quoted(names)} now overlap on their bed. Take back the edits, or nest again."


def off_centre(sheets: Iterable[Batch], machine: Machine) -> Iterator[str]:
    """Files that a slicer would push off the usable bed."""

    def fits_centred(sheet: Batch) -> bool:
        if not sheet.bed or not all(one.fits for one in sheet.pieces):
            return sheet.pieces[0].fits_centred
        together = sheet.outlines
        return any(machine.holds_centred(shape, STORED_FIT) for shape in (together.convex_hull, together))

    if names := [sheet.name for sheet in sheets if not fits_centred(sheet)]:
        yield (
            f"A slicer centres each file on the bed, where {quoted(names)} will not fit. "
            "In the slicer, move each piece to its x and y in the parts list."
        )


def one_object(sheets: Iterable[Batch], machine: Machine) -> Iterator[str]:
    """STL beds whose pieces keep out of the excluded areas one by one, but not together."""
    beds = [
        sheet for sheet in sheets if sheet.bed and machine.excluded and all(one.fits for one in sheet.pieces)
    ]
    if names := [sheet.name for sheet in beds if not machine.bare.holds(sheet.outlines, STORED_FIT)]:
        yield (
            f"A slicer takes an STL file for one object, and as one, {quoted(names)} reaches round an "
            "excluded area. Split it into objects in the slicer, or export 3MF."
        )


def no_tower(sheets: Iterable[Batch]) -> Iterator[str]:
    if names := [sheet.name for sheet in sheets if sheet.pieces[0].crowded]:
        yield (
            f"There is no room for the prime tower beside {quoted(names)}. "
            "Cut the design again for this machine, or turn the tower off."
        )


def project_differs(settings: SlicerSettings, filaments: int, tower: float | None) -> Iterator[str]:
    """A project with fewer `filaments` than are used, or a wider `tower`. None if no bed needs one."""
    if 0 < (loaded := len(settings.project.colours)) < filaments:
        yield (
            f"The project has {counted(loaded, 'filament')}, and the pieces use number {filaments}, so the "
            "slicer will print that in the first. Add filaments to the project, save it, and export again."
        )
    if tower is not None and settings.tower > tower:
        yield (
            f"The project's prime tower is {settings.tower:g} mm wide, and the beds keep room for {tower:g}. "
            f"Set the tower to {settings.tower:g} mm, and cut again."
        )


def unread_changes(writer: SlicerFiles) -> Iterator[str]:
    """Changes at a height that a slicer's window drops from a file without settings."""
    left = [one for one in writer.changes if not (writer.has_ranges and one.kind == "filament")]
    if left and writer.settings is None:
        yield (
            f"A slicer may take these only from a project: {listed(list(map(change_text, left)))}. "
            "Export as one project, or see that each bed has them in the slicer."
        )


def lost_changes(changes: Sequence[LayerChange]) -> Iterator[str]:
    """For an export without a 3MF file, which alone can hold changes at a height."""
    if changes:
        yield (
            f"Only 3MF files can hold these: {listed(list(map(change_text, changes)))}. "
            "Export 3MF, or add them in the slicer."
        )


def change_text(change: LayerChange) -> str:
    """As in "a pause at 4.2 mm"."""
    words = {"filament": f"filament {change.filament}", "colour": "a colour change", "pause": "a pause"}
    return f"{words.get(change.kind, 'custom G-code')} at {change.top:g} mm"


def leaks(names: Sequence[str]) -> Iterator[str]:
    if names:
        yield f"The surface of {quoted(names)} is not watertight. Close it and recalculate its normals."


def kerf(paths: Sequence[CutPath], crowded: Sequence[CutPath]) -> Iterator[str]:
    if wide := [path for path in paths if path.laid.fits and not path.fits]:
        yield (
            f"With the kerf, the cut round {_named(wide)} is larger than the bed. "
            "Partition again with a margin of the kerf's width."
        )
    if crowded:
        yield f"With the kerf, the cuts round {_named(crowded)} cross. Nest again with a wider spacing."
    if filled := [path for path in paths if path.loses_holes]:
        yield f"A hole or slit in {_named(filled)} is narrower than the kerf, and is not cut."


def bit(paths: Sequence[CutPath], diameter: float) -> Iterator[str]:
    if tight := [path for path in paths if not path.bit_fits]:
        largest = min(largest_bit(path.laid.piece.joint_area) for path in tight)
        smaller = f"a bit of at most {largest:.3g} mm" if largest < diameter else "a smaller bit"
        yield (
            f"A bit of {diameter:g} mm cannot cut the joints of {_named(tight)} so that they close. "
            f"Use {smaller}, or partition again with the bit's size set."
        )


def colours(chosen: Colours) -> Iterator[str]:
    names = {"cut": "cuts", "score": "scored lines", "engrave": "engraved areas"}
    if changed := [f"the {names[kind]} are {new}, not {old}" for (kind, old), new in chosen.changed.items()]:
        yield f"So that each operation has a colour of its own, {listed(changed)}. Set the laser by those."


def _named(paths: Iterable[CutPath]) -> str:
    return quoted(path.laid.piece.name for path in paths)
