"""Pieces as the named objects of a 3MF file, each material a named part.

trimesh writes 3MF only with lxml and networkx, which would have to be bundled for every platform.
"""

from __future__ import annotations

import io
import zipfile
from collections.abc import Iterator, Mapping, Sequence
from itertools import accumulate, chain, pairwise
from typing import Any, NamedTuple

from numpy.typing import NDArray

from ...basics.steps import Steps
from ...fabrication.meshes import Body
from .names import number_text, xml_text
from .vertices import CHUNK

XML = '<?xml version="1.0" encoding="UTF-8"?>\n'
_PACKAGE = "http://schemas.openxmlformats.org/package/2006"
_MICROSOFT = "http://schemas.microsoft.com/3dmanufacturing"
_CONTENT_TYPES = f"""{XML}<Types xmlns="{_PACKAGE}/content-types">
<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>
<Default Extension="model" ContentType="application/vnd.ms-package.3dmanufacturing-3dmodel+xml"/>
<Default Extension="config" ContentType="text/plain"/>
<Default Extension="xml" ContentType="text/plain"/>
</Types>
"""
_RELATIONSHIPS = f"""{XML}<Relationships xmlns="{_PACKAGE}/relationships">
<Relationship Id="model" Target="/3D/3dmodel.model" Type="{_MICROSOFT}/2013/01/3dmodel"/>
</Relationships>
"""
_VERTEX = '<vertex x="%.6f" y="%.6f" z="%.6f"/>\n'
_MATERIALS_ID = 1
_NO_COLOUR = "#cccccc"
_QUICKEST = 1  # zlib's level. The usual one takes three times as long, for a fifth less.


class FileObject(NamedTuple):
    """One object of the file."""

    name: str
    bodies: Sequence[Body]
    """One for each material, with its filament. A single one without a name has no material."""
    shift: complex = 0j

    @property
    def height(self) -> float:
        return max(float(body.vertices[:, 2].max()) for body in self.bodies)


def object_ids(objects: Sequence[FileObject], *, merged: bool) -> list[range]:
    """The ids that each object takes in the file: those of any components, and last its own."""
    counts = (1 if merged or len(one.bodies) == 1 else len(one.bodies) + 1 for one in objects)
    return [range(*ends) for ends in pairwise(accumulate(counts, initial=_MATERIALS_ID + 1))]


def three_mf(
    title: str,
    objects: Sequence[FileObject],
    files: Mapping[str, bytes],
    *,
    merged: bool,
    application: str = "",
    version: tuple[str, str, str] | None = None,
) -> Steps[bytes]:
    """The file, in millimetres. Its entries are undated, so the same pieces give the same bytes.

    `files` are further entries. An object's bodies are its components, or one mesh if they are `merged`.
    `version` is the prefix, namespace and name under which a slicer finds the first version of its format.
    """
    size = sum(len(body.vertices) + len(body.triangles) for one in objects for body in one.bodies)
    space = ' xmlns:{}="{}"'.format(*version) if version else ""
    metadata = {"Title": title, "Application": application or "Small Pieces"}
    metadata |= {f"{version[0]}:{version[2]}": "1"} if version else {}
    head = f'{XML}<model unit="millimeter" xmlns="{_MICROSOFT}/core/2015/02"{space}>' + "".join(
        f'<metadata name="{name}">{xml_text(value)}</metadata>' for name, value in metadata.items()
    )
    package, done = io.BytesIO(), 0
    with zipfile.ZipFile(package, "w", zipfile.ZIP_DEFLATED, compresslevel=_QUICKEST) as archive:
        archive.writestr(zipfile.ZipInfo("[Content_Types].xml"), _CONTENT_TYPES, zipfile.ZIP_DEFLATED)
        archive.writestr(zipfile.ZipInfo("_rels/.rels"), _RELATIONSHIPS, zipfile.ZIP_DEFLATED)
        with archive.open("3D/3dmodel.model", "w") as entry:
            for text in chain([head], _model(objects, merged)):
                entry.write(text.encode())
                done += text.count("\n")  # A vertex or a triangle is a line.
                yield min(done / size, 1.0)
        for name, content in files.items():
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
    return package.getvalue()


def _model(objects: Sequence[FileObject], merged: bool) -> Iterator[str]:
    used = dict.fromkeys((body.name, body.colour) for one in objects for body in one.bodies if body.name)
    materials, items = {material: index for index, material in enumerate(used)}, []
    yield "<resources>"
    if materials:
        yield f'<basematerials id="{_MATERIALS_ID}">'
        for name, colour in materials:
            yield f'<base name="{xml_text(name)}" displaycolor="{xml_text(colour or _NO_COLOUR)}"/>'
        yield "</basematerials>"
    for one, (*parts, whole) in zip(objects, object_ids(objects, merged=merged), strict=True):
        if parts:
            for part, body in zip(parts, one.bodies, strict=True):
                yield from _mesh(part, body.name, [body], materials)
            yield f'<object id="{whole}" type="model" name="{xml_text(one.name)}"><components>'
            yield "".join(f'<component objectid="{part}"/>' for part in parts) + "</components></object>"
        else:
            yield from _mesh(whole, one.name, one.bodies, materials)
        move = f"1 0 0 0 1 0 0 0 1 {number_text(one.shift.real)} {number_text(one.shift.imag)} 0"
        items.append(f'<item objectid="{whole}" transform="{move}"/>')
    yield f"</resources><build>{''.join(items)}</build></model>\n"


def _mesh(
    number: int, name: str, bodies: Sequence[Body], materials: Mapping[tuple[str, str | None], int]
) -> Iterator[str]:
    """An object of the first body's material. The triangles of later bodies name their own."""
    indices = [materials.get((body.name, body.colour)) for body in bodies]
    material = "" if indices[0] is None else f' pid="{_MATERIALS_ID}" pindex="{indices[0]}"'
    yield f'<object id="{number}" type="model" name="{xml_text(name)}"{material}><mesh><vertices>'
    for body in bodies:
        yield from _lines(_VERTEX, body.vertices)
    yield "</vertices><triangles>"
    start = 0
    for body, index in zip(bodies, indices, strict=True):
        own = f' pid="{_MATERIALS_ID}" p1="{index}"' * bool(start)
        yield from _lines(f'<triangle v1="%d" v2="%d" v3="%d"{own}/>\n', body.triangles + start)
        start += len(body.vertices)
    yield "</triangles></mesh></object>"


def _lines(line: str, rows: NDArray[Any]) -> Iterator[str]:
    for start in range(0, len(rows), CHUNK):
        chunk = rows[start : start + CHUNK]
        yield line * len(chunk) % tuple(chunk.ravel().tolist())
