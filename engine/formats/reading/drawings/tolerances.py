"""The tolerances for reading drawings."""

# Of the drawing's size: how far the straight steps may stray from a curve. 0.05 mm in a metre.
FLATNESS = 5e-5

# Of a curve segment's length: the same, so that small holes stay round.
OWN_FLATNESS = 2e-3

# Of the drawing's size: fills this near each other were meant to touch. Editors round to about six digits.
WELD = 5e-6

# Of the drawing's size: the slot between parts that share a cut line. Wider than any welding, here or in
# Blender, and far narrower than any kerf.
HAIR = 2e-5

# Of the shape's size: what rounding may have added to a shape that fits exactly.
SLACK = 1e-6

# Millimetres: loose ends further apart never meet unasked, even where a distant stray makes a drawing huge.
WIDEST_END_GAP = 1.0

# Of 255: a colour whose channels all reach this is white, the colour of the page.
WHITE = 250

# Of the drawing's size: a stroke wider than this may be meant as a band and not as a cut line.
WIDE_STROKE = 5e-3

# Millimetres: a marked line that is also wider than this keeps its width, as a filled mark.
WIDE_MARK = 1.0

# Of an area: what covers this much of it is taken to cover it all, as a second coat of paint does.
COAT = 0.98

# Of a fill's area: with this much on a part, it is drawn on that part and is no part of its own.
MOSTLY = 0.5

# Of a mark's length or area: losing more than this over the material's edge is worth a warning.
NOTICEABLE_LOSS = 0.01

# Generators lead the beam round a corner in a loop as wide as the kerf. Such a loop is at most this many
# millimetres across, and this share of both the drawing's size and the area of the outline that it is on.
CORNER_LOOP, CORNER_LOOP_SHARE = 1.0, 0.01

# Of the drawing's size: how far seams stay from an open line that is to be avoided.
AVOIDED_LINE = 2e-3

# Letters in all of a drawing's text. Each becomes about fifty corners.
MAX_LETTERS = 20_000

# A drawing of more layers and colours than this is an illustration, and not a stack of materials.
MOST_PLIES = 32
