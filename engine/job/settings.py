"""How the user wants a design cut."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from shapely import Polygon

from ..basics import arguments
from ..fabrication import Joints, Labels
from ..formats import DENSITY
from .design import Design

GOALS = ("pieces", "beds", "tidy")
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
    """One of `GOALS`: the fewest pieces, beds, or pieces with tidy seams. "beds" always nests."""
    spacing: float = SPACING_MM
    kerf: float = 0.0
    """The width of the cut, for which nesting leaves room."""
    apart: bool = False
    """Cut and nest each layer or colour of a drawing, or each material of a solid, on its own."""
    copies: int = 1
    """The design is cut once, and so many are nested together."""
    thicknesses: Mapping[str, float] = field(default_factory=dict, hash=False)
    """For a drawing's materials apart, by name. The others have `thickness`."""
    stock: tuple[Polygon, ...] | Mapping[str, Sequence[Polygon]] = field(default=(), hash=False)
    """Offcuts to use before new sheets, which always nests. A mapping gives each material its own."""
    straight_down: bool = False
    """Never cut a solid in height."""
    density: float = DENSITY
    """In grams a cubic centimetre, for the weight."""

    def __post_init__(self) -> None:
        arguments.choice("goal", self.goal, GOALS)
        for name in ("thickness", "mark_depth", "spacing", "kerf", "density"):
            arguments.not_negative(name.replace("_", " "), getattr(self, name) or 0.0)
        arguments.whole_number("number of copies", self.copies, least=1)
        for name, thickness in self.thicknesses.items():
            arguments.not_negative(f'thickness of "{name}"', thickness)

    @property
    def nests(self) -> bool:
        """Whether the pieces share beds."""
        return self.nest or self.goal == "beds" or bool(self.stock)

    @property
    def gap(self) -> float:
        """The least distance between two pieces on a bed."""
        return self.spacing + self.kerf

    def thickness_of(self, design: Design) -> float:
        """How thick the design's pieces will be. A solid keeps its height."""
        return design.thickness if design.solid or self.thickness is None else self.thickness
