"""The tolerances of the paper's algorithms, which are stated for exact numbers."""

# Of the bound: the excess at which an interval still fits. An edge that runs along the side of a box
# must not end an interval just because its distance from the other side was rounded up.
INTERVAL_FIT = 1e-11

# Of the bound: how near an interval's end is to the true maximal point. Ten times INTERVAL_FIT, so
# that a step of this length past an exact fit is seen not to fit.
INTERVAL_END = 1e-10

# Of the bound's span: a corner this near to a line lies on it. Without this, corners that are
# collinear but for rounding would leave lobes joined by hairs.
SNAP = 1e-11

# In gaps between floats: the least that SNAP may come to, where the shape is far larger than the bound.
SNAP_GAPS = 4

# Of an edge of the Steiner triangulation: cuts are rounded to this, so that two that meet from the
# two sides of the wall share one corner. A power of two, far below the tolerance on areas.
CUT_STEP = 2.0**-40

# The sine of an angle: a corner that turns by less is straight, and is not cut off as a triangle.
STRAIGHT = 1e-9

# Of an edge: how far the sweep moves the corners of touching rings apart to put them in order.
PARTING = 1e-7

# Of the largest coordinate: a triangle of less height has its corners in line but for rounding.
FLAT = 1e-13

# Of the bound's span: a piece of less mean width is a hair. Float32 puts corners this far out of line.
HAIR = 1e-6

# Of the shape's area: the hairs that may be left out. A tenth of what the check of a tiling allows.
DROPPED = 1e-9
