"""Limits and tolerances for solids. Shares are of the solid's size, its longest side."""

# Cutting takes about 0.7 GB for each million triangles.
MAX_TRIANGLES = 4_000_000

# Corners this near each other are one, and heights this near are one level. Text formats keep six or
# seven digits.
WELD = 5e-6

# Cracks up to this wide are closed, and a body this far above another rests on it: 0.1 mm in a metre,
# which is less than a printed layer.
GAP = 1e-4

# The outline may be simplified by this much: about two float32 steps.
OUTLINE_NOISE = 2e-7

# Of a triangle's area: with less than this seen from above it is a wall. That is three degrees of draft.
WALL = 0.05

# In millimetres: the material that a joint needs, from bottom to top.
JOINT_MATERIAL_MM = 2.0

# Of the largest shell's size: a smaller one that lies away from the model is a stray speck.
SPECK = 1e-3

# In millimetres: a loose body that is smaller than this every way cannot be printed and handled.
CRUMB_MM = 1.0

# In millimetres, along x, y and z: how deep a material reaches that is only on faces. Two lines of a wall,
# or three layers, hide the colour behind them.
PAINT_DEPTH_MM = (0.8, 0.8, 0.6)

# In millimetres: a floor thinner than this takes no joints or labels, if there is thicker material.
THIN_FLOOR_MM = 1.2
