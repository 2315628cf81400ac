"""Hidden joints in the faces where pieces meet, and an order in which the pieces go together."""

from .flat import dowel_steps, has_room

__all__ = ["dowel_steps", "has_room"]
