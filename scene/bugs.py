"""A fault of Small Pieces itself, as one line for the user and a text block with the details."""

import platform
import traceback

import bpy

TEXT_NAME = "Small Pieces bug"


def note_bug(error: Exception) -> str:
    """Put the error's traceback in a text block, in place of an earlier one, and return the line to show."""
    text = bpy.data.texts.get(TEXT_NAME) or bpy.data.texts.new(TEXT_NAME)
    versions = f"Blender {bpy.app.version_string}, Python {platform.python_version()}, {platform.system()}"
    text.from_string("".join([versions, "\n\n", *traceback.format_exception(error)]))
    if bpy.app.background:  # Nobody could open the text.
        traceback.print_exception(error)
    return (
        f"Small Pieces has a bug ({type(error).__name__}). "
        f'Please report it with "{TEXT_NAME}" from the Text Editor.'
    )
