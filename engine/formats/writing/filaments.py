"""Which of the printer's filaments each material takes."""

from __future__ import annotations

import math
from collections.abc import Mapping
from itertools import chain, count, product

from ...meshes.mesh import Material
from ...meshes.projects import Project
from .batches import Batch
from .names import colour_distance
from .pieces import PieceSet


def filament_numbers(group: PieceSet, project: Project | None) -> dict[Material, int]:
    """The number from 1 of each material's filament, in the order of those numbers.

    A material that came from a slicer keeps its number. The others take the project's free filaments
    of the nearest colours, and then the lowest free numbers.
    """
    used = group.materials
    numbers = {material: material.filament for material in used if material.filament}
    switched = {change.filament for change in group.changes if change.kind == "filament"}
    pairs = product(used, enumerate(project.colours if project else (), start=1))
    for material, (number, _) in sorted(pairs, key=lambda pair: _unlike(pair[0].colour, pair[1][1])):
        if material not in numbers and number not in {*numbers.values(), *switched}:
            numbers[material] = number
    taken = {*numbers.values(), *switched}
    free = (number for number in count(1) if number not in taken)
    numbers |= {material: next(free) for material in used if material not in numbers}
    return dict(sorted(numbers.items(), key=lambda item: item[1]))


def loose_material(sheet: Batch, numbers: Mapping[Material, int]) -> Material:
    """What the keys and dowels of a sheet are printed in: the first material that it, or its layer, has."""
    used = {body.material for one in sheet.pieces for body in one.piece.bodies}
    own = (material for material in numbers if material in used or material.name == sheet.material)
    return next(chain(own, numbers), Material(""))


def _unlike(one: str | None, other: str | None) -> float:
    return colour_distance(one, other) if one and other else math.inf
