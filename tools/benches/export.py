"""How long large exports take, and their longest step."""

from __future__ import annotations

import tempfile
import time
from dataclasses import replace

import numpy as np
import shapely

from small_pieces.engine.fabrication import Mesh, solid
from small_pieces.engine.formats import FORMATS, ExportPiece, PieceSet, export_steps
from small_pieces.engine.machines import find_machine
from small_pieces.engine.nesting import Layout, Spot

MACHINE = find_machine("Bambu Lab P1S")
PITCH, ACROSS = 14.0, 16  # of the small parts on a bed


def small_parts(count: int) -> PieceSet:
    """Washers in rows, each with a bed to itself."""
    washer = shapely.Point(0, 0).buffer(5, quad_segs=4) - shapely.Point(0, 0).buffer(2, quad_segs=2)
    mesh, pieces = solid(washer, 3), []
    for index in range(count):
        place = PITCH * np.array(divmod(index, round(count**0.5)))
        outline = shapely.transform(washer, place.__add__)
        moved = replace(mesh, origin=np.append(place, 0.0))
        pieces.append(ExportPiece(f"Washer {index + 1}", index + 1, outline, mesh=moved))
    return PieceSet("Washer", tuple(pieces), MACHINE.bound, MACHINE)


def on_beds(group: PieceSet) -> PieceSet:
    """The same parts in a grid on each bed."""
    spots = []
    for index, piece in enumerate(group.pieces):
        bed, cell = divmod(index, ACROSS**2)
        x, y = PITCH * (np.array(divmod(cell, ACROSS)) + 2) - piece.outline.centroid.coords[0]
        spots.append(Spot(bed + 1, 0.0, (x, y)))
    return replace(group, layout=Layout(tuple(spots), 3.0, 0.0, 1))


def one_large_solid(side: int = 708) -> PieceSet:
    """A rough ring of `2 * side**2` triangles."""
    u, v = np.meshgrid(*[np.arange(side) * 2 * np.pi / side] * 2, indexing="ij")
    tube = 20 + np.random.default_rng(0).random(u.shape)
    around = (80 + tube * np.cos(v)) * np.exp(1j * u)
    vertices = np.column_stack([around.real.ravel(), around.imag.ravel(), (21 + tube * np.sin(v)).ravel()])
    here = np.arange(side**2).reshape(side, side)
    quads = np.stack([np.roll(here, shift, (0, 1)).ravel() for shift in ((0, 0), (1, 0), (1, 1), (0, 1))], 1)
    mesh = Mesh(np.zeros(3), vertices, np.vstack([quads[:, :3], quads[:, [0, 2, 3]]]))
    piece = ExportPiece("Ring", 1, shapely.Point(0, 0).buffer(101), mesh=mesh)
    return PieceSet("Ring", (piece,), MACHINE.bound, MACHINE)


def timed(group: PieceSet, suffix: str) -> str:
    """Processor seconds in all, and of the longest step."""
    with tempfile.TemporaryDirectory() as folder:
        times = [time.process_time()]
        times += [time.process_time() for _ in export_steps([group], folder, [suffix])]
        times.append(time.process_time())
    return f"{times[-1] - times[0]:.1f} s ({np.diff(times).max():.2f})"


def main() -> None:
    parts = small_parts(10_000)
    cases = {
        "10,000 parts, a file each": (parts, FORMATS[:1]),
        "10,000 parts on 40 beds": (on_beds(parts), FORMATS[1:]),
        "300 parts, a file each": (small_parts(300), FORMATS),
        "One solid of a million triangles": (one_large_solid(), FORMATS[:2]),
    }
    print("| Export (longest step) |", " | ".join(map(str.upper, FORMATS)), "|\n|---|---|---|---|---|")
    for name, (group, formats) in cases.items():
        print(f"| {name} |", " | ".join(timed(group, one) if one in formats else "" for one in FORMATS), "|")


if __name__ == "__main__":
    main()
