"""What the extension adds to Blender.

Each module lists its `CLASSES`, and where it has them its `MENUS` (menu name, draw function), its
`POINTERS` (ID type, property group) and its `HANDLERS` (handler list, function). None of them imports
the engine until it runs, which keeps enabling quick.
"""

from collections.abc import Iterator
from contextlib import ExitStack
from typing import Any

import bpy

from .scene import records

MODULES = (records,)

_undo = ExitStack()


def register() -> None:
    with ExitStack() as undo:  # A failure halfway takes back the steps before it.
        for cls in _listed("CLASSES"):
            bpy.utils.register_class(cls)
            undo.callback(bpy.utils.unregister_class, cls)
        for owner, group in _listed("POINTERS"):
            owner.small_pieces = bpy.props.PointerProperty(type=group)
            undo.callback(delattr, owner, "small_pieces")
        for name, draw in _listed("MENUS"):
            menu = getattr(bpy.types, name)
            menu.append(draw)
            undo.callback(menu.remove, draw)
        for handlers, handler in _listed("HANDLERS"):
            handlers.append(handler)
            undo.callback(handlers.remove, handler)
        _undo.push(undo.pop_all())


def unregister() -> None:
    _undo.close()


def _listed(name: str) -> Iterator[Any]:
    for module in MODULES:
        yield from getattr(module, name, ())
