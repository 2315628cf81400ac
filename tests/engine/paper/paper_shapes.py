"""The shapes that the paper describes, and others that its general position leaves out."""

import numpy as np
import shapely
from shapely import affinity


def square_spiral(turns, side):
    """A thin strip that winds inwards from the sides of a square, all of it close to them."""
    gap, points = side / (40 * turns), []
    for turn in range(turns):
        low, high = (turn + 0.5) * gap, side - (turn + 0.5) * gap
        points += [(max(low - gap, gap / 2), low), (high, low), (high, high), (low, high)]
    return shapely.LineString(points).buffer(gap / 4, cap_style="flat", join_style="mitre")


def round_spiral(turns, diameter, depth=0.05):
    """A thin strip that winds inwards from a circle, by the share `depth` of its radius."""
    along = np.linspace(0, 1, 24 * turns + 1)
    outer = diameter / 2 * (1 - depth * along) * np.exp(2j * np.pi * turns * along)
    ring = np.concatenate([outer, outer[::-1] * (1 - depth / turns / 2)])
    return shapely.Polygon(np.column_stack([ring.real, ring.imag]))


def concentric_arcs(corners):
    """A concave arc of radius just over 1 and a convex one of radius 3. Two unit disks are enough."""
    ends = np.exp(1j * np.linspace(-0.05, 0.05, corners))
    ring = np.concatenate([3 * ends, 1.001 * ends[::-1]])
    return shapely.Polygon(np.column_stack([ring.real, ring.imag]))


def comb(teeth):
    tooth = np.arange(teeth) * 10.0
    return shapely.union_all([shapely.box(0, 0, 10 * teeth - 5, 8), *shapely.box(tooth, 0, tooth + 5, 30)])


def tripod():
    arm = shapely.box(-3, 0, 3, 50)
    return shapely.union_all([affinity.rotate(arm, angle, origin=(0, 0)) for angle in (0, 120, 240)])


AWKWARD = {
    "comb": comb(8),
    "turned comb": affinity.rotate(comb(8), 31),
    "collinear corners": shapely.box(0, 0, 80, 60).segmentize(4),
    "corners in line but for rounding": affinity.rotate(shapely.box(0, 0, 80, 60).segmentize(4), 17),
    "edges on grid lines": shapely.box(0, 0, 120, 90) - shapely.box(40, 30, 80, 90),
    "hole on grid lines": shapely.box(0, 0, 120, 90) - shapely.box(40, 30, 80, 60),
    "hole that touches": shapely.Polygon(
        [(0, 0), (80, 0), (80, 60), (0, 60)], [[(40, 0), (50, 20), (30, 20)]]
    ),
    "spiral": round_spiral(3, 80, depth=0.8),
    "tripod": tripod(),
    "doubled corner": shapely.Polygon([(0, 0), (80, 0), (80, 0), (80, 60), (40, 20), (0, 60)]),
}


def serpentine(legs):
    """A strip 2 wide that runs to and fro over 150 at a pitch of 4, with a tail to 290. Two beds hold it."""
    ends = [(150 * ((leg + end) % 2), 4 * leg) for leg in range(legs) for end in (0, 1)]
    return shapely.LineString([*ends, (ends[-1][0], 4 * legs), (290, 4 * legs)]).buffer(
        1, cap_style="flat", join_style="mitre"
    )


def long_comb(teeth, length=220, base=10):
    """Teeth so long that none fits a bed of that length with any of the base."""
    tooth = np.arange(teeth) * 1.0
    return shapely.union_all(
        [shapely.box(0, 0, teeth - 0.5, base), *shapely.box(tooth, 0, tooth + 0.5, base + length)]
    )
