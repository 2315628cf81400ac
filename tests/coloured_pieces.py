"""Small pieces of one or two materials, for the tests of export."""

from dataclasses import replace

import numpy as np
from shapely import affinity, box

from small_pieces.engine.fabrication.meshes import Body, Material, solid
from small_pieces.engine.formats import ExportPiece, PieceSet
from small_pieces.engine.nesting import Layout, Spot, tower_room

GREEN, WHITE = Material("Green", "#008000"), Material("White <&>", "#ffffff")
SQUARE = box(0, 0, 100, 100)


def plain(number, material, outline=SQUARE):
    """A plate of 3 mm."""
    mesh = solid(outline, 3)
    return ExportPiece(f"Sign {number}", number, outline, mesh=mesh.made_of(material) if material else mesh)


def lettered(number, outline=SQUARE):
    """A green plate of 3 mm with a white patch of 2 mm on it, a quarter of its area."""
    plate, patch = solid(outline, 3), solid(affinity.scale(outline, 0.5, 0.5), 2)
    bodies = (
        Body.of(GREEN, plate.vertices, plate.triangles),
        Body.of(WHITE, np.add(patch.vertices, (0, 0, 3)), patch.triangles),
    )
    mesh = replace(
        plate,
        vertices=np.vstack([body.vertices for body in bodies]),
        triangles=np.vstack([plate.triangles, patch.triangles + len(plate.vertices)]),
        materials=(GREEN, WHITE),
        material_indices=np.repeat([0, 1], [len(plate.triangles), len(patch.triangles)]),
        bodies=bodies,
    )
    return ExportPiece(f"Sign {number}", number, outline, mesh=mesh)


def on_beds(machine, *pieces, keys=(), beds=None):
    """Each piece in the middle of a bed of its own, unless `beds` are given. Keys lie beside it."""
    beds, (x, y) = beds or range(1, len(pieces) + 1), machine.middle - 50
    spots = [Spot(bed, 0.0, (x - 20 * max(0, n + 1 - len(pieces)), y)) for n, bed in enumerate(beds)]
    room = tower_room([spots[0].apply(SQUARE)], machine)
    towers = tuple(room if len(piece.bodies) > 1 else None for piece in pieces)
    return PieceSet("Sign", pieces, None, machine, Layout(tuple(spots), 3, 0, 1, towers=towers), keys)
