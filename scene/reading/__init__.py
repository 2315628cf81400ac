"""Blender objects to one outline in its plane. The objects are left as they are."""

from .objects import can_read
from .outline import NotCoplanarError, Outline, read_outline

__all__ = ["NotCoplanarError", "Outline", "can_read", "read_outline"]
