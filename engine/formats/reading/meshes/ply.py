"""PLY, binary and text, with the colours of its vertices or faces.

trimesh refuses binary faces that differ in their number of corners, as Blender writes them, and folds
concave ones. So this format has a reader of its own.
"""

from __future__ import annotations

import struct
from pathlib import Path

import numpy as np

from ....basics.errors import PartitionError
from ....geometry.parts import Floats, Indices, ranges
from ....meshes.colours import coloured
from ....meshes.mesh import Mesh
from .contents import LOST_TEXTURES, Contents, damaged, numbers, read_bytes
from .faces import triangulated

_NAMES = "char uchar short ushort int uint float double int8 uint8 int16 uint16 int32 uint32 float32 float64"
_TYPES = dict(zip(_NAMES.split(), "bBhHiIfd" * 2, strict=True))

_Element = dict[str, tuple[Indices, Floats]]
"""For each property, how many values each row has, and all those values."""


def read_ply(path: Path) -> Contents:
    """One mesh, named after the file."""
    header, _, body = read_bytes(path).partition(b"end_header")
    try:
        elements = _elements(header.decode("latin-1"), body[body.index(b"\n") + 1 :])
        points, faces = elements["vertex"], elements.get("face")
        if not faces:
            raise PartitionError("It holds only points. Make a surface of them, and export that.")
        vertices = np.column_stack([points[axis][1] for axis in "xyz"])
        triangles, face_of = triangulated(*faces.get("vertex_index") or faces["vertex_indices"], vertices)
        mesh, warnings = Mesh(np.zeros(3), vertices, triangles), tuple[str, ...]()
        if (shares := _colours(faces)) is not None:
            mesh, warnings = coloured(mesh, shares[face_of], of_vertices=False)
        elif (shares := _colours(points)) is not None:
            mesh, warnings = coloured(mesh, shares, of_vertices=True)
    except PartitionError:
        raise
    except (ValueError, LookupError, OverflowError, struct.error) as error:
        raise damaged("it is not whole PLY") from error
    return Contents([(path.stem, mesh)], warnings=warnings + (LOST_TEXTURES,) * (b"TextureFile" in header))


def _elements(header: str, body: bytes) -> dict[str, _Element]:
    """Text is read as binary in which every number is a double."""
    is_text, order = "format ascii" in header, ">" if "format binary_big_endian" in header else "<"
    data = numbers(body.split(), 1).astype("<d").tobytes() if is_text else body
    declared: list[tuple[str, int, dict[str, list[str]]]] = []
    for keyword, *words in filter(None, map(str.split, header.splitlines())):
        if keyword == "element":
            declared.append((words[0], int(words[1]), {}))
        elif keyword == "property":
            kinds = [order + ("d" if is_text else _TYPES[word]) for word in words[:-1] if word != "list"]
            declared[-1][2][words[-1]] = kinds
    found, at = {}, 0
    for name, rows, properties in declared:
        if rows > len(data):
            raise damaged(f"it ends before its last {name}")
        if rows > 0 and properties:
            found[name], at = _element(data, at, rows, properties)
    return found


def _element(data: bytes, at: int, rows: int, properties: dict[str, list[str]]) -> tuple[_Element, int]:
    """The element that starts at a byte, and its end. A list has two types: its length's and its values'."""
    layout = [
        (struct.Struct(kinds[0]) if kinds[1:] else None, struct.calcsize(kinds[-1]))
        for kinds in properties.values()
    ]
    widths: list[int] = []
    if any(counter for counter, _ in layout):
        end = at
        for counter, size in layout * rows:
            widths.append(
                counter.size + size * abs(int(counter.unpack_from(data, end)[0])) if counter else size
            )
            end += widths[-1]
    table = np.reshape(widths, (rows, -1)) if widths else np.tile([size for _, size in layout], (rows, 1))
    if at + table.sum() > len(data):
        raise damaged("it is cut short")
    ends, element = at + table.cumsum().reshape(table.shape), {}
    for (name, kinds), (counter, size), width, stop in zip(
        properties.items(), layout, table.T, ends.T, strict=True
    ):
        counts = (width - (counter.size if counter else 0)) // size
        places = (stop - size * counts).repeat(counts) + size * ranges(0 * counts, counts)
        at_any_byte: Floats = np.ndarray(len(data) - size + 1, kinds[-1], data, strides=(1,))
        element[name] = counts, at_any_byte[places].astype(float)
    return element, int(ends[-1, -1])


def _colours(element: _Element) -> Floats | None:
    """Shares of sRGB, if it has more than one colour."""
    if "red" not in element:
        return None
    colours = np.column_stack([element[channel][1] for channel in ("red", "green", "blue")])
    return colours / (255 if colours.max() > 1 else 1) if np.ptp(colours, axis=0).any() else None
