"""What a laser or router follows for one piece: its outline with sockets, relief and kerf, and its marks."""

from __future__ import annotations

from dataclasses import dataclass

import shapely
from shapely import MultiLineString
from shapely.geometry.base import BaseGeometry

from ...artwork import Mark, transformed
from ...fabrication import bit_fits, relieve
from ...fabrication.tolerances import STORED_FIT
from ...geometry.parts import polygons
from ...machines import Machine
from .laying import LaidPiece, alone


@dataclass(frozen=True, eq=False)
class CutPath:
    """A piece for SVG and DXF, in the machine's coordinates."""

    laid: LaidPiece
    outline: BaseGeometry
    """For the middle of the beam."""
    strokes: MultiLineString
    """Of the label."""
    marks: tuple[Mark, ...]
    fits: bool
    loses_holes: bool
    """Whether a hole or slit is narrower than the kerf."""
    bit_fits: bool


def cut_path(laid: LaidPiece, whole: Machine, kerf: float, bit: float) -> CutPath:
    """`whole` is the machine without its margin, into which the kerf may reach."""
    piece, motion, fits = laid.piece, laid.motion, laid.fits
    outline = piece.outline if piece.pockets is None else piece.outline.difference(piece.pockets)
    relieved = True
    if bit and piece.joint_area is not None and not piece.joint_area.is_empty:
        relieved = bit_fits(outline, piece.joint_area, bit)
        outline = relieve(outline, piece.joint_area, bit)
    path = outline.buffer(kerf / 2, join_style="mitre", mitre_limit=2) if kerf else outline
    if kerf and fits:
        fits = whole.outline is not None and whole.holds(shapely.transform(path, motion), STORED_FIT)
        if not fits and not laid.bed:  # Another turn may have room for the kerf.
            motion, fits = alone(path, whole)
    return CutPath(
        laid,
        shapely.transform(path, motion),
        MultiLineString() if piece.label is None else shapely.transform(piece.label.strokes, motion),
        transformed(piece.marks, motion),
        fits,
        loses_holes=bool(kerf) and _ring_count(path) != _ring_count(outline),
        bit_fits=relieved,
    )


def _ring_count(outline: BaseGeometry) -> int:
    return sum(1 + len(part.interiors) for part in polygons(outline))
