"""The command line: `small-pieces`, and `blender --command small_pieces`."""

from .command import blender_command, main

__all__ = ["blender_command", "main"]
