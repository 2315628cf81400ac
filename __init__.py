"""Small Pieces: cut a flat shape into the fewest pieces that fit a printer or laser.

This package is both a Blender extension and a plain Python library. Blender is imported only by
`register` and `unregister`, so `small_pieces.engine` works without it.
"""


def register() -> None:
    """Add the operators, panels, menu entries and the `--command` to Blender."""
    from . import registration

    registration.register()


def unregister() -> None:
    """Take out everything that `register` added."""
    from . import registration

    registration.unregister()
