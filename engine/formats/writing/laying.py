"""Moves pieces from their place in the shape onto the bed, in the machine's coordinates."""

from __future__ import annotations

import cmath
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import shapely
from shapely import Polygon
from shapely.geometry.base import BaseGeometry

from ...basics.errors import PartitionError
from ...basics.steps import Pauses, Steps, at, finish
from ...bounds.box import Box
from ...fabrication.tolerances import STORED_FIT
from ...geometry.parts import Flags, Floats, Geometries, as_complex, as_pairs, polygons
from ...machines import Machine
from ...nesting import Layout, tower_room
from .pieces import ExportPiece, PieceSet

# Of the bed: the room that a piece leaves along a slanted or round edge, for the rounding to float32.
_ROUNDING_ROOM = 5e-7


@dataclass(frozen=True)
class Laying:
    """The motion onto a bed: it takes a point, as a complex number, to `point * turn + shift`."""

    turn: complex
    shift: complex

    def __call__(self, points: Floats) -> Floats:
        return as_pairs(as_complex(points) * self.turn + self.shift)

    def undone(self, lift: float) -> Floats:
        """The 4 x 4 matrix that takes points back, and raises them by `lift`."""
        turn = self.turn.conjugate() / abs(self.turn)
        shift = -self.shift * turn
        rows = [[turn.real, -turn.imag, 0, shift.real], [turn.imag, turn.real, 0, shift.imag]]
        return np.array([*rows, [0, 0, 1, lift], [0, 0, 0, 1]])


@dataclass(frozen=True, eq=False)
class LaidPiece:
    """A piece on a bed."""

    piece: ExportPiece
    motion: Laying
    outline: BaseGeometry
    """In the machine's coordinates."""
    bed: int
    """From 1 in a layout, and 0 for a piece that has a bed to itself."""
    fits: bool
    fits_centred: bool = True
    """Whether a piece that has a bed to itself still fits once a slicer centres it."""
    stock: Polygon | None = None
    """The offcut that stands in for the bed."""
    tower: Polygon | None = None
    """The square that is free on its bed for a prime tower, if one is needed."""
    crowded: bool = False
    """Whether a piece that has a bed to itself needs a prime tower, and leaves it no room."""
    quantity: int = 1
    """How many are made as it lies: several only of a piece that has a bed to itself."""

    @property
    def placement(self) -> Floats:
        """The 4 x 4 matrix that takes the piece from its STL file back to its place in the design."""
        mesh, placement = self.piece.mesh, self.piece.placement
        back = self.motion.undone(0.0 if mesh is None else float(mesh.origin[2]))
        return back if placement is None else placement @ back


def laid_pieces(group: PieceSet) -> list[LaidPiece]:
    """Each numbered piece, copy after copy, as `export` lays it on its bed."""
    laid = finish(lay_steps(group, group.machine or Machine(group.bound)))
    return [one for one in laid if one.piece.number]


def lay_steps(group: PieceSet, machine: Machine, kerf: float = 0.0) -> Steps[list[LaidPiece]]:
    """The pieces and then the keys: each copy where the layout has it, or else one of each alone.

    A piece alone takes another turn if only that leaves room on the bed for the `kerf`.
    """
    if group.layout is not None:
        return (yield from _nested(group.to_nest, group.layout, machine))
    pieces, laid, whole = group.pieces + group.keys, list[LaidPiece](), machine.bare
    low, high = as_complex(shapely.bounds([piece.outline for piece in pieces]).reshape(-1, 2, 2)).T
    halves, middle = (high - low) / 2, complex(*machine.middle)
    reach = halves + kerf * (1 + 1j)
    small = _surely_held(machine, shapely.box(*as_pairs(middle - reach).T, *as_pairs(middle + reach).T))
    for piece, corner, half, is_small in zip(pieces, low.tolist(), halves.tolist(), small, strict=True):
        motion, fits, done = Laying(1, middle - half - corner), True, len(laid) / len(pieces)
        if not is_small:
            motion, fits = yield from at(done, _alone_steps(piece.outline, machine))
        if not is_small and fits and kerf and whole.outline is not None:
            path = shapely.multipolygons(shapely.polygons(shapely.get_exterior_ring(polygons(piece.outline))))
            path = path.buffer(kerf / 2)
            if not whole.holds(shapely.transform(path, motion), STORED_FIT):
                turned, has_room = yield from at(done, _alone_steps(path, whole))
                motion = turned if has_room else motion
        tower, needs_tower = (
            None,
            bool(fits and machine.tower and machine.outline) and group.changes_filament(piece),
        )
        if needs_tower:
            motion, tower = yield from at(done, _beside_tower_steps(piece.outline, motion, machine))
        outline = shapely.transform(piece.outline, motion)
        centred = is_small or not fits or machine.holds_centred(outline, STORED_FIT)
        one = LaidPiece(
            piece, motion, outline, 0, fits, bool(centred), quantity=piece.quantity * group.copies
        )
        laid.append(replace(one, tower=tower, crowded=tower is None) if needs_tower else one)
        yield len(laid) / len(pieces)
    return laid


