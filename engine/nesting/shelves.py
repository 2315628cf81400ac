"""A quick layout of the pieces' bounding boxes in rows. It is exact, so it finds fits that a grid misses."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import product

import numpy as np

from ..basics.steps import Steps, within
from ..geometry.parts import Floats
from .bed import Bed
from .forms import Box, Form
from .layout import Spot

_BATCH = 50  # pieces measured or placed in one step


def shelve(forms: Sequence[Form], bed: Bed, spacing: float) -> Steps[list[Spot]]:
    """A spot for each piece's form. One that does not fit the bed's free box has a bed to itself.

    Pieces leave the grain only if that saves a bed.
    """
    tilted = bed.turns and any(form.square for form in forms)
    ways = list(product((False, True)[: 1 + tilted], (False, True)[: 1 + bed.turns]))
    found = []
    for done, (turning, upright) in enumerate(ways):
        steps = _shelved(forms, bed, spacing, turning, upright)
        found.append((yield from within(steps, done / len(ways), (done + 1) / len(ways))))
    return min(found, key=lambda spots: max(spot.bed for spot in spots))


def _shelved(
    forms: Sequence[Form], bed: Bed, spacing: float, turning: bool, upright: bool
) -> Steps[list[Spot]]:
    """The deepest boxes first, each on the first shelf with room. Shelves run across the bed's long axis."""
    along, across = bed.long_axis, 1 - bed.long_axis
    corner, room = bed.free_box[0], np.ptp(bed.free_box, axis=0) + bed.rounding
    boxes = {}
    for done, form in enumerate(dict.fromkeys(forms)):
        boxes[form] = _box(form.boxes(turning), room, along, upright)
        if done % _BATCH == 0:
            yield 0.0
    boxed = [(piece, *box) for piece, form in enumerate(forms) if (box := boxes[form])]
    loose = [piece for piece, form in enumerate(forms) if not boxes[form]]
    spots = {piece: forms[piece].home._replace(bed=number) for number, piece in enumerate(loose, 1)}
    bed_depths, shelf_widths = np.zeros(len(boxed)), np.zeros(len(boxed))
    shelves: list[tuple[int, float]] = []  # the bed of each, and where on it the shelf starts
    for done, (piece, angle, lowest, size) in enumerate(sorted(boxed, key=lambda box: -box[3][along])):
        shelf = int((shelf_widths[: len(shelves) + 1] + size[across] <= room[across]).argmax())
        if shelf == len(shelves):
            number = int((bed_depths[: shelf + 1] + size[along] <= room[along]).argmax())
            shelves.append((number, bed_depths[number]))
            bed_depths[number] += size[along] + spacing
        shift = corner - lowest
        shift[[along, across]] += shelves[shelf][1], shelf_widths[shelf]
        shelf_widths[shelf] += size[across] + spacing
        spots[piece] = Spot(len(loose) + shelves[shelf][0] + 1, angle, (float(shift[0]), float(shift[1])))
        if done % _BATCH == 0:
            yield done / len(boxed)
    return [spots[piece] for piece in range(len(forms))]


def _box(boxes: list[Box], room: Floats, along: int, upright: bool) -> Box | None:
    """Of a form's boxes that fit the room, the shallowest, or with `upright` the deepest."""
    fitting = [box for box in boxes if (box[2] <= room).all()]
    return (max if upright else min)(fitting, key=lambda box: box[2][along], default=None)
