"""Judges how pieces look. It shares no code with the engine."""

import numpy as np
import shapely
from shapely import affinity


def stretches(pieces):
    """The straight stretches of the seams, as rows of two complex ends."""
    lines = []
    for first, second in shapely.STRtree(pieces).query(pieces, "intersects").T:
        if first < second:
            parts = shapely.get_parts(pieces[first].boundary & pieces[second].boundary)
            lines += [part for part in parts if part.length > 1e-6]
    paths = shapely.get_parts(shapely.line_merge(shapely.multilinestrings(lines)))
    corners = [np.array(path.simplify(1e-6).coords) @ (1, 1j) for path in paths]
    return np.concatenate([np.column_stack([own[:-1], own[1:]]) for own in corners])


def oblique(pieces, degrees=0):
    """The stretches that are neither parallel nor square to a direction."""
    ends = stretches(pieces)
    return ends[np.abs(np.sin(2 * (np.angle(ends[:, 1] - ends[:, 0]) - np.radians(degrees)))) > 2e-3]


def are_radial_or_concentric(pieces):
    """About the origin."""
    a, b = stretches(pieces).T
    return bool(((np.abs((a * b.conj()).imag) < 1e-3 * abs(a - b)) | (abs(abs(a) - abs(b)) < 1e-3)).all())


def keeps(pieces, move):
    """Whether the move takes each piece onto a piece, to within half a per cent."""
    return all(
        shapely.area(shapely.symmetric_difference(move(piece), pieces)).min() < 0.005 * piece.area
        for piece in pieces
    )


def mirror(degrees=90):
    """In the line through the origin at this angle."""
    cos, sin = np.cos(np.radians(2 * degrees)), np.sin(np.radians(2 * degrees))
    return lambda piece: affinity.affine_transform(piece, [cos, sin, sin, -cos, 0, 0])


def turn(degrees):
    return lambda piece: affinity.rotate(piece, degrees, origin=(0, 0))


def smallest_share(pieces):
    return shapely.area(pieces).min() / shapely.area(pieces).mean()


def junction_gaps(pieces):
    """The distances between the points where three or more pieces meet."""
    corners = np.concatenate([np.unique((np.array(p.exterior.coords) @ (1, 1j)).round(6)) for p in pieces])
    points, uses = np.unique(corners, return_counts=True)
    points = points[uses > 2]
    return np.abs(points[:, None] - points)[np.triu_indices(len(points), 1)]


def parted(areas, pieces):
    """How many of the areas lie within no single piece."""
    filled = shapely.buffer(shapely.polygons(shapely.get_exterior_ring(pieces)), 1e-6)
    return sum(not shapely.contains(filled, area).any() for area in areas)
