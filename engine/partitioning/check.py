"""The check that every result passes before anyone sees it."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import shapely
from shapely import Polygon
from shapely.geometry.base import BaseGeometry

from ..basics.errors import PartitionError
from ..basics.steps import Pauses, finish
from ..basics.tolerances import AREA, TILING
from ..bounds import Bound
from ..geometry.parts import spacing
from ..geometry.portions import for_each
from .tiling import misfit_steps

TOO_LARGE = "a piece is too large"


def check_partition(shape: BaseGeometry, pieces: Sequence[Polygon], bound: Bound | None) -> None:
    """Raise unless the pieces are valid polygons that tile the shape and fit the bound."""
    if fault := find_fault(shape, pieces, bound):
        raise failure(fault)


def check_areas(shape: BaseGeometry, pieces: Sequence[Polygon], areas: Sequence[float]) -> None:
    """Raise unless the pieces tile the shape and have the areas, in order."""
    check_partition(shape, pieces, None)
    allowed = AREA * shape.area + _rounded_area(shape)
    if len(pieces) != len(areas) or np.abs(shapely.area(pieces) - areas).max() > allowed:
        raise failure("a piece has the wrong area")


def find_fault(shape: BaseGeometry, pieces: Sequence[Polygon], bound: Bound | None) -> str | None:
    """What is wrong with the pieces, if anything."""
    return finish(fault_steps(shape, pieces, bound))


def fault_steps(shape: BaseGeometry, pieces: Sequence[Polygon], bound: Bound | None) -> Pauses[str | None]:
    """`find_fault` in short steps."""
    if not len(pieces) or (shapely.get_type_id(pieces) != shapely.GeometryType.POLYGON).any():
        return "a piece is not one polygon"
    areas = shapely.area(pieces)
    if not ((yield from for_each(shapely.is_valid, pieces)).all() and (areas > 0).all()):
        return "a piece is not a valid polygon"
    yield
    allowed = TILING * shape.area + _rounded_area(shape)
    doubled, astray = yield from misfit_steps(shape, pieces, allowed)
    if doubled > allowed:
        return "pieces overlap"
    if astray > allowed or abs(areas.sum() - shape.area) > 2 * allowed:
        return "the pieces do not make up the shape"
    for index in np.flatnonzero(~bound.plainly_holds(pieces)).tolist() if bound is not None else ():
        if bound is not None and not (yield from bound.fit_steps(pieces[index])):
            return TOO_LARGE
        yield
    return None


def failure(fault: str) -> PartitionError:
    """The error for a result that did not pass."""
    return PartitionError(
        f"No sound result was found: {fault}. Merge corners that almost coincide, move the shape nearer "
        "to the origin, or try the other method."
    )


def _rounded_area(shape: BaseGeometry) -> float:
    """What the rounding of coordinates alone can change. It matters far from the origin."""
    return float(shape.length * spacing(shape))
