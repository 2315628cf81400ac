"""The tolerances for reading SVG."""

# An opacity below this shows nothing. CAD exports use such fills to make outlines easy to click.
FAINT = 0.05

# Of 255: in a mask, a colour whose channels all stay under this hides. Greys above it only dim.
DARK = 64
