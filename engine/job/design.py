"""What the user brought."""

from __future__ import annotations

from dataclasses import dataclass

from shapely import MultiPolygon


@dataclass(frozen=True)
class Design:
    """A shape to cut, in millimetres."""

    name: str
    shape: MultiPolygon
    thickness: float = 0.0
    """A plate's own. 0 for a flat shape."""
    slack: float = 0.0
    """The share by which rounding may have enlarged the shape."""
    warnings: tuple[str, ...] = ()
    """What reading it has left out or changed."""
