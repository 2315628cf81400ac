"""What a printer or laser can make."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

from ..bounds import Bound


@dataclass(frozen=True)
class Machine:
    """A size rule, and the room to keep free within it. Lengths are millimetres."""

    rule: Bound | None = None
    """The whole bed, or a measure such as a perimeter. None sets no limit, as for a cut by area."""
    margin: float = 0.0
    name: str = ""

    @cached_property
    def bound(self) -> Bound | None:
        """What each piece must fit: the rule with the margin taken off."""
        return self.rule.shrunk(self.margin) if self.rule is not None and self.margin else self.rule
