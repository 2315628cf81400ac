"""How much work each effort stands for. All is counted in steps, so that results repeat."""

from __future__ import annotations

from dataclasses import dataclass


@dataclass(frozen=True)
class Effort:
    lattices: int
    """Lattices that are made into pieces, of the many that are rated."""
    proof_steps: int
    """Of the search for points that prove a lower bound."""
    cells: int
    """Across a container. The rules that need a table of all distances take a third as many."""
    steps: int
    """Of the local search, for each piece."""
    rounds: int
    """The steps are taken in this many parts. After each, the best plan is cut exactly."""
    overstep: float
    """In cells, how far a plan may pass the bound, since whole atoms waste room. The polish takes it back."""
    sweeps: int
    """Over the nodes of the seams, to polish them."""
    rescues: int
    """Further sweeps while a piece is too large."""
    regions: int
    """A job too large to search whole is searched in at most this many parts."""
    tidyings: int
    """Tries to rid the finished cut of its feathers."""


EFFORTS = {
    "draft": Effort(
        lattices=1,
        proof_steps=0,
        cells=24,
        steps=3,
        rounds=1,
        overstep=0,
        sweeps=0,
        rescues=0,
        regions=0,
        tidyings=1,
    ),
    "normal": Effort(
        lattices=3,
        proof_steps=1200,
        cells=44,
        steps=39,
        rounds=3,
        overstep=0.7,
        sweeps=3,
        rescues=10,
        regions=20,
        tidyings=4,
    ),
    "thorough": Effort(
        lattices=8,
        proof_steps=8000,
        cells=60,
        steps=320,
        rounds=8,
        overstep=0.9,
        sweeps=6,
        rescues=30,
        regions=40,
        tidyings=8,
    ),
}
