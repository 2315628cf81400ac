"""Nesting's entry points: check the arguments, then search."""

from __future__ import annotations

from collections.abc import Callable, Collection, Hashable, Iterable, Iterator, Mapping, Sequence
from math import isfinite
from numbers import Real
from typing import TypeAlias, TypeVar

import numpy as np
import shapely
from shapely import MultiPolygon, Polygon
from shapely.geometry.base import BaseGeometry

from ..basics import arguments
from ..basics.errors import PartitionError
from ..basics.limits import MAX_COORDINATE
from ..basics.steps import finish
from .batches import Batches
from .bed import AnyBed, Bed
from .effort import EFFORTS
from .forms import Filaments
from .layout import Layout, Nesting, Spot
from .measuring import measure_steps
from .offcuts import placed_offcuts

Stock: TypeAlias = Sequence[BaseGeometry] | Mapping[str, Sequence[BaseGeometry]]
Value = TypeVar("Value")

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
    earlier: Layout | None = None,
    grain: float | None = 0.0,
    filaments: Sequence[Collection[Hashable]] = (),
    materials: Sequence[str] = (),
    stock: Stock = (),
) -> Layout:
    """Lay the pieces on few beds, `spacing` apart. They turn where the bed allows it, and are never mirrored.

    `bed` is a `Machine`, a size rule that has a bed, or a convex polygon. `effort` is "draft", "normal" or
    "thorough". `progress` is called with each `Nesting`; once it returns something true, the best layout
    so far is returned.

    The beds of an `earlier` layout that still hold are kept, with their numbers. Pieces keep to quarter turns
    of the direction `grain`, in radians, wherever that costs no bed. `filaments` has those of each piece, and
    a bed of several keeps room for the machine's prime tower. `materials` names that of each piece, and no
    bed holds two. The offcuts in `stock` are used before new sheets; a plain list is of the first material.

    >>> from small_pieces.engine import RotatedBox
    >>> nest([shapely.box(0, 0, 100, 100)] * 5, RotatedBox(250, 210)).summary
    '2 beds, 48 % used (at least 1 is needed by area)'
    """
    best, stopping = None, False
    for step in nest_steps(
        pieces,
        bed,
        spacing,
        seed=seed,
        effort=effort,
        earlier=earlier,
        grain=grain,
        filaments=filaments,
        materials=materials,
        stock=stock,
    ):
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
    grain: float | None = 0.0,
    filaments: Sequence[Collection[Hashable]] = (),
    materials: Sequence[str] = (),
    stock: Stock = (),
) -> Iterator[Nesting]:
    """`nest` in short steps. The last one holds the result.

    `slack` is the length by which rounding may have enlarged the outlines, as float32 coordinates do.
    """
    arguments.choice("effort", effort, EFFORTS)
    spacing, seed = arguments.not_negative("spacing", spacing), arguments.whole_number("seed", seed, least=0)
    if not isinstance(grain := grain or 0.0, Real) or not isfinite(grain):
        raise PartitionError(f"The grain is {grain!r}. Give its direction in radians.")
    outlines = _checked_pieces(pieces)
    usable = Bed(bed, arguments.not_negative("slack", slack))
    names = _one_each("materials", materials, len(outlines), "")
    by_material = stock if isinstance(stock, Mapping) else dict.fromkeys(names[:1], stock)
    offcuts = {
        name: placed_offcuts(_checked_pieces(own, "offcut"), usable) for name, own in by_material.items()
    }
    batches = Batches(outlines, _filaments(filaments, len(outlines)), names, offcuts, usable, spacing)
    steps = batches.steps(EFFORTS[effort], seed, float(grain) * usable.turns, earlier)
    return (Nesting(fraction, batches.best) for fraction in steps)


def layout_of(
    pieces: Sequence[BaseGeometry],
    spots: Sequence[Spot],
    bed: AnyBed,
    spacing: float,
    *,
    slack: float = 0.0,
    filaments: Sequence[Collection[Hashable]] = (),
    stock: Sequence[Polygon | None] = (),
) -> Layout:
    """The layout of pieces at given spots, with its figures. `check_layout` tells whether it holds.

    `stock` has for each bed the offcut that it is, as in `Layout.stock`.
    """
    return finish(
        measure_steps(pieces, spots, Bed(bed, slack), spacing, _filaments(filaments, len(pieces)), stock)
    )


def _filaments(given: Sequence[Collection[Hashable]], count: int) -> list[Filaments]:
    return [frozenset(own) for own in _one_each("filaments", given, count, ())]


def _one_each(name: str, values: Sequence[Value], count: int, default: Value) -> list[Value]:
    if len(values) not in (0, count):
        raise PartitionError(
            f"There are {name} for {len(values)} pieces, not {count}. Give one entry for each."
        )
    return list(values) or [default] * count


def _checked_pieces(pieces: object, noun: str = "piece") -> list[BaseGeometry]:
    if not isinstance(pieces, Iterable) or isinstance(pieces, str):
        raise PartitionError(f"The {noun}s are not a list. Pass a list of polygons.")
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
        raise PartitionError(
            f"{noun.title()} {unusable[0] + 1} is not a polygon with a finite area. Leave it out."
        )
    return list(outlines)
