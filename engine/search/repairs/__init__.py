"""Local changes to a cut. Each repair only proposes pieces, and the loop in `accepting.py` judges them."""

from .finishing import finished
from .mending import mended

__all__ = ["finished", "mended"]
