"""The tolerances for reading objects."""

# Of a coordinate: the most by which storing it as float32 moves it.
FLOAT32 = 2.0**-24

# In roundings: corners this near each other are one. Modifiers and applied transforms round several times.
WELD_ROUNDINGS = 4

# Of the shape's size: the least that is welded. Text formats such as OBJ and STL keep six or seven digits.
LEAST_WELD = 5e-6

# Of the shape's size: welding at a greater distance than this may lose fine detail.
COARSE_WELD = 1e-4

# Of the shape's size: how far a corner may lie from the plane.
UNEVEN = 1e-3

# Of the shape's size: flattening by less than this is not worth a warning.
NOTICEABLE_UNEVENNESS = 2e-5

# Sine of an angle: how far a plate's side may lean, about one degree.
LEAN = 0.02

# Of a curve's area: outlines that overlap by less only touch.
OVERLAP = 1e-4

# Of the shape's size: the least and the most that rounding is taken to have enlarged it by.
LEAST_SLACK = 1e-6
MOST_SLACK = 1e-3

# Of a solid's size: an object that is farther from the bed and from all others is no part of it.
NEAR = 5e-3
