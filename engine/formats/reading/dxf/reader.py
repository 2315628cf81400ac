"""The steps from a DXF file to its figures."""

from __future__ import annotations

from dataclasses import replace
from itertools import compress
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from ....basics.wording import listed
from ....geometry.filling import fill_rings
from ....geometry.parts import Floats
from ....geometry.tracing import counted_were
from ..drawings.curves import Flattener
from ..drawings.figures import Figure, Figures, lost_text_warnings
from ..drawings.options import Options
from .document import damage_reported, load
from .units import unit_of
from .walk import Drawn, DxfWalk

_REMEDIES = {
    "dimension": "",
    "hidden item": " Show it to cut it.",
    "link": " It leads to a block in another file or to none: bind what it shows.",
    "clip": " What it hides of its block is cut too: explode and trim the block.",
}
# Of the drawing's size: a drawing that is no deeper than this along an axis is flat across it.
_FLAT = 1e-3


def figures_of(path: Path, options: Options) -> Figures:
    document, unit_code = load(path)
    with damage_reported("It"):
        walk = DxfWalk(document, _entities(document), options.roles)
    warnings = _left_out(walk, options)
    chains = [chain for drawn in walk.drawn for chain in drawn.chains]
    depths = np.ptp(np.concatenate(chains), axis=(0, 1)) if chains else np.zeros(3)
    is_flat = depths <= _FLAT * depths.max()
    # A face of a solid may be exported standing up, as it stood in the model.
    axes = [0, 1] if is_flat[2] or not is_flat.any() else [0, 2] if is_flat[1] else [1, 2]
    if not is_flat.any():
        warnings.append("It does not lie in one level plane, and was read as seen from above.")
    scale, unit = unit_of(unit_code, options.units, float(depths[axes].max()))
    flat = [
        replace(drawn, chains=[chain[..., axes] * scale for chain in drawn.chains]) for drawn in walk.drawn
    ]
    flattener = Flattener([chain for drawn in flat for chain in drawn.chains])
    figures = [figure for drawn in flat if (figure := _figure(drawn, flattener))]

    def place(point: Floats) -> str:
        return f"({point[0] / scale:.3f}, {point[1] / scale:.3f}) in the file's coordinates"

    unplotted = frozenset(layer.dxf.name for layer in document.layers if not layer.dxf.plot)
    hidden = tuple(walk.hidden_layers)
    return Figures(figures, warnings, unit, place, hidden, is_cad=True, unplotted_layers=unplotted)


def _entities(document: Any) -> list[Any]:
    """The model's, or where that is empty those of the first sheet that has any."""
    layouts = [document.modelspace(), *document.layouts]
    return next((list(each) for each in layouts if any(e.dxftype() != "VIEWPORT" for e in each)), [])


def _figure(drawn: Drawn, flattener: Flattener) -> Figure | None:
    lines, pen = list(map(flattener.points, drawn.chains)), drawn.pen
    if not drawn.is_filled:
        return Figure(pen.colour, (pen.layer,), lines, is_dashed=pen.is_dashed)
    region = fill_rings(_outer_loops(lines, drawn.levels), even_odd=not drawn.is_text)
    return None if region.is_empty else Figure(pen.colour, (pen.layer,), region=region, is_text=drawn.is_text)


def _outer_loops(loops: list[Floats], levels: int | None) -> list[Floats]:
    """The loops that lie within fewer than `levels` others."""
    if levels is None:
        return loops
    insides = np.array([fill_rings([loop]) for loop in loops], dtype=object)
    inner, _ = shapely.STRtree(insides).query(insides, predicate="covered_by")
    return list(compress(loops, np.bincount(inner, minlength=len(loops)) <= levels))


def _left_out(walk: DxfWalk, options: Options) -> list[str]:
    warnings = lost_text_warnings(walk.lost_text)
    for kind, count in (+walk.left_out).items():
        if kind in _REMEDIES:
            warnings.append(f"{counted_were(count, kind)} left out.{_REMEDIES[kind]}")
        else:
            warnings.append(
                f"{counted_were(count, f'{kind} object')} left out. Explode it to lines to cut it."
            )
    if hidden := list(walk.hidden_layers):
        names = listed([f'"{name}"' for name in hidden])
        setting = options.wording.role(hidden[0], "cut")
        warnings.append(
            f"{counted_were(len(hidden), 'hidden or frozen layer')} left out: {names}. "
            f"To keep one, {setting}."
        )
    return warnings
