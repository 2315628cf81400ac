"""The tolerances for reading SVG."""

# Of the drawing's size: how far the straight steps may stray from a curve. 0.05 mm in a metre.
FLATNESS = 5e-5

# Of a curve segment's length: the same, so that small holes stay round.
OWN_FLATNESS = 2e-3

# Of the drawing's size: fills this near each other were meant to touch. Editors round to about six digits.
WELD = 5e-6

# Of the shape's size: what that rounding may have added to a shape that fits exactly.
SLACK = 1e-6

# An opacity below this shows nothing. CAD exports use such fills to make outlines easy to click.
FAINT = 0.05

# Of 255: a colour whose channels all reach this is white, the colour of the page.
WHITE = 250

# Of the drawing's size: a stroke wider than this may be meant as a band and not as a cut line.
WIDE_STROKE = 5e-3
