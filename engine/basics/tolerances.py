"""The engine's tolerances. Each is relative, so that results do not depend on the unit."""

# Of the bound: what a finished piece may exceed it by. This is the promise to users.
FIT = 1e-9

# Of the bound: the excess allowed while pieces are made. It admits exact fits, and leaves
# the rest of FIT for the rounding of the move back to the user's coordinates.
WORKING_FIT = 2e-10

# Of the shape's area: what may be missing, doubled or outside. Points where a seam meets the
# outline are rounded, so zero cannot be had.
TILING = 1e-8

# Of the whole area: how far a piece of an area partition may be from the area asked for.
AREA = 1e-9

# Of a length: differences below this are the rounding of a few float64 operations.
ROUNDING = 1e-12

# Of the shape's area: a repair that changes more than this is reported.
NOTICEABLE_REPAIR = 1e-4

# Of a bed's area: dents this small are the float32 rounding of corners along a straight side.
BED_DENT = 1e-6
