"""Tolerances of meshes."""

# Mesh corners stay this far apart, as a share of the piece's size. That is about ten float32
# steps, so they are still distinct once the piece is turned and moved onto the bed, and a slicer
# that joins equal corners finds the same surface.
CORNER_GAP = 1e-6

# How far a cutter reaches past a solid, as a share of its size. Walls that coincide would leave slivers.
REACH = 2e-5
