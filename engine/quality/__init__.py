"""What is wrong with a cut, which of two cuts is better, and the sentences that say so."""

from .faults import Fault, FaultKind
from .scores import PIECES_A_BED, Score
from .sentences import notices

__all__ = ["PIECES_A_BED", "Fault", "FaultKind", "Score", "notices"]
