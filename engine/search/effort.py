"""How much work each effort stands for. All is counted in steps, so that results repeat."""

from __future__ import annotations

from dataclasses import dataclass


@dataclass(frozen=True)
class Effort:
    lattices: int
    """Lattices that are cut exactly, of the many that are rated."""


EFFORTS = {"draft": Effort(2), "normal": Effort(4), "thorough": Effort(12)}
