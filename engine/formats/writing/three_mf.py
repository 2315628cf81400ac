"""All the pieces of a shape as one 3MF file.

trimesh writes 3MF only with lxml and networkx, which would have to be bundled for every platform.
"""

from __future__ import annotations

import io
import math
import zipfile
from collections.abc import Iterator, Sequence

import numpy as np

from .names import number_text, xml_text
from .pieces import LaidPiece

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

# From one piece to the next, as a multiple of the largest.
_PITCH = 1.2


def three_mf(title: str, pieces: Sequence[LaidPiece]) -> bytes:
    """A named object for each piece. The first lies on the bed, and the others in rows beside it."""
    parts = {
        "[Content_Types].xml": _CONTENT_TYPES,
        "_rels/.rels": _RELATIONSHIPS,
        "3D/3dmodel.model": "\n".join(_model(title, pieces)),
    }
    package = io.BytesIO()
    with zipfile.ZipFile(package, "w") as archive:
        for name, text in parts.items():
            archive.writestr(zipfile.ZipInfo(name), text, zipfile.ZIP_DEFLATED)  # undated, so repeatable
    return package.getvalue()


def _model(title: str, pieces: Sequence[LaidPiece]) -> Iterator[str]:
    yield f'{_XML}<model unit="millimeter" xmlns="{_MICROSOFT}/core/2015/02">'
    yield f'<metadata name="Title">{xml_text(title)}</metadata>'
    yield '<metadata name="Application">Small Pieces</metadata>'
    yield "<resources>"
    for index, piece in enumerate(pieces):
        yield f'<object id="{index + 1}" type="model" name="{xml_text(piece.name)}"><mesh><vertices>'
        for vertex in piece.vertices.tolist():
            yield '<vertex x="{}" y="{}" z="{}"/>'.format(*map(number_text, vertex))
        yield "</vertices><triangles>"
        for triangle in piece.triangles.tolist():
            yield '<triangle v1="{}" v2="{}" v3="{}"/>'.format(*triangle)
        yield "</triangles></mesh></object>"
    yield "</resources><build>"
    cell = _PITCH * np.max([piece.outline.bounds[2:] for piece in pieces], axis=0)
    for index in range(len(pieces)):
        row, column = divmod(index, math.ceil(math.sqrt(len(pieces))))
        x, y = map(number_text, cell * (column, row))
        yield f'<item objectid="{index + 1}" transform="1 0 0 0 1 0 0 0 1 {x} {y} 0"/>'
    yield "</build></model>\n"
