"""Judges where seams run, with none of the product's code."""

import shapely


def crossed(zones, pieces, wall=0.0):
    """The zones that, with a wall round them, do not lie in one piece."""
    shape = shapely.union_all(pieces)
    on_shape = [part for zone in zones for part in shapely.get_parts(zone.buffer(wall - 0.01) & shape)]
    return [zone for zone in on_shape if (shapely.area(shapely.intersection(pieces, zone)) > 1e-9).sum() > 1]


def holes_of(pieces):
    return sum(len(piece.interiors) for piece in pieces)


def seams_of(shape, pieces):
    return shapely.union_all(shapely.boundary(pieces)) - shape.boundary.buffer(1e-6)


def is_cut(line, shape, pieces):
    """Whether seams run along all of the line that lies in the shape."""
    return seams_of(shape, pieces).buffer(1e-5).covers(line & shape.buffer(-1e-3))


def feathers(shape, pieces, width):
    """Strips under 0.6 widths across and over one width long that the shape itself does not have."""

    def thin(geometry):
        return geometry - geometry.buffer(-0.3 * width).buffer(0.31 * width)

    own = thin(shape).buffer(0.3 * width)
    strips = shapely.get_parts([thin(piece) - own for piece in pieces])
    return list(strips[2 * shapely.minimum_bounding_radius(strips) > width])


def drilled(width, height, pitch, radius):
    """A plate with a round hole in the middle of each square of a grid."""
    x, y = ([pitch * (k + 0.5) for k in range(round(side / pitch))] for side in (width, height))
    holes = [shapely.Point(a, b).buffer(radius, quad_segs=3).exterior for a in x for b in y]
    return shapely.Polygon(shapely.box(0, 0, width, height).exterior, holes)
