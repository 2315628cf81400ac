"""GLB and glTF, which the trimesh library reads."""

from __future__ import annotations

import io
import json
import struct
from pathlib import Path
from typing import Any
from urllib.parse import unquote

from ....basics.errors import PartitionError
from ....meshes.exchange import from_trimesh
from ....meshes.mesh import Mesh
from .contents import LOST_TEXTURES, Contents, checked, damaged, read_bytes

# Extensions of glTF that change only how a surface looks.
_HARMLESS = ("KHR_materials", "KHR_texture", "EXT_texture", "KHR_lights")

# What trimesh raises for a file that breaks its format.
_FAULTS = (
    ValueError,
    LookupError,
    TypeError,
    AttributeError,
    AssertionError,
    NotImplementedError,
    OverflowError,
    struct.error,
)


def read_gltf(path: Path) -> Contents:
    """A mesh for each node. The format has metres, Y up, and colours in linear light."""
    data = read_bytes(path)
    text = data[20 : 20 + int.from_bytes(data[12:16], "little")] if data.startswith(b"glTF") else data
    try:
        needed = [
            name for name in json.loads(text).get("extensionsRequired", ()) if not name.startswith(_HARMLESS)
        ]
    except (ValueError, TypeError, AttributeError) as error:
        raise damaged("it is not glTF") from error
    if needed:
        raise PartitionError(
            f'It needs the glTF extension "{needed[0]}", which is not read. Export it without compression.'
        )
    objects, warnings = _loaded(path, data, "glb" if data.startswith(b"glTF") else "gltf")
    return Contents(objects, 1000.0, warnings + (LOST_TEXTURES,) * (b'"baseColorTexture"' in text), y_up=True)


def _loaded(path: Path, data: bytes, kind: str) -> tuple[list[tuple[str, Mesh]], tuple[str, ...]]:
    try:
        import trimesh
    except ImportError as error:
        raise PartitionError(
            "It needs the trimesh library, which is missing. Install Small Pieces again."
        ) from error
    try:
        found: Any = trimesh.load(io.BytesIO(data), kind, _Beside(path.parent), process=False)
        for mesh in found.geometry.values():
            if hasattr(mesh, "faces"):
                checked(mesh.faces, len(mesh.vertices))
        return from_trimesh(found, path.stem, linear=True)
    except PartitionError:
        raise
    except _FAULTS as error:
        raise damaged(f"it is not whole {kind.upper()}") from error


class _Beside(dict[str, bytes]):
    """The files that a model names. Only those beside or below it are opened."""

    def __init__(self, folder: Path) -> None:
        super().__init__({"": b""})
        self._folder = folder.resolve()

    def __missing__(self, name: str) -> bytes:
        path = (self._folder / unquote(name)).resolve()
        if not (path.is_relative_to(self._folder) and path.is_file()):
            raise PartitionError(
                f'Its data in "{name}" is not beside it. Put it there, or export the model as GLB.'
            )
        return read_bytes(path)
