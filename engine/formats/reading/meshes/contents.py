"""What a mesh file holds, and the limits on reading one."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ....basics.errors import PartitionError
from ....basics.wording import listed
from ....geometry.parts import Floats, Indices
from ....meshes.mesh import Mesh
from ....meshes.projects import Project

# A text STL of the most triangles allowed is about this large. It also holds for a 3MF once unpacked.
MAX_MESH_FILE_BYTES = 1_000_000_000

EXPORT_AGAIN = "Export it again from the program that made it."
TOO_LARGE = f"It is larger than the limit of {MAX_MESH_FILE_BYTES // 10**6:,} MB. Simplify the model."
LOST_TEXTURES = (
    "Its textures were left out. To print them, paint the colours on in a slicer, and cut that project."
)


@dataclass(frozen=True)
class Contents:
    """Named meshes in their places, in the file's unit."""

    objects: Sequence[tuple[str, Mesh]]
    unit: float = 1.0
    """In millimetres, which is what slicers assume where a file does not say."""
    warnings: tuple[str, ...] = ()
    project: Project | None = None
    y_up: bool = False
    """Whether its format has Y upright."""


def read_bytes(path: Path) -> bytes:
    """All of a file that is within the limit."""
    try:
        if path.stat().st_size > MAX_MESH_FILE_BYTES:
            raise PartitionError(TOO_LARGE)
        return path.read_bytes()
    except OSError as error:
        raise PartitionError(f"{error.strerror}. Check the file's name and permissions.") from error


def damaged(fault: str) -> PartitionError:
    """The error for a file that breaks its format."""
    return PartitionError(f"It is damaged: {fault}. {EXPORT_AGAIN}")


def quoted(names: Sequence[str]) -> str:
    """The first few different names, for a message."""
    return listed([f'"{name}"' for name in dict.fromkeys(names)])


def refuse_unknown_parts(wanted: Sequence[str], known: Sequence[str]) -> None:
    """Raise, with a list of the names that the file has, if one that is wanted is not among them."""
    if missing := [name for name in wanted if name not in known]:
        raise PartitionError(f"It has no part named {quoted(missing)}. Choose from {quoted(known)}.")


def numbers(words: Sequence[bytes] | Sequence[str], width: int) -> Floats:
    """The words as rows of `width` numbers."""
    try:
        return np.fromiter(map(float, words), float, len(words)).reshape(-1, width)
    except ValueError as error:
        raise damaged("a coordinate is missing or is not a number") from error


def checked(indices: Indices | Floats, count: int) -> Indices:
    """The indices, which must all be those of `count` vertices."""
    if indices.size and not 0 <= indices.min() <= indices.max() < count:
        raise damaged("a face names a vertex that is not there")
    return indices.astype(np.int64)
