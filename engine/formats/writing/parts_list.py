"""The parts list, as CSV."""

from __future__ import annotations

import cmath
import csv
import io
import math
from collections.abc import Mapping, Sequence

import numpy as np

from ...basics.steps import Steps
from ...geometry.parts import Floats
from ...meshes.mesh import Body, Material
from ...meshes.triangles import TriMesh
from .batches import Batch
from .filaments import loose_material
from .laying import LaidPiece
from .names import plain
from .pieces import PieceSet

_COLUMNS = (
    *("number", "name", "width_mm", "depth_mm", "thickness_mm", "area_mm2", "neighbours"),
    *("quantity", "bed", "x_mm", "y_mm", "turn_deg", "material", "joined_to", "alike"),
)
_AMOUNTS = ("volume_cm3", "solid_weight_g")


def parts_list(
    group: PieceSet, sheets: Sequence[Batch], filaments: Mapping[Material, int], density: float
) -> Steps[bytes]:
    """A row for each piece as it lies, for each size of key on each bed, and for what must be bought.

    Solids have the volume and weight of the row's whole quantity, for several materials also of each,
    and a last row of totals.
    """
    together: dict[object, list[LaidPiece]] = {}
    laid = [one for sheet in sheets for one in sheet.pieces]
    for one in sorted(laid, key=lambda one: one.piece.number or math.inf):
        together.setdefault(one if one.piece.number else (one.piece.name, one.bed), []).append(one)
    loose = {
        one: name
        for sheet in sheets
        for name in [loose_material(sheet, filaments).name]
        for one in sheet.pieces
    }
    materials = list(dict.fromkeys(material.name for material in filaments))
    materials = materials if materials[1:] else []
    amounts = [f"{kind}{f' ({plain(name)})' * bool(name)}" for name in ("", *materials) for kind in _AMOUNTS]
    rows, total, known = list[dict[str, object]](), np.zeros(1 + len(materials)), dict[int, list[float]]()

    def weighed(volumes: Floats) -> dict[str, str]:
        values = np.outer(volumes / 1000, (1, density)).ravel()
        return {name: f"{value:.2f}" for name, value in zip(amounts, values, strict=True) if value}

    for own in together.values():
        piece, quantity = own[0].piece, sum(one.quantity for one in own)
        if id(piece) not in known:
            known[id(piece)] = [_volume(body) for body in piece.bodies]
        names = [body.name or loose[own[0]] for body in piece.bodies]
        shares = [[True] * len(names), *([name == material for name in names] for material in materials)]
        total += (volumes := quantity * np.dot(shares, known[id(piece)]))
        material = _cell(piece.material or " + ".join(names))
        rows.append({**_row(own), "quantity": quantity, "material": material, **weighed(volumes)})
        yield len(rows) / len(together)
    made = sum(one.quantity for one in laid)
    rows += ({"name": _cell(name), "quantity": count * group.copies} for name, count in group.bought)
    rows += [{"name": "Total", "quantity": made, **weighed(total)}] * bool(total[0])
    table = csv.DictWriter(text := io.StringIO(), dict.fromkeys([*_COLUMNS, *amounts]))
    table.writeheader()
    table.writerows(rows)
    # Excel takes a file for UTF-8 only by its byte-order mark.
    return text.getvalue().encode("ascii" if text.getvalue().isascii() else "utf-8-sig")


def _row(own: Sequence[LaidPiece]) -> dict[str, object]:
    """The size of the first. Several keys on a bed have no one place."""
    one, piece = own[0], own[0].piece
    left, front, right, back = one.outline.bounds
    numbers = {"width_mm": right - left, "depth_mm": back - front}
    numbers |= {"thickness_mm": piece.thickness, "area_mm2": piece.outline.area}
    if len(own) == 1:
        numbers |= {"x_mm": (left + right) / 2, "y_mm": (front + back) / 2}
        numbers |= {"turn_deg": math.degrees(cmath.phase(one.motion.turn))}
    return {
        "number": piece.number or "",
        "name": _cell(piece.name),
        **{name: f"{value:z.2f}" for name, value in numbers.items()},
        "neighbours": " ".join(map(str, piece.neighbours)),
        "bed": one.bed or "",
        "joined_to": " ".join(map(str, piece.joined_to)),
        "alike": piece.alike or "",
    }


def _volume(body: Body) -> float:
    return TriMesh(body.vertices, body.triangles, body.triangles[:, 0]).volume


def _cell(name: str) -> str:
    """A spreadsheet would run a cell that starts like a formula. An apostrophe keeps it text."""
    name = plain(name)
    return f"'{name}" if name.lstrip().startswith(("=", "+", "-", "@")) else name
