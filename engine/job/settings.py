"""How the user wants a design cut."""

from __future__ import annotations

from dataclasses import dataclass

from ..fabrication import Joints, Labels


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
