"""What is exported: pieces in their place in the shape, and the same pieces on the bed."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import shapely
from shapely import MultiLineString, MultiPolygon, Polygon

from ...bounds import Bound
from ...fabrication import Label, Mesh, place_on_bed
from ...fabrication.tolerances import STORED_FIT
from ...geometry.parts import Floats, Indices, turned


@dataclass(frozen=True)
class ExportPiece:
    """A piece in its place in the assembled shape, with its underside at z = 0."""

    name: str
    number: int
    outline: Polygon | MultiPolygon
    neighbours: tuple[int, ...] = ()
    mesh: Mesh | None = None
    """None for a piece without thickness."""
    label: Label | None = None

    @property
    def thickness(self) -> float:
        return 0.0 if self.mesh is None else float(np.ptp(self.mesh.vertices[:, 2]))


@dataclass(frozen=True)
class PieceSet:
    """The pieces of one shape, and the bound that they were cut for."""

    title: str
    pieces: tuple[ExportPiece, ...]
    bound: Bound | None


@dataclass(frozen=True, eq=False)
class LaidPiece:
    """A piece in the middle of a bed whose front left corner is the origin."""

    name: str
    outline: Polygon | MultiPolygon
    strokes: MultiLineString
    vertices: Floats
    triangles: Indices
    fits: bool

    @property
    def size(self) -> Floats:
        """Its width and depth as it lies."""
        return np.asarray(np.ptp(np.reshape(self.outline.bounds, (2, 2)), axis=0))


def lay(piece: ExportPiece, bound: Bound | None, kerf: float = 0.0) -> LaidPiece:
    """The piece on its bed. With a kerf, its outline is the path for the middle of the beam."""
    outline = piece.outline.buffer(kerf / 2, join_style="mitre", mitre_limit=2) if kerf else piece.outline
    fill = 1.0 if bound is None or bound.fits(outline) else bound.fill(outline)
    fits = fill <= 1 + STORED_FIT
    # An exact fit that float32 has enlarged is made exact again, so that no slicer refuses it.
    scale = 1 / fill if fits else 1.0
    placement = place_on_bed(outline, bound.scaled(1 / scale) if bound else None)
    bed = bound.bed() if bound else None
    corner = np.array((placement.apply(outline) if bed is None else bed).bounds[:2])

    def moved(points: Floats) -> Floats:
        return np.asarray(scale * turned(points - placement.centre, placement.angle) - corner)

    vertices, triangles = np.zeros((0, 3)), np.zeros((0, 3), dtype=int)
    if piece.mesh is not None:
        vertices, triangles = piece.mesh.vertices + piece.mesh.origin, piece.mesh.triangles
        vertices[:, :2] = moved(vertices[:, :2])
    strokes = MultiLineString() if piece.label is None else piece.label.strokes
    outline, strokes = shapely.transform([outline, strokes], moved)
    return LaidPiece(piece.name, outline, strokes, vertices, triangles, fits)
