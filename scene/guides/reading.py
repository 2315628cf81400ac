"""Guides as zones and seam lines, seen along a shape's normal."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

import bpy
import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ...engine import PartitionError
from ...engine.geometry.parts import Floats, polygons
from ...engine.geometry.plane import Frame, thinnest_direction
from ...engine.job import Design
from .lines import Strokes, marked_edges, strokes_of

# Of the shape's size: faces narrower than this are seen edge-on, and a line to avoid is twice this wide.
_HAIR = 1e-4
# Of its length: a stroke whose ends are nearer than this was meant as a loop.
_LOOP_GAP = 0.2


class GuideReader:
    """Adds guides to a design that lies in `frame`. `scale` is millimetres per Blender unit."""

    def __init__(self, frame: Frame, scale: float, depsgraph: bpy.types.Depsgraph) -> None:
        self._frame, self._scale, self._depsgraph = frame, scale, depsgraph

    def guided(
        self,
        design: Design,
        avoid: Sequence[bpy.types.Object],
        seams: Sequence[bpy.types.Object],
        marked: Sequence[bpy.types.Object],
        *,
        in_height: bool = False,
    ) -> Design:
        """The design with zones from `avoid`, and seams from `seams` and the marked edges of `marked`.

        For a solid that is cut `in_height`, a body to avoid keeps only its own space whole, and a flat
        object to follow is a plane. Other guides reach through the whole height.
        """
        if in_height:
            corners = {obj: self._corners(obj) for obj in (*avoid, *seams)}
            whole = {obj: corners[obj] for obj in avoid if len(corners[obj]) and not _plane(corners[obj])}
            planes = {obj: plane for obj in seams if len(corners[obj]) and (plane := _plane(corners[obj]))}
            design = replace(design, whole=tuple(whole.values()), planes=tuple(planes.values()))
            avoid, seams = (
                [obj for obj in avoid if obj not in whole],
                [obj for obj in seams if obj not in planes],
            )
        hair = _HAIR * float(np.ptp(np.reshape(design.shape.bounds, (2, 2)), axis=0).max())
        zones = [_zones(self._seen(obj, centre_lines=False), hair) for obj in avoid]
        lines = [_lines(self._seen(obj, centre_lines=True), hair) for obj in seams]
        warnings = [
            f'The guide "{obj.name}" shows nothing along the shape\'s normal, and was left out.'
            for obj, found in zip((*avoid, *seams), (*zones, *lines), strict=True)
            if not found
        ]
        edges = [_runs(self._flat(marked_edges(obj, self._depsgraph), obj)) for obj in marked]
        if marked and not any(edges):
            warnings.append("No edge is marked as a seam. In Edit Mode, choose Edge > Mark Seam.")
        return replace(
            design,
            avoid=(*design.avoid, *_chained(zones)),
            seams=(*design.seams, *_chained(lines + edges)),
            warnings=(*design.warnings, *warnings),
        )

    def _corners(self, obj: bpy.types.Object) -> Floats:
        """Of the object's faces, in the design's millimetres."""
        corners = strokes_of(obj, self._depsgraph, centre_lines=False).triangles.reshape(-1, 3)
        return self._local(np.unique(corners, axis=0), obj)

    def _seen(self, obj: bpy.types.Object, *, centre_lines: bool) -> Strokes:
        strokes = strokes_of(obj, self._depsgraph, centre_lines=centre_lines)
        return Strokes(*(self._flat(points, obj) for points in strokes))

    def _flat(self, points: Floats, obj: bpy.types.Object) -> Floats:
        return self._local(points, obj)[..., :2]

    def _local(self, points: Floats, obj: bpy.types.Object) -> Floats:
        if not np.isfinite(points).all():
            raise PartitionError(f'"{obj.name}" has a point that is not a finite number. Delete or move it.')
        return np.asarray(self._frame.to_plane(points) * self._scale)


def _plane(corners: Floats) -> tuple[list[float], list[float]] | None:
    """A point and the normal of the plane that the corners lie in, if there is one."""
    normal = thinnest_direction(corners)
    is_flat = np.ptp(corners @ normal) <= _HAIR * np.ptp(corners, axis=0).max()
    return (corners.mean(axis=0).tolist(), normal.tolist()) if is_flat else None


def _zones(strokes: Strokes, hair: float) -> list[BaseGeometry]:
    """What the faces cover and the lines enclose. An open line is a thin zone."""
    zones: list[BaseGeometry] = [*_covered(strokes.triangles, hair)]
    for run in _runs(strokes.segments) + ([] if zones else _edge_on(strokes.triangles)):
        ends = shapely.get_point(run, [0, -1])
        if len(run.coords) > 3 and ends[0].distance(ends[1]) < _LOOP_GAP * run.length:
            zones += polygons(shapely.make_valid(shapely.Polygon(run.coords)))
        else:
            zones.append(run.buffer(hair, quad_segs=1))
    return zones


def _lines(strokes: Strokes, hair: float) -> list[BaseGeometry]:
    """The lines, and the outline of what the faces cover. Faces that stand upright are lines."""
    outlines = [ring for area in _covered(strokes.triangles, hair) for ring in shapely.get_rings(area)]
    return _runs(strokes.segments) + (outlines or _edge_on(strokes.triangles))


def _covered(triangles: Floats, hair: float) -> list[BaseGeometry]:
    faces = shapely.polygons(triangles) if len(triangles) else []
    whole = shapely.union_all([face for face in faces if face.area > _HAIR * hair * face.length])
    return [area for area in polygons(whole) if area.area > hair * area.length / 2]


def _edge_on(triangles: Floats) -> list[BaseGeometry]:
    """Each upright triangle is seen as its longest side."""
    sides = np.stack([triangles, np.roll(triangles, -1, axis=1)], axis=2)
    longest = np.linalg.norm(sides[:, :, 1] - sides[:, :, 0], axis=-1).argmax(axis=1)
    segments = sides[np.arange(len(sides)), longest]
    return _runs(segments, merge_overlaps=True)


def _runs(segments: Floats, *, merge_overlaps: bool = False) -> list[BaseGeometry]:
    """The segments, joined end to end."""
    segments = segments[(segments[:, 0] != segments[:, 1]).any(axis=1)]
    if not len(segments):
        return []
    lines = shapely.multilinestrings(shapely.linestrings(segments))
    return list(shapely.get_parts(shapely.line_merge(shapely.union_all(lines) if merge_overlaps else lines)))


def _chained(groups: Iterable[list[BaseGeometry]]) -> list[BaseGeometry]:
    return [geometry for group in groups for geometry in group]
