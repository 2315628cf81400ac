"""Judges pieces by slow, plain methods. It shares no code with the engine, and reads only a bound's sizes."""

from itertools import combinations

import numpy as np
import shapely


def faults(shape, pieces, bound=None, tolerance=1e-9):
    """What keeps the pieces from being a partition of the shape within the bound. Empty if nothing."""
    if not pieces or not all(p.geom_type == "Polygon" and p.is_valid and p.area > 0 for p in pieces):
        return ["a piece is not one valid polygon with area"]
    whole = shapely.union_all(pieces)
    wrong = {
        "doubled": sum(piece.area for piece in pieces) - whole.area,
        "missing": (shape - whole).area,
        "added": (whole - shape).area,
    }
    found = [f"{name} area {area:g}" for name, area in wrong.items() if area > 100 * tolerance * shape.area]
    if bound is not None and (worst := max(fill(piece, bound) for piece in pieces)) > 1 + tolerance:
        found.append(f"a piece is {worst!r} times the bound")
    return found


def fill(piece, bound):
    """The piece's size over the bound's."""
    hull = shapely.get_coordinates(piece.convex_hull)[:-1]
    hull = hull - hull[0]
    match type(bound).__name__:
        case "AlignedBox":
            return (np.ptp(hull, axis=0) / (bound.width, bound.height)).max()
        case "RotatedBox":
            return _least(lambda angle: _box_fill(_turned(hull, angle), bound.width, bound.height))
        case "Disk":
            return _enclosing_radius(hull @ (1, 1j)) / bound.radius
        case "StraightDiameter":
            return np.linalg.norm(hull[:, None] - hull, axis=-1).max() / bound.length
        case "GeodesicDiameter":
            return longest_path(piece) / bound.length
        case "Perimeter":
            return piece.length / bound.length
        case "ConvexBed" if bound.rotate:
            return _least(lambda angle: _bed_fill(_turned(hull, angle), bound.polygon))
        case "ConvexBed":
            return _bed_fill(_turned(hull, np.zeros(1)), bound.polygon)[0]
    raise TypeError(bound)


def longest_path(piece):
    """The longest shortest path between corners. With holes, points along the edges count too."""
    size = np.ptp(np.reshape(piece.bounds, (2, 2)), axis=0).max()
    piece = shapely.transform(piece, lambda points: (points - piece.bounds[:2]) / size)
    points = np.unique(shapely.get_coordinates(piece.segmentize(0.2) if piece.interiors else piece), axis=0)
    room = piece.buffer(1e-11, join_style="mitre")
    shapely.prepare(room)
    a, b = np.triu_indices(len(points), 1)
    clear = shapely.covers(room, shapely.linestrings(np.stack([points[a], points[b]], axis=1)))
    lengths = np.where(np.eye(len(points)), 0, np.inf)
    lengths[a, b] = lengths[b, a] = np.where(clear, np.linalg.norm(points[a] - points[b], axis=1), np.inf)
    for k in range(len(points)):
        lengths = np.minimum(lengths, lengths[:, [k]] + lengths[[k]])
    return lengths.max() * size


def seam_length(shape, pieces):
    """Each seam is on two pieces, and the outline on one."""
    return (sum(piece.length for piece in pieces) - shape.length) / 2


def _turned(points, angles):
    """One row of complex points for each angle."""
    return np.exp(1j * angles)[:, None] * (points @ (1, 1j))


def _box_fill(rows, width, height):
    return np.maximum(np.ptp(rows.real, axis=1) / width, np.ptp(rows.imag, axis=1) / height)


def _bed_fill(rows, bed):
    """Three sides that enclose a triangle each demand a scale. The greatest demand is enough (Helly)."""
    corners = shapely.get_coordinates(shapely.orient_polygons(bed).exterior) @ (1, 1j)
    normals = -1j * np.diff(corners)
    offsets = (corners[:-1] * normals.conj()).real
    reach = (rows[:, :, None] * normals.conj()).real.max(axis=1)
    demands = []
    for sides in map(list, combinations(range(len(normals)), 3)):
        weights = (np.roll(normals[sides], -1).conj() * np.roll(normals[sides], -2)).imag
        if (weights >= -1e-13 * weights.max()).all() and weights.max() > 0:
            demands.append(reach[:, sides] @ weights / (offsets[sides] @ weights))
    return np.max(demands, axis=0)


def _least(function):
    """The least value over all angles: a fine sweep, then a closer look at each of its lowest dips."""
    step = 2 * np.pi / 1440
    angles = np.arange(1440) * step
    values = function(angles)
    dips = np.flatnonzero((values <= np.roll(values, 1)) & (values <= np.roll(values, -1)))
    centres = angles[dips[np.argsort(values[dips])[:24]]]
    for _ in range(18):
        near = centres[:, None] + np.linspace(-step, step, 9)
        values = function(near.ravel()).reshape(near.shape)
        centres, step = near[np.arange(len(near)), values.argmin(axis=1)], step / 4
    return values.min()


def _enclosing_radius(points):
    """The circle grows to take in the farthest point, until none is outside."""
    rim, centre, radius = [points[0]], points[0], 0.0
    while (distances := np.abs(points - centre)).max() > radius * (1 + 1e-12):
        held = np.array([*rim, points[distances.argmax()]])
        options = [(_centre(*some), some) for n in (2, 3) for some in combinations(held, n)]
        centre, rim = min(
            options, key=lambda option: np.abs(held - option[0]).max() * (1 + 1e-14 * len(option[1]))
        )
        if (grown := np.abs(held - centre).max()) <= radius:
            break
        radius = grown
    return np.abs(points - centre).max()


def _centre(a, b, c=None):
    if c is None or (cross := ((b - a).conjugate() * (c - a)).imag) == 0:
        return (a + b) / 2
    return a + 1j * (abs(c - a) ** 2 * (b - a) - abs(b - a) ** 2 * (c - a)) / (2 * cross)