def _alone_steps(outline: BaseGeometry, machine: Machine) -> Pauses[tuple[Laying, bool]]:
    """The motion that lays an outline on a bed of its own, and whether it fits there."""
    bound, scale, fits = machine.bound, 1.0, True
    room = 0.0 if isinstance(bound, Box) or machine.outline is None else _ROUNDING_ROOM
    if bound is not None and not (yield from bound.fit_steps(outline, -room)):
        # An exact fit that float32 has enlarged is made exact again, so that no slicer refuses it.
        fill = bound.fill(outline)
        fits = fill <= 1 + STORED_FIT
        scale = min((1 - room) / fill, 1.0) if fits else 1.0
    placement = machine.place(shapely.transform(outline.convex_hull, lambda points: points * scale))
    turn = cmath.exp(1j * placement.angle)
    return Laying(scale * turn, -complex(*placement.centre) * turn), fits


def _beside_tower_steps(
    outline: BaseGeometry, motion: Laying, machine: Machine
) -> Pauses[tuple[Laying, Polygon | None]]:
    """The motion, or another if only that leaves room for the prime tower, and that room."""
    if (room := tower_room([shapely.transform(outline, motion)], machine)) or not tower_room([], machine):
        return motion, room
    turned, fits = yield from _alone_steps(outline, machine.with_tower())
    return (turned, tower_room([shapely.transform(outline, turned)], machine)) if fits else (motion, None)


def _nested(pieces: Sequence[ExportPiece], layout: Layout, machine: Machine) -> Steps[list[LaidPiece]]:
    if len(spots := layout.spots) != len(pieces):
        raise PartitionError(
            f"The layout has places for {len(spots)} pieces and keys, not {len(pieces)}. Nest them again."
        )
    laid = []
    for piece, (bed, angle, shift) in zip(pieces, spots, strict=True):
        motion, stock = Laying(cmath.exp(1j * angle), complex(*shift)), layout.stock_on(bed)
        outline = shapely.transform(piece.outline, motion)
        fits = lies_on(outline, machine, stock)
        laid.append(LaidPiece(piece, motion, outline, bed, fits, stock=stock, tower=layout.tower_on(bed)))
        yield len(laid) / len(pieces)
    return laid


def lies_on(outline: BaseGeometry, machine: Machine, stock: Polygon | None) -> bool:
    """Whether a laid outline lies on its offcut, or without one, on the machine's usable bed."""
    if stock is None:
        return machine.holds(outline, STORED_FIT)
    return bool(stock.covers(outline) or stock.buffer(STORED_FIT * stock.length).covers(outline))


def _surely_held(machine: Machine, boxes: Geometries) -> Flags:
    """Which boxes lie on the usable bed. It spares most small pieces the search for a turn."""
    if machine.usable is None:
        return np.zeros(len(boxes), dtype=bool)
    held = shapely.covers(machine.usable, boxes)
    for area in machine.keep_out:
        held &= shapely.disjoint(area, boxes)
    return np.asarray(held)
