"""The command line: `small-pieces`, and `blender --command small_pieces`."""

import os
import sys
from collections.abc import Sequence

__all__ = ["blender_command", "main"]


def main(arguments: Sequence[str] | None = None) -> int:
    """`small-pieces`. Returns the exit code."""
    if "numpy" not in sys.modules:  # Its matrix library starts threads as it loads, which only spin here.
        os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    from .command import run

    return run(list(sys.argv[1:] if arguments is None else arguments), "small-pieces", in_blender=False)


def blender_command(arguments: Sequence[str]) -> int:
    """`blender --command small_pieces`, which can also cut objects. Returns the exit code."""
    from .command import run

    return run(list(arguments), "blender --command small_pieces", in_blender=True)
