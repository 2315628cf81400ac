"""What every part of the engine shares: the error, argument checks, limits, tolerances, steps, wording."""
