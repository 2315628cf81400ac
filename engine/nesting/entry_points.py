"""Nesting's entry points: check the arguments, then search."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace

import numpy as np
import shapely
from shapely import MultiPolygon, Polygon
from shapely.geometry.base import BaseGeometry

from ..basics import arguments
from ..basics.errors import PartitionError
from ..basics.limits import MAX_COORDINATE
from ..basics.steps import Pauses, finish, mapped
from .bed import AnyBed, Bed
from .centring import fits_centred
from .check import check_steps
from .effort import EFFORTS
from .layout import Layout, Nesting, Spot, by_bed
from .search import LayoutSearch, measured

SPACING_MM = 3.0
MAX_NESTED = 100_000  # pieces and their keys; far above real use


def nest(
    pieces: Iterable[BaseGeometry],
    bed: AnyBed,
    spacing: float = SPACING_MM,
    *,
    seed: int = 0,
    effort: str = "normal",
    progress: Callable[[Nesting], object] | None = None,
) -> Layout:
    """Lay the pieces on few beds, `spacing` apart. They turn where the bed allows it, and are never mirrored.

    `bed` is a `Machine`, a size rule that has a bed, or a convex polygon. `effort` is "draft", "normal" or
    "thorough". `progress` is called with each `Nesting`; once it returns something true, the best layout
    so far is returned.

    >>> from small_pieces.engine import RotatedBox
    >>> nest([shapely.box(0, 0, 100, 100)] * 5, RotatedBox(250, 210)).summary
    '2 beds, 48 % used (at least 1 is needed by area)'
    """
    best, stopping = None, False
    for step in nest_steps(pieces, bed, spacing, seed=seed, effort=effort):
        best = step.best
        stopping = bool(progress is not None and progress(step)) or stopping
        if stopping and best is not None:
            break
    assert best is not None, "steps end with a result or an error"
    return best


def nest_steps(
    pieces: Iterable[BaseGeometry],
    bed: AnyBed,
    spacing: float = SPACING_MM,
    *,
    seed: int = 0,
    effort: str = "normal",
    slack: float = 0.0,
    earlier: Layout | None = None,
) -> Iterator[Nesting]:
    """`nest` in short steps. The last one holds the result.

    `slack` is the length by which rounding may have enlarged the outlines, as float32 coordinates do.
    An `earlier` layout with this spacing is kept, and nothing is searched, if it holds for these pieces.
    """
    arguments.choice("effort", effort, EFFORTS)
    spacing, seed = arguments.not_negative("spacing", spacing), arguments.whole_number("seed", seed, least=0)
    outlines = _checked_pieces(pieces)
    usable = Bed(bed, arguments.not_negative("slack", slack))
    search = LayoutSearch(outlines, usable, spacing)

    def steps() -> Iterator[Nesting]:
        if earlier is not None and earlier.spacing == spacing:
            checking = check_steps(outlines, earlier.spots, usable, spacing)
            if (yield from mapped(checking, lambda _: Nesting(0.0, None))) is None:
                measuring = _layout_steps(outlines, earlier.spots, usable, spacing)
                yield Nesting(1.0, (yield from mapped(measuring, lambda _: Nesting(0.0, None))))
                return
        for fraction in search.steps(EFFORTS[effort], seed) if outlines else ():
            yield Nesting(fraction, search.best)
        yield Nesting(1.0, search.best or Layout((), spacing, used=0.0, lower_bound=0))

    return steps()


def layout_of(
    pieces: Sequence[BaseGeometry], spots: Sequence[Spot], bed: AnyBed, spacing: float, *, slack: float = 0.0
) -> Layout:
    """The layout of pieces at given spots, with its figures. `check_layout` tells whether it holds."""
    return finish(_layout_steps(pieces, spots, Bed(bed, slack), spacing))


def _layout_steps(
    pieces: Sequence[BaseGeometry], spots: Sequence[Spot], bed: Bed, spacing: float
) -> Pauses[Layout]:
    off_centre = []
    for number, own in by_bed(spots).items():
        if not fits_centred([pieces[index] for index in own], [spots[index] for index in own], bed):
            off_centre.append(number)
        yield
    return replace(measured(pieces, spots, bed, spacing), off_centre=tuple(off_centre))


def _checked_pieces(pieces: object) -> list[BaseGeometry]:
    if not isinstance(pieces, Iterable) or isinstance(pieces, str):
        raise PartitionError(
            "The pieces are not a list. Pass a list of polygons, such as `partition.pieces`."
        )
    given = list(pieces)
    if len(given) > MAX_NESTED:
        raise PartitionError(
            f"There are {len(given):,} pieces to nest. Nest {MAX_NESTED:,} or fewer at once."
        )
    outlines = np.array(
        [piece if isinstance(piece, Polygon | MultiPolygon) else None for piece in given], dtype=object
    )
    points, owners = shapely.get_coordinates(outlines, return_index=True)
    outlines[owners[~(np.abs(points) < MAX_COORDINATE).all(axis=1)]] = None
    # Rounding can make an outline cross itself. What it encloses is nested all the same.
    crossed = ~shapely.is_valid(outlines)
    outlines[crossed] = shapely.make_valid(outlines[crossed], method="structure", keep_collapsed=False)
    if len(unusable := np.flatnonzero(~(shapely.area(outlines) > 0))):
        raise PartitionError(f"Piece {unusable[0] + 1} is not a polygon with a finite area. Leave it out.")
    return list(outlines)
