"""The region that faces and lines cover in a plane."""

from collections.abc import Sequence

import numpy as np
from shapely import MultiPolygon

from ...engine.geometry.parts import Floats
from ...engine.geometry.plane import Frame
from ...engine.geometry.repair import Repaired
from ...engine.geometry.tracing import trace, without_specks
from ...engine.geometry.welding import buried, covered, fused
from .surface import Faces, Surface


def region_of(surfaces: Sequence[Surface], frame: Frame, weld: float) -> Repaired:
    """Filled objects are joined. Bare lines are read together, since a hole is often an object of its own."""
    found = [(s.name, Repaired(shadow(s.faces, frame, weld))) for s in surfaces if len(s.faces)]
    found += [(s.name, _lettering(s, frame, weld)) for s in surfaces if s.glyphs]
    drawn = [surface for surface in surfaces if surface.lines and not surface.glyphs]
    groups = [[surface] for surface in drawn if surface.filled] + [[s for s in drawn if not s.filled]]
    for group in filter(None, groups):
        lines = [frame.to_plane(line)[:, :2] for surface in group for line in surface.lines]
        found.append((group[0].name, trace(lines, [region.shape for _, region in found])))
    warnings = [warning for _, region in found for warning in region.warnings]
    shapes = [region.shape for _, region in found]
    if lost := buried(shapes):
        warnings.append(
            f'"{found[lost[0]][0]}" lies wholly within another object and adds nothing. '
            "If it is a hole, join the two as one curve, or subtract it with a Boolean modifier."
        )
    return Repaired(fused(shapes, weld), tuple(warnings))


def shadow(faces: Faces, frame: Frame, weld: float) -> MultiPolygon:
    """What the faces cover, whichever way each is turned."""
    points = frame.to_plane(faces.corners)[:, :2]
    segments = np.stack([points, points[faces.following]], axis=1)
    backwards = np.repeat(faces.normals @ frame.normal < 0, faces.sizes)
    segments[backwards] = segments[backwards, ::-1]
    return covered(segments, weld)


def _lettering(text: Surface, frame: Frame, weld: float) -> Repaired:
    """Each character is read alone, so that a dot within its neighbour makes no hole."""
    glyphs: dict[int, list[Floats]] = {}
    for glyph, line in zip(text.glyphs, text.lines, strict=True):
        glyphs.setdefault(glyph, []).append(frame.to_plane(line)[:, :2])
    # An Offset ties tiny loops at sharp corners, which are nothing that the user drew.
    return Repaired(without_specks(fused([trace(lines).shape for lines in glyphs.values()], weld)).shape)
