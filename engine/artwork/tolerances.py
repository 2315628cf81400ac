"""The sizes that artwork is judged and made by."""

# Of the bound's span: marks up to this wide are kept whole. Larger zones cost extra pieces.
SMALL_MARK = 0.25

# Of the bound's span: marks this near each other belong together, as the letters of a word do.
WORD_GAP = 0.02

# Of the bound's span: slits this near each other make one hinge.
HINGE_GAP = 0.05

# Of the bound's span: how far a seam stays from a mark.
MARGIN = 0.004

# More small marks than this are a texture, which no seam can go round. The largest are kept whole.
MOST_ZONES = 300

# Millimetres: the groove that stands for a line in a solid. A 0.4 mm nozzle leaves it open.
LINE_WIDTH = 0.6

# Millimetres: a slit in a solid. Narrower ones fuse shut in a print.
SLIT_WIDTH = 0.4

# Millimetres: how deep marks are engraved, unless a depth is given. Three layers of a usual print.
DEPTH = 0.6

# Of the thickness: engraving leaves at least the rest of the plate under it.
DEEPEST = 0.5

# A drawing of more colours than a printer can load is engraved, and not printed in its colours.
MOST_COLOURS = 16

# Of an area: fills that cover this much of it colour it all.
PAINTED = 0.98
