"""STL, binary and text."""

from __future__ import annotations

import re
from pathlib import Path

import numpy as np

from ....geometry.parts import Floats
from ....meshes.mesh import Mesh, distinct_vertices
from ....solids.building import refuse_too_many_triangles
from .contents import Contents, damaged, numbers, read_bytes

_HEADER_BYTES = 84
_FACET = np.dtype([("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("spare", "<u2")])
_LARGEST = 1e9  # Bytes that read as a larger coordinate are something else.
_VERTEX = re.compile(rb"\svertex\s+(\S+\s+\S+\s+\S+)", re.IGNORECASE)


def read_stl(path: Path) -> Contents:
    """One mesh, named after the file."""
    vertices, index = distinct_vertices(_corners(read_bytes(path)))
    return Contents([(path.stem, Mesh(np.zeros(3), vertices, index.reshape(-1, 3)))])


def _corners(data: bytes) -> Floats:
    """Binary files may begin with "solid" too, so the length decides, and then whether it is all text."""
    count = int.from_bytes(data[_HEADER_BYTES - 4 : _HEADER_BYTES], "little")
    spare = len(data) - _HEADER_BYTES - count * _FACET.itemsize
    start = data[:1000].removeprefix(b"\xef\xbb\xbf").lstrip()
    if spare and start[:5].lower() == b"solid" and b"\0" not in start:
        return _text_corners(data)
    if spare < 0:
        raise damaged("it is not STL, or it ends before its last triangle")
    count += _uncounted(data[len(data) - spare :])
    refuse_too_many_triangles(count)
    with np.errstate(invalid="ignore"):  # A corner that is not a number is reported with the solid's checks.
        return np.frombuffer(data, _FACET, count, _HEADER_BYTES)["corners"].reshape(-1, 3).astype(float)


def _uncounted(rest: bytes) -> int:
    """How many triangles follow those that the header counts. Padding and remarks are none."""
    facets = np.frombuffer(rest, _FACET, len(rest) // _FACET.itemsize)
    letters = facets.view(np.uint8).reshape(-1, _FACET.itemsize)
    with np.errstate(invalid="ignore"):
        sizes = np.abs(facets["corners"]).max(axis=(1, 2), initial=0)
        sound = (sizes < _LARGEST) & ((letters < ord("\t")) | (letters > ord("~"))).any(axis=1)
    return len(np.trim_zeros(sizes[: np.append(sound, False).argmin()], "b"))


def _text_corners(data: bytes) -> Floats:
    first = re.search(rb"facet\s+normal|$", data, re.IGNORECASE)  # The solid's name may hold any word.
    lines = _VERTEX.findall(data, first.start() if first else 0)
    refuse_too_many_triangles(len(lines) // 3)
    if len(lines) % 3 or b"endsolid" not in data[-1000:].lower():
        raise damaged("it ends before its last triangle")
    # Some programs write numbers with the decimal comma of their user's language.
    return numbers(b" ".join(lines).replace(b",", b".").split(), 3)
