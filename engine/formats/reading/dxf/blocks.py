"""Where the copies of a block go, and what making them would cost."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import product
from math import radians
from typing import Any

import numpy as np

from ....basics.errors import PartitionError
from ....basics.limits import MAX_ELEMENTS, MAX_NESTING
from ....geometry.parts import Floats, turned
from .document import TOO_MANY

_TOO_DEEP = f"Its blocks nest deeper than the limit of {MAX_NESTING} levels. Explode them."


def array_shifts(insert: Any) -> Iterator[Floats]:
    """The 4 x 4 matrix from the first copy to each. An array's steps turn with the block, unscaled."""
    given = insert.dxf
    for column, row in product(*map(range, _grid(insert))):
        step = turned(
            np.array([column * given.column_spacing, row * given.row_spacing]), radians(given.rotation)
        )
        shift = np.eye(4)
        shift[:3, 3] = insert.ocs().to_wcs((*step, 0.0)).xyz
        yield shift


def refuse_too_many_copies(entities: Iterable[Any], document: Any) -> None:
    """Raise if the entities are past a limit once every copy of every block is counted."""
    _expanded_size(entities, document, (), {})


def _expanded_size(
    entities: Iterable[Any], document: Any, above: tuple[str, ...], known: dict[str, tuple[int, int]]
) -> tuple[int, int]:
    """The count of entities, and of levels."""
    count = levels = 0
    for entity in entities:
        count += 1
        if (
            entity.dxftype() == "INSERT"
            and (block := document.blocks.get(entity.dxf.name or "?")) is not None
        ):
            if block.name in above:
                raise PartitionError(
                    f'Its block "{block.name}" contains itself. Explode or delete that block.'
                )
            if len(above) >= MAX_NESTING:
                raise PartitionError(_TOO_DEEP)
            if block.name not in known:
                known[block.name] = _expanded_size(block, document, (*above, block.name), known)
            (columns, rows), (inner_count, inner_levels) = _grid(entity), known[block.name]
            count += columns * rows * (max(inner_count, 1) + len(entity.attribs))
            levels = max(levels, inner_levels + 1)
        if count > MAX_ELEMENTS:
            raise PartitionError(TOO_MANY)
        if levels > MAX_NESTING:
            raise PartitionError(_TOO_DEEP)
    return count, levels


def _grid(insert: Any) -> tuple[int, int]:
    """Columns and rows. Copies with no step between them are one."""
    given = insert.dxf
    columns, rows = max(given.column_count, 1), max(given.row_count, 1)
    return columns if given.column_spacing else 1, rows if given.row_spacing else 1
