"""One piece as a binary STL file."""

from __future__ import annotations

from .pieces import LaidPiece


def stl(piece: LaidPiece) -> bytes:
    """STL has no units. Slicers take it to be in millimetres."""
    import trimesh  # It takes long to import, and only this needs it.

    mesh = trimesh.Trimesh(piece.vertices, piece.triangles, process=False)
    return bytes(trimesh.exchange.stl.export_stl(mesh))
