"""What the engine returns."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field, replace

from shapely import Polygon
from shapely.geometry.base import BaseGeometry

from .basics.wording import Notice
from .bounds import Bound
from .geometry.motions import Motion
from .quality import Fault, FaultKind, Score, notices


@dataclass(frozen=True)
class Partition:
    """Pieces that tile a shape.

    >>> from shapely import box
    >>> Partition((box(0, 0, 1, 1), box(1, 0, 2, 1)), lower_bound=2, bound=None).summary
    '2 pieces (optimal)'
    """

    pieces: tuple[Polygon, ...]
    """Each is valid, connected and of positive area."""
    lower_bound: int
    """No partition of the shape has fewer pieces, if it follows the drawn seams."""
    bound: Bound | None
    """What every piece fits. None for a partition by area."""
    warnings: tuple[str, ...] = ()
    """Sentences for the user."""
    fragile: tuple[int, ...] = ()
    """Indices of the pieces that the cuts left as a crumb, a splinter or with a thin neck.
    The paper's method does not look for them."""
    factor: float | None = None
    """The proved ratio of the paper's count to the optimum, where its proof applies."""
    zones: BaseGeometry | None = None
    """What no tab, socket or key may enter: the zones to avoid, and the whole holes with their walls."""
    min_width: float = 0.0
    """The minimum width that the search worked with. It is 0 for the other methods."""
    faults: tuple[Fault, ...] = ()
    """What is wrong with the cut, as data."""
    tidy: bool = False
    """Whether all seams are as a maker would draw them."""
    tidy_cut: Partition | None = field(default=None, repr=False)
    """The tidy cut that the search for the fewest pieces found and did not take."""
    symmetry: tuple[Motion, ...] = field(default=(), repr=False, compare=False)
    """The mirrors and turns that map the cut onto itself."""

    @property
    def summary(self) -> str:
        """The count, and how far it can be from the fewest."""
        count = len(self.pieces)
        pieces = f"{count} piece{'s' * (count != 1)}"
        if self.bound is None and self.lower_bound < count:
            return pieces
        if self.lower_bound >= count:
            return f"{pieces} (optimal)"
        return f"{pieces} (at least {self.lower_bound} {'is' if self.lower_bound == 1 else 'are'} needed)"

    @property
    def tidy_offer(self) -> Notice | None:
        """A sentence on what `tidy_cut` would take, if there is one."""
        if self.tidy_cut is None:
            return None
        return Notice(f"Tidy seams would take {len(self.tidy_cut.pieces):,}.", {"goal": "tidy"})

    @property
    def score(self) -> Score:
        """What to compare it by with another partition of the same shape."""
        return Score(len(self.pieces), self.faults, self.tidy)

    def with_faults(self, faults: Iterable[Fault]) -> Partition:
        """The partition with these faults in place of its own. `fragile` and the warnings follow them."""
        found = tuple(fault for fault in faults if fault.count)
        kept = [text for text in self.warnings if not (isinstance(text, Notice) and text.fault)]
        fragile = tuple(index for fault in found if fault.kind is FaultKind.FRAGILE for index in fault.pieces)
        return replace(self, faults=found, fragile=fragile, warnings=(*kept, *notices(found, self.tidy)))


@dataclass(frozen=True)
class Estimate:
    """`lower` <= the fewest pieces possible <= `upper`."""

    lower: int
    upper: int
    factor: float | None = None
    """`upper` is at most this many times the optimum. None where that is not proved."""


@dataclass(frozen=True)
class Progress:
    """One step of a long job."""

    fraction: float
    """The share of the work that is done, from 0 to 1."""
    best: Partition | None
    """The best checked result so far."""
