"""The region that faces and lines cover in a plane."""

from collections.abc import Sequence

import numpy as np
from shapely import MultiPolygon

from ...engine.basics.steps import Pauses
from ...engine.geometry.parts import Floats
from ...engine.geometry.plane import Frame
from ...engine.geometry.repair import Repaired
from ...engine.geometry.tracing import trace_steps, without_specks
from ...engine.geometry.welding import buried, covered_steps, fused_steps
from .surface import Faces, Surface


def region_of(surfaces: Sequence[Surface], frame: Frame, weld: float) -> Pauses[Repaired]:
    """Filled objects are joined. Bare lines are read together, since a hole is often an object of its own."""
    found: list[tuple[str, Repaired]] = []
    for surface in (surface for surface in surfaces if len(surface.faces)):
        found.append((surface.name, Repaired((yield from _united(surface.faces, frame, weld)))))
    for surface in (surface for surface in surfaces if surface.glyphs):
        found.append((surface.name, (yield from _lettering(surface, frame, weld))))
    drawn = [surface for surface in surfaces if surface.lines and not surface.glyphs]
    groups = [[surface] for surface in drawn if surface.filled] + [[s for s in drawn if not s.filled]]
    for group in filter(None, groups):
        lines = [frame.to_plane(line)[:, :2] for surface in group for line in surface.lines]
        yield
        found.append((group[0].name, (yield from trace_steps(lines, [region.shape for _, region in found]))))
    yield
    warnings = [warning for _, region in found for warning in region.warnings]
    shapes = [region.shape for _, region in found]
    if len(shapes) > 1 and (lost := buried(shapes)):
        warnings.append(
            f'"{found[lost[0]][0]}" lies wholly within another object and adds nothing. '
            "If it is a hole, join the two as one curve, or subtract it with a Boolean modifier."
        )
    return Repaired((yield from fused_steps(shapes, weld)), tuple(warnings))


def _united(faces: Faces, frame: Frame, weld: float) -> Pauses[MultiPolygon]:
    """The union of faces that lie in the plane, whichever way each is turned."""
    points = frame.to_plane(faces.corners)[:, :2]
    segments = np.stack([points, points[faces.following]], axis=1)
    yield
    backwards = np.repeat(faces.normals @ frame.normal < 0, faces.sizes)
    segments[backwards] = segments[backwards, ::-1]
    yield
    return (yield from covered_steps(segments, weld))


def _lettering(text: Surface, frame: Frame, weld: float) -> Pauses[Repaired]:
    """Each character is read alone, so that a dot within its neighbour makes no hole."""
    glyphs: dict[int, list[Floats]] = {}
    for glyph, line in zip(text.glyphs, text.lines, strict=True):
        glyphs.setdefault(glyph, []).append(frame.to_plane(line)[:, :2])
    shapes = []
    for lines in glyphs.values():
        traced = yield from trace_steps(lines)
        shapes.append(traced.shape)
    # An Offset ties tiny loops at sharp corners, which are nothing that the user drew.
    return Repaired(without_specks((yield from fused_steps(shapes, weld))).shape)
