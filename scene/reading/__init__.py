"""Blender objects to one outline in its plane, and the solid on it. The objects are left as they are."""

from .objects import can_read
from .outline import Outline
from .reader import read_outline, read_outline_steps
from .solids import NotCoplanarError

__all__ = ["NotCoplanarError", "Outline", "can_read", "read_outline", "read_outline_steps"]
