"""What the user says about a drawing, and how messages name those settings."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from math import isfinite

from ....basics.arguments import choice, not_negative
from ....basics.errors import PartitionError

READINGS = ("auto", "painted", "outlines")
ROLES = ("cut", "mark", "avoid", "seam", "ignore")
UNITS = {"mm": 1.0, "cm": 10.0, "in": 25.4, "m": 1000.0}
"""In millimetres."""


@dataclass(frozen=True)
class Wording:
    """The end of a sentence that tells the user what to set."""

    layer: str
    units: str
    close_gaps: str
    dpi: str = "set the pixels to the inch"

    def role(self, key: str, role: str) -> str:
        return self.layer.format(key=key, role=role, Role=role.title())


# The quotation marks keep a shell from reading "#" as the start of a comment.
FLAGS = Wording(
    'use --layer "{key}={role}"', "use --units mm, cm, in or m", "use --close-gaps {width:g}", "use --dpi"
)
SIDEBAR = Wording(
    'set "{key}" to {Role} under Drawing in the sidebar',
    "set Units",
    "set Close Gaps to {width:g} mm",
    "set DPI",
)


@dataclass(frozen=True)
class Options:
    """The arguments of `read_drawing`, checked."""

    size: float | None
    reading: str
    units: str | None
    layers: Mapping[str, str]
    close_gaps: float | None
    wording: Wording
    dpi: float | None = None

    def __post_init__(self) -> None:
        choice("reading", self.reading, READINGS)
        for name, value in (("size", self.size), ("number of pixels to the inch", self.dpi)):
            if value is not None and not (isfinite(value) and value > 0):
                raise PartitionError(f"The {name} is {value:g}. Set it to a number greater than zero.")
        if self.dpi and self.units:
            raise PartitionError("A unit and a number of pixels to the inch are both given. Keep one.")
        if self.units is not None:
            choice("unit", self.units, UNITS)
        if self.close_gaps is not None:
            not_negative("gap to close", self.close_gaps)
        if not isinstance(self.layers, Mapping) or not all(isinstance(key, str) for key in self.layers):
            raise PartitionError('The layers are not names with roles. Pass them as {"Notes": "ignore"}.')
        for key, role in self.layers.items():
            choice(f'role of "{key}"', role.lower() if isinstance(role, str) else role, ROLES)

    @property
    def roles(self) -> dict[str, str]:
        """The user's roles, by folded key."""
        return {folded(key): role.lower() for key, role in self.layers.items()}


def folded(key: str) -> str:
    """The form in which layers' names and colours are compared."""
    return key.strip().casefold()
