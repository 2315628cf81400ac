"""How much work each effort stands for. All is counted in steps, so that results repeat."""

from __future__ import annotations

from dataclasses import dataclass


@dataclass(frozen=True)
class Effort:
    """The limits of one search."""

    lattices: int
    """How many of the rated lattices are made into pieces."""
    proof_steps: int
    """Steps of the search for a lower bound."""
    cells: int
    """Cells of the coarse model across a container."""
    table_cells: int
    """Cells across the bound's span, for the rules that need a table of all distances."""
    steps: int
    """A round ends when so many steps for each piece have brought no plan with fewer pieces."""
    most_steps: int
    """A round also ends after so many steps for each piece in all."""
    hopeful_gaps: float
    """Of a container's area: a count whose covers never leave less open gets fewer steps in proportion."""
    rounds: int
    """The most rounds of the local search. After each, the best plan is cut exactly."""
    sure_rounds: int
    """The fewest rounds. More follow only while plans cannot be cut."""
    overstep: float
    """In cells, how far a plan may pass the bound, since whole atoms waste room. The polish takes it back."""
    ball_overstep: float
    """`overstep` for the geodesic diameter. Measuring paths is slow, so a draft has none to take back."""
    sweeps: int
    """Passes of the polish over the nodes of the seams."""
    rescues: int
    """Further sweeps while a piece is too large."""
    regions: int
    """A job too large to search whole is searched in at most this many parts."""
    finishes: bool
    """Whether a tidy cut is looked for too, and seams at holes and feathers are polished again."""
    warm_up: str | None = None
    """A lesser effort that first searches a small job as it would alone, so that this one ends no worse."""


EFFORTS = {
    "draft": Effort(
        lattices=1,
        proof_steps=0,
        cells=18,
        table_cells=8,
        steps=12,
        most_steps=2,
        hopeful_gaps=0.04,
        rounds=1,
        sure_rounds=1,
        overstep=0.5,
        ball_overstep=0,
        sweeps=0,
        rescues=1,
        regions=0,
        finishes=False,
    ),
    "normal": Effort(
        lattices=3,
        proof_steps=1200,
        cells=22,
        table_cells=15,
        steps=22,
        most_steps=45,
        hopeful_gaps=0.04,
        rounds=3,
        sure_rounds=1,
        overstep=0.7,
        ball_overstep=0.7,
        sweeps=2,
        rescues=10,
        regions=20,
        finishes=True,
    ),
    "thorough": Effort(
        lattices=8,
        proof_steps=8000,
        cells=26,
        table_cells=23,
        steps=70,
        most_steps=150,
        hopeful_gaps=0.017,
        rounds=8,
        sure_rounds=6,
        overstep=0.7,
        ball_overstep=0.85,
        sweeps=4,
        rescues=30,
        regions=40,
        finishes=True,
        warm_up="normal",
    ),
}
