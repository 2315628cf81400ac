"""The tolerances of the compact area partition."""

# Of the area being cut: the error that one cut may have. Errors add up over the levels of halving,
# and must stay below the engine's AREA.
CUT_AREA = 5e-11

# Of a polygon's size: a corner this near to a cut lies on it.
ON_THE_CUT = 1e-12

# Of a seam's estimate: a cut must be shorter by this much to beat one that was offered before it.
# Straight cuts along the main edges come first, and so win ties that rounding would decide.
TIE = 1e-9
