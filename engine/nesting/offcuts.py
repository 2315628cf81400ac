"""Fills what is left of earlier sheets, and finds what is left of this job's."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import shapely
from shapely import Polygon, affinity
from shapely.geometry.base import BaseGeometry

from ..basics.steps import Steps
from ..geometry.parts import polygons
from .arranging import Arrangement
from .bed import AnyBed, Bed
from .effort import NestingEffort
from .forms import Form
from .layout import Layout, Spot, laid

_OFFERED = 1.5  # of an offcut's area: the largest pieces up to this much are tried on it
_STRIP = 0.02  # of the sheet's shorter side: a narrower strip between pieces is scrap


def placed_offcuts(stock: Sequence[BaseGeometry], bed: Bed) -> list[Polygon]:
    """Each polygon of the stock, moved to the front left corner of the machine's bed."""
    corner = np.array((bed.machine.outline or bed.outline).bounds[:2])
    return [affinity.translate(offcut, *(corner - offcut.bounds[:2])) for offcut in polygons(list(stock))]


def fill_offcut(
    forms: dict[int, Form], sheet: Bed, spacing: float, effort: NestingEffort, seed: int
) -> Steps[dict[int, Spot]]:
    """The spots of the forms that go on one offcut, by piece. Empty if none fits."""
    fits = {form: sheet.bound.fits(form.outline) and form.area <= sheet.area for form in set(forms.values())}
    pieces = sorted((piece for piece in forms if fits[forms[piece]]), key=lambda piece: -forms[piece].bulk)
    arrangement = (
        Arrangement([forms[piece] for piece in pieces], sheet, spacing, effort, seed) if pieces else None
    )
    if arrangement is None:
        return {}
    yield from arrangement.steps(1)
    return {pieces[one]: spot for bed in arrangement.beds[:1] for one, spot in bed.items()}


def leftover(pieces: Sequence[BaseGeometry], layout: Layout, machine: AnyBed, bed: int) -> Polygon | None:
    """The largest part of one sheet of a layout that stays the spacing away from its pieces.

    It is in the machine's coordinates, and can be the `stock` of a later job. None if only scrap is left.
    """
    whole = Bed(machine).machine.outline
    sheet, own = layout.stock_on(bed) or whole, layout.on(bed)
    assert sheet is not None, "a bed has an outline"
    strip = _STRIP * float(np.ptp(np.reshape(sheet.bounds, (2, 2)), axis=0).min())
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
