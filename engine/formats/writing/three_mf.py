"""Pieces as the named objects of a 3MF file, each material a named part.

trimesh writes 3MF only with lxml and networkx, which would have to be bundled for every platform.
"""

from __future__ import annotations

import io
import zipfile
from collections.abc import Iterator, Sequence
from itertools import count
from typing import NamedTuple

from ...basics.steps import Steps
from ...fabrication.meshes import Body
from .names import number_text, xml_text
from .vertices import CHUNK

_XML = '<?xml version="1.0" encoding="UTF-8"?>\n'
_PACKAGE = "http://schemas.openxmlformats.org/package/2006"
_MICROSOFT = "http://schemas.microsoft.com/3dmanufacturing"
_CONTENT_TYPES = f"""{_XML}<Types xmlns="{_PACKAGE}/content-types">
<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>
<Default Extension="model" ContentType="application/vnd.ms-package.3dmanufacturing-3dmodel+xml"/>
</Types>
"""
_RELATIONSHIPS = f"""{_XML}<Relationships xmlns="{_PACKAGE}/relationships">
<Relationship Id="model" Target="/3D/3dmodel.model" Type="{_MICROSOFT}/2013/01/3dmodel"/>
</Relationships>
"""
_VERTEX, _TRIANGLE = '<vertex x="%.6f" y="%.6f" z="%.6f"/>\n', '<triangle v1="%d" v2="%d" v3="%d"/>\n'
_MATERIALS_ID = 1
_NO_COLOUR = "#cccccc"
_QUICKEST = 1  # zlib's level. The usual one takes three times as long, for a fifth less.


class FileObject(NamedTuple):
    """One object of the file."""

    name: str
    bodies: Sequence[Body]
    """One for each material. A single one without a name has no material."""
    shifts: Sequence[complex] = (0j,)
    """The object stands in the file once for each."""


def three_mf(title: str, models: Sequence[FileObject]) -> Steps[bytes]:
    """The file, in millimetres. Its entries are undated, so the same pieces give the same bytes."""
    size = sum(len(body.vertices) + len(body.triangles) for model in models for body in model.bodies)
    package, done = io.BytesIO(), 0
    with zipfile.ZipFile(package, "w", zipfile.ZIP_DEFLATED, compresslevel=_QUICKEST) as archive:
        for name, text in (("[Content_Types].xml", _CONTENT_TYPES), ("_rels/.rels", _RELATIONSHIPS)):
            archive.writestr(zipfile.ZipInfo(name), text, zipfile.ZIP_DEFLATED)
        with archive.open("3D/3dmodel.model", "w") as entry:
            for text in _document(title, models):
                entry.write(text.encode())
                done += text.count("\n")  # A vertex or a triangle is a line.
                yield min(done / size, 1.0)
    return package.getvalue()


def _document(title: str, models: Sequence[FileObject]) -> Iterator[str]:
    yield f'{_XML}<model unit="millimeter" xmlns="{_MICROSOFT}/core/2015/02">'
    yield f'<metadata name="Title">{xml_text(title)}</metadata>'
    yield '<metadata name="Application">Small Pieces</metadata><resources>'
    used = dict.fromkeys((body.name, body.colour) for model in models for body in model.bodies if body.name)
    materials = {material: index for index, material in enumerate(used)}
    if materials:
        yield f'<basematerials id="{_MATERIALS_ID}">'
        for name, colour in materials:
            yield f'<base name="{xml_text(name)}" displaycolor="{xml_text(colour or _NO_COLOUR)}"/>'
        yield "</basematerials>"
    numbers, items = count(_MATERIALS_ID + 1), []
    for model in models:
        parts = [next(numbers) for _ in model.bodies]
        for number, body in zip(parts, model.bodies, strict=True):
            name, index = body.name if parts[1:] else model.name, materials.get((body.name, body.colour))
            material = "" if index is None else f' pid="{_MATERIALS_ID}" pindex="{index}"'
            yield from _mesh(f'<object id="{number}" type="model" name="{xml_text(name)}"{material}>', body)
        whole = next(numbers) if parts[1:] else parts[0]
        if parts[1:]:
            yield f'<object id="{whole}" type="model" name="{xml_text(model.name)}"><components>'
            yield "".join(f'<component objectid="{part}"/>' for part in parts) + "</components></object>"
        for shift in model.shifts:
            move = f"1 0 0 0 1 0 0 0 1 {number_text(shift.real)} {number_text(shift.imag)} 0"
            items.append(f'<item objectid="{whole}" transform="{move}"/>')
    yield f"</resources><build>{''.join(items)}</build></model>\n"


def _mesh(opening: str, body: Body) -> Iterator[str]:
    yield f"{opening}<mesh>"
    for tag, line, rows in (("vertices", _VERTEX, body.vertices), ("triangles", _TRIANGLE, body.triangles)):
        yield f"<{tag}>"
        for start in range(0, len(rows), CHUNK):
            chunk = rows[start : start + CHUNK]
            yield line * len(chunk) % tuple(chunk.ravel().tolist())
        yield f"</{tag}>"
    yield "</mesh></object>"
