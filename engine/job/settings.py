"""How the user wants a design cut."""

from __future__ import annotations

from dataclasses import dataclass

from ..basics import arguments
from ..fabrication import Joints, Labels
from .design import Design

GOALS = ("pieces", "beds")
SPACING_MM = 3.0


@dataclass(frozen=True)
class Settings:
    """Lengths are millimetres. The search's settings are those of `partition`."""

    shares: tuple[float, ...] = ()
    """For a machine without a size rule: the relative areas of the pieces."""
    count: int | None = None
    """At most this many pieces, as small as possible. None finds the fewest that fit."""
    method: str = "fewest"
    effort: str = "normal"
    seed: int = 0
    min_width: float | None = None
    thickness: float | None = None
    """None keeps the design's own."""
    joints: Joints | None = None
    labels: Labels | None = None
    whole_holes: float | None = None
    keep_details: bool = True
    """Seams go round a solid's letters and pockets, and round small marks."""
    mark_depth: float | None = None
    """How deep marks are engraved in a plate. None chooses by its thickness."""
    nest: bool = False
    """Put several pieces on each bed."""
    goal: str = "pieces"
    """What to have fewest of: one of `GOALS`. "beds" always nests."""
    spacing: float = SPACING_MM
    kerf: float = 0.0
    """The width of the cut, for which nesting leaves room."""

    def __post_init__(self) -> None:
        arguments.choice("goal", self.goal, GOALS)
        for name in ("thickness", "mark_depth", "spacing", "kerf"):
            arguments.not_negative(name.replace("_", " "), getattr(self, name) or 0.0)

    @property
    def nests(self) -> bool:
        """Whether the pieces share beds."""
        return self.nest or self.goal == "beds"

    @property
    def gap(self) -> float:
        """The least distance between two pieces on a bed."""
        return self.spacing + self.kerf

    def thickness_of(self, design: Design) -> float:
        """How thick the design's pieces will be. A solid keeps its height."""
        return design.thickness if design.solid or self.thickness is None else self.thickness
