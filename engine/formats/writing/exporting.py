"""From pieces to the files that a slicer or laser takes."""

from __future__ import annotations

import os
import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from ...basics import arguments
from ...basics.errors import PartitionError
from ...basics.wording import listed
from ...fabrication import Assembly
from .assembly_map import assembly_map
from .cut_svg import cut_svg
from .drawing import rings
from .dxf import dxf
from .files import write_files
from .names import distinct_stems
from .parts_list import parts_list
from .pieces import ExportPiece, LaidPiece, PieceSet, lay
from .stl import stl
from .three_mf import three_mf

FORMATS = ("stl", "3mf", "svg", "dxf")
SOLID_FORMATS = ("stl", "3mf")

_ONE_A_PIECE = {"stl": stl, "svg": cut_svg, "dxf": dxf}


@dataclass(frozen=True)
class Exported:
    """What an export has written."""

    files: tuple[Path, ...]
    warnings: tuple[str, ...]


def check_export(formats: Collection[str], thickness: float, kerf: float = 0.0) -> None:
    """Raise what `export_assembly` would for these options, so that it is known before a long search."""
    arguments.not_negative("kerf", kerf)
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
) -> Exported:
    """Write the parts in each of the formats, with an assembly map and a parts list.

    `kerf` is the width that a laser or router takes away, and applies to SVG and DXF.
    After an error the directory is as it was.
    """
    formats = [formats] if isinstance(formats, str) else formats
    check_export(formats, thickness, kerf)
    digits = max(2, len(str(len(assembly.parts))))
    pieces = tuple(
        ExportPiece(
            f"{title} {part.number:0{digits}}",
            part.number,
            part.outline,
            part.neighbours,
            part.mesh(thickness) if thickness else None,
            part.label,
        )
        for part in assembly.parts
    )
    return export(
        [PieceSet(title, pieces, assembly.bound)], directory, formats, kerf=kerf, overwrite=overwrite
    )


def export(
    sets: Sequence[PieceSet],
    directory: str | os.PathLike[str],
    formats: Collection[str],
    *,
    kerf: float = 0.0,
    overwrite: bool = False,
) -> Exported:
    """`export_assembly` for pieces that may have been edited, of one shape or several."""
    pieces = [piece for group in sets for piece in group.pieces]
    _refuse_flat(pieces, formats)
    check_export(formats, max(piece.thickness for piece in pieces), kerf)
    titles = distinct_stems(group.title for group in sets)
    stems = iter(distinct_stems((piece.name for piece in pieces), taken=[f"{title}-map" for title in titles]))
    contents: dict[str, bytes] = {}
    guides: dict[str, bytes] = {}
    warnings: list[str] = []
    for group, title in zip(sets, titles, strict=True):
        laid = [lay(piece, group.bound) for piece in group.pieces]
        cutting = kerf and not set(formats) <= set(SOLID_FORMATS)
        paths = [lay(piece, group.bound, kerf) for piece in group.pieces] if cutting else laid
        contents.update(_piece_files([next(stems) for _ in laid], laid, paths, formats))
        if "3mf" in formats:
            contents[f"{title}.3mf"] = three_mf(group.title, laid)
        guides[f"{title}-map.svg"] = assembly_map(group)
        guides[f"{title}-parts.csv"] = parts_list(group.pieces, laid)
        warnings += _size_warnings(laid, paths)
    if not set(formats).isdisjoint(SOLID_FORMATS):
        warnings += _leak_warnings(pieces)
    folder = Path(directory)
    write_files(folder, contents | guides, overwrite=overwrite, shared=guides)
    warnings += _leftover_warnings(folder, titles, contents)
    return Exported(tuple(folder / name for name in contents | guides), tuple(warnings))


def _refuse_flat(pieces: Sequence[ExportPiece], formats: Collection[str]) -> None:
    flat = [piece.name for piece in pieces if piece.mesh is None]
    for name in SOLID_FORMATS:
        if flat and name in formats:
            raise PartitionError(
                f"{name.upper()} needs a thickness, and there is none in {_quoted(flat)}. "
                "Partition with a thickness, extrude the pieces, or export SVG or DXF."
            )


def _piece_files(
    stems: list[str], laid: list[LaidPiece], paths: list[LaidPiece], formats: Collection[str]
) -> Iterator[tuple[str, bytes]]:
    for suffix, write in _ONE_A_PIECE.items():
        if suffix in formats:
            for stem, piece in zip(stems, laid if suffix in SOLID_FORMATS else paths, strict=True):
                yield f"{stem}.{suffix}", write(piece)


def _size_warnings(laid: list[LaidPiece], paths: list[LaidPiece]) -> Iterator[str]:
    pairs = list(zip(laid, paths, strict=True))
    if large := [piece.name for piece in laid if not piece.fits]:
        yield f"The bed is now too small for {_quoted(large)}. Take back the edits, or partition again."
    if wide := [piece.name for piece, path in pairs if piece.fits and not path.fits]:
        yield (
            f"With the kerf, the cut round {_quoted(wide)} is larger than the bed. "
            "Partition again with a margin of the kerf's width."
        )
    if filled := [
        piece.name for piece, path in pairs if len(rings(piece.outline)) != len(rings(path.outline))
    ]:
        yield f"A hole or slit in {_quoted(filled)} is narrower than the kerf, and is not cut."


def _leak_warnings(pieces: Sequence[ExportPiece]) -> Iterator[str]:
    if leaky := [piece.name for piece in pieces if piece.mesh and not piece.mesh.is_closed]:
        yield f"The surface of {_quoted(leaky)} is not watertight. Close it and recalculate its normals."


def _leftover_warnings(folder: Path, titles: list[str], written: Collection[str]) -> Iterator[str]:
    """After a new cut into fewer pieces, the old last ones would be made by mistake."""
    suffixes = {Path(name).suffix for name in written}
    numbered = re.compile(f"({'|'.join(map(re.escape, titles))})-[0-9]+")
    old = [path for path in folder.glob("*") if path.suffix in suffixes and numbered.fullmatch(path.stem)]
    if left := sorted(path.name for path in old if path.name not in written):
        yield f"The folder also holds {_quoted(left)} from an earlier export."


def _quoted(names: Sequence[str]) -> str:
    return listed([f'"{name}"' for name in names], most=3)
