"""Keeps an earlier export's file where the new one shows the same solids.

A change anywhere in a solid can give other triangles to the flat faces of all its pieces.
"""

from __future__ import annotations

import io
import re
import zipfile
import zlib
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from ...fabrication.fingerprints import UNIT_MM, are_same, fingerprint
from ...geometry.parts import Floats
from ...meshes.mesh import Mesh
from .stl import stl_corners

_MESH = re.compile(rb"<mesh>(.*?)</mesh>", re.DOTALL)
_VERTEX = re.compile(rb'<vertex x="(\S+)" y="(\S+)" z="(\S+)"/>')
_TRIANGLE = re.compile(rb'<triangle v1="(\d+)" v2="(\d+)" v3="(\d+)"([^/]*)/>')
_RANGE = re.compile(rb'firstid="\d+" lastid="\d+"')


def as_before(earlier: Path, content: bytes, *, locked: bool) -> bytes:
    """The `earlier` file's content if it is `locked` or differs from this only in triangles, else this."""
    if not (locked or earlier.suffix in (".stl", ".3mf")) or not earlier.is_file():
        return content
    try:
        old = earlier.read_bytes()
        read = _stl if earlier.suffix == ".stl" else _three_mf
        if locked or old == content:
            return old
        is_same = all(_match(*pair) for pair in zip(read(old), read(content), strict=True))
    except (OSError, ValueError, IndexError, RuntimeError, EOFError, zipfile.BadZipFile, zlib.error):
        return content  # The earlier file is damaged, or holds other things.
    return old if is_same else content


def _match(old: bytes | Floats, new: bytes | Floats) -> bool:
    if isinstance(old, bytes) or isinstance(new, bytes):
        return type(old) is type(new) and old == new
    centre = complex(*new[..., :2].mean(axis=(0, 1)))
    meshes = (
        Mesh(np.zeros(3), own.reshape(-1, 3), np.arange(3 * len(own)).reshape(-1, 3)) for own in (old, new)
    )
    return are_same(*(fingerprint(None, mesh, (), centre, 1 / UNIT_MM) for mesh in meshes))


def _stl(content: bytes) -> Iterator[Floats]:
    yield stl_corners(content)


def _three_mf(content: bytes) -> Iterator[bytes | Floats]:
    """Each entry's text without its meshes, and the corners of each material's triangles in those."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        for name in archive.namelist():
            text = archive.read(name)
            yield name.encode() + _RANGE.sub(b"", _MESH.sub(b"", text))
            for mesh in _MESH.findall(text):
                vertices, rows = np.array(_VERTEX.findall(mesh), float), np.array(_TRIANGLE.findall(mesh))
                for material in dict.fromkeys(rows[:, 3].tolist()):
                    yield material
                    yield vertices[rows[rows[:, 3] == material, :3].astype(int)]
