"""Tolerances of fabrication, each relative to the size of the job."""

# Edges this close, as a share of the whole shape's size, are one seam. The end of a seam lies
# on a neighbour's edge only to within the rounding of the overlays that cut it.
SEAM_GAP = 1e-8

# The same for a shape far from the origin, as a share of its largest coordinate: some dozens of
# float64 steps.
COORDINATE_NOISE = 1e-14

# Of the bound: what a piece may have grown by from being stored as a float32 mesh. On a 250 mm
# bed it is about a thousandth of a millimetre.
STORED_FIT = 5e-6

# Of a piece's size: a mesh that is thinner is a flat sheet, made uneven by float32.
FLAT = 2e-5
