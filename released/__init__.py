"""The import paths of earlier releases, for modules that have moved since.

The folders here mirror the packages. Each file stands for the module that once had its name, and hands on
the names of today's. A package finds them by adding its folder here to its own `__path__`.
"""

from pathlib import Path


def former_modules(package: str) -> str:
    """The folder of the modules that have left the package of this full name."""
    root = __name__.removesuffix("released")
    return str(Path(__file__).parent.joinpath(*package.removeprefix(root).split(".")))
