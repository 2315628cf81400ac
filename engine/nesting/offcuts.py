"""Fills what is left of earlier sheets, and finds what is left of this job's."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from itertools import compress

import numpy as np
import shapely
from shapely import Polygon, affinity
from shapely.geometry.base import BaseGeometry

from ..basics.steps import Steps, at
from ..basics.tolerances import FIT
from ..geometry.parts import polygons
from .arranging import Arrangement
from .bed import AnyBed, Bed
from .effort import NestingEffort
from .forms import Form
from .lattices import lattice
from .layout import Layout, Spot, laid

_OFFERED = 1.5  # of an offcut's area: the largest pieces up to this much are tried on it, and so the smallest
_STRIP = 0.03  # of the bed's shorter side: a narrower strip between pieces is scrap


def placed_offcuts(stock: Sequence[BaseGeometry], bed: Bed) -> list[Polygon]:
    """Each polygon of the stock at the front left of the bed, turned a quarter if more is then in reach."""
    whole, placed = bed.machine.outline or bed.outline, []
    for offcut in polygons(list(stock)):
        turns = [offcut, affinity.rotate(offcut, 90)][: 1 + bed.turns]
        ways = [affinity.translate(one, *np.subtract(whole.bounds[:2], one.bounds[:2])) for one in turns]
        placed.append(min(ways, key=lambda one: round((one - whole).area / one.area, 2)))
    return placed


def fill_offcut(
    forms: dict[int, Form], sheet: Bed, spacing: float, effort: NestingEffort, seed: int
) -> Steps[dict[int, Spot]]:
    """The spots of the forms that go on one offcut, by piece. Empty if none fits."""
    fits = {form: sheet.bound.fits(form.outline) and form.area <= sheet.area for form in set(forms.values())}
    pieces = sorted((piece for piece in forms if fits[forms[piece]]), key=lambda piece: -forms[piece].bulk)
    if not pieces:
        return {}
    areas = np.array([forms[piece].area for piece in pieces])
    from_ends = np.minimum(areas.cumsum() - areas, areas.sum() - areas.cumsum())
    pieces = list(compress(pieces, from_ends < _OFFERED * sheet.area))
    arrangement = Arrangement([forms[piece] for piece in pieces], sheet, spacing, effort, seed)
    yield from arrangement.steps(1)
    mixed = {pieces[one]: spot for bed in arrangement.beds[:1] for one, spot in bed.items()}
    counts = Counter(form for form in forms.values() if fits[form])
    form = max(counts, key=lambda form: form.area * counts[form])
    if form.area * counts[form] <= (filled := sum(forms[piece].area for piece in mixed)):
        return mixed
    spots = yield from at(1, lattice(form, sheet, spacing, turning=False, most=counts[form]))
    copies = (piece for piece in forms if forms[piece] is form)
    return dict(zip(copies, spots, strict=False)) if form.area * len(spots) > filled * (1 + FIT) else mixed


def leftover(pieces: Sequence[BaseGeometry], layout: Layout, machine: AnyBed, bed: int) -> Polygon | None:
    """The largest part of one sheet of a layout that stays the spacing away from its pieces.

    It is in the machine's coordinates, and can be the `stock` of a later job. None if only scrap is left.
    """
    whole = Bed(machine).machine.outline
    sheet, own = layout.stock_on(bed) or whole, layout.on(bed)
    assert sheet is not None and whole is not None, "a bed has an outline"
    strip = _STRIP * float(np.ptp(np.reshape(whole.bounds, (2, 2)), axis=0).min())
    shapes = laid([pieces[index] for index in own], [layout.spots[index] for index in own])
    # Wearing the sheet down and growing it back drops the strips and needles between the pieces.
    near = shapely.buffer(shapely.simplify(shapes, strip / 20), layout.spacing + strip * 0.56)
    core = max(
        polygons(sheet.buffer(-strip / 2, join_style="mitre") - shapely.union_all(near)),
        key=shapely.area,
        default=None,
    )
    if core is None:
        return None
    taken = shapely.union_all(shapely.buffer(shapes, layout.spacing, join_style="mitre", mitre_limit=1.5))
    grown = core.simplify(strip / 100).buffer(strip / 2, join_style="mitre", mitre_limit=1.5)
    return max(polygons((grown & sheet) - taken), key=shapely.area, default=None)
