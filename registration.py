"""What the extension adds to Blender.

Each module lists its `CLASSES`, and where it has them its `MENUS` (menu name, draw function), its
`POINTERS` (ID type, property group, and a name if not `small_pieces`), its `HANDLERS` (handler list,
function) and its `CLEANUPS`. None of them imports the engine until it runs, which keeps enabling quick.
"""

import atexit
from collections.abc import Iterator
from contextlib import ExitStack
from typing import Any

import bpy

from .operators import (
    estimate,
    export,
    guides,
    import_drawing,
    import_model,
    machines,
    partition,
    pieces,
    revising,
    seams,
)
from .panels import layers, menus, options
from .panels import machines as machine_menu
from .panels import partition as partition_panel
from .panels import pieces as pieces_panels
from .panels import seams as seams_panel
from .scene import overlay
from .scene.drawings import properties as drawings
from .scene.editing import watching
from .scene.preview import refresh
from .scene.results import records
from .scene.settings import sidebar

MODULES = (
    *(records, drawings, sidebar, refresh, overlay, watching),
    *(partition, pieces, revising, seams, guides, machines, estimate, export, import_drawing, import_model),
    *(menus, machine_menu, partition_panel, seams_panel, pieces_panels, layers, options),
)

_undo = ExitStack()


def register() -> None:
    with ExitStack() as undo:  # A failure halfway takes back the steps before it.
        for cls in _listed("CLASSES"):
            bpy.utils.register_class(cls)
            undo.callback(bpy.utils.unregister_class, cls)
        for owner, group, *named in _listed("POINTERS"):
            name = named[0] if named else "small_pieces"
            setattr(owner, name, bpy.props.PointerProperty(type=group))
            undo.callback(delattr, owner, name)
        for name, draw in _listed("MENUS"):
            menu = getattr(bpy.types, name)
            menu.append(draw)
            undo.callback(menu.remove, draw)
        for handlers, handler in _listed("HANDLERS"):
            handlers.append(handler)
            undo.callback(handlers.remove, handler)
        command = bpy.utils.register_cli_command("small_pieces", _command)
        undo.callback(bpy.utils.unregister_cli_command, command)
        if not bpy.app.binary_path:  # As a Python module, Blender hangs at exit if handlers are left.
            atexit.register(unregister)
            undo.callback(atexit.unregister, unregister)
        for cleanup in _listed("CLEANUPS"):
            undo.callback(cleanup)
        _undo.push(undo.pop_all())


def unregister() -> None:
    _undo.close()


def _command(arguments: list[str]) -> int:
    from .cli import blender_command

    return blender_command(arguments)


def _listed(name: str) -> Iterator[Any]:
    for module in MODULES:
        yield from getattr(module, name, ())
