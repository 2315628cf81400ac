"""How much work each effort stands for. All is counted in steps, so that results repeat."""

from __future__ import annotations

from dataclasses import dataclass


@dataclass(frozen=True)
class Effort:
    lattices: int
    """Lattices that are cut and joined exactly, of the many that are rated."""
    cells: int
    """Across a container. The rules that need a table of all distances take a third as many."""
    steps: int
    """Of the local search, for each piece."""
    legs: int
    """The steps are taken in this many parts. After each, the best plan is cut exactly."""
    sweeps: int
    """Over the nodes of the seams, to polish them."""
    rescues: int
    """Further sweeps while a piece is too large."""
    regions: int
    """A job too large to search whole is searched in at most this many parts."""


EFFORTS = {
    "draft": Effort(lattices=1, cells=24, steps=4, legs=1, sweeps=1, rescues=0, regions=0),
    "normal": Effort(lattices=2, cells=44, steps=45, legs=3, sweeps=3, rescues=10, regions=20),
    "thorough": Effort(lattices=8, cells=64, steps=450, legs=8, sweeps=6, rescues=30, regions=40),
}
