"""What a laser or router follows for one piece: its outline with sockets, relief and kerf, and its marks."""

from __future__ import annotations

from dataclasses import dataclass

import shapely
from shapely import MultiLineString
from shapely.geometry.base import BaseGeometry

from ...artwork import Mark, transformed
from ...fabrication import bit_fits, relieve
from ...geometry.parts import polygons
from ...machines import Machine
from .laying import LaidPiece, lies_on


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


def cut_path(laid: LaidPiece, machine: Machine, kerf: float, bit: float, *, sharp: bool) -> CutPath:
    """The path, which may reach into the machine's margin.

    Round a corner it is an arc, or if it is `sharp`, two lines that reach up to half a kerf farther.
    """
    piece, motion = laid.piece, laid.motion
    outline = piece.outline if piece.pockets is None else piece.outline.difference(piece.pockets)
    relieved = True
    if bit and piece.joint_area is not None and not piece.joint_area.is_empty:
        relieved = bit_fits(outline, piece.joint_area, bit)
        outline = relieve(outline, piece.joint_area, bit)
    path = (
        outline.buffer(kerf / 2, join_style="mitre" if sharp else "round", mitre_limit=2) if kerf else outline
    )
    path = shapely.transform(path, motion)
    return CutPath(
        laid,
        path,
        MultiLineString() if piece.label is None else shapely.transform(piece.label.strokes, motion),
        transformed(piece.marks, motion),
        laid.fits and (not kerf or lies_on(path, machine.bare, laid.stock)),
        loses_holes=bool(kerf) and _ring_count(path) != _ring_count(outline),
        bit_fits=relieved,
    )


def _ring_count(outline: BaseGeometry) -> int:
    return sum(1 + len(part.interiors) for part in polygons(outline))
