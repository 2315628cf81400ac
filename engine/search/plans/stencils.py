"""Containers at many angles, each as the cells that it holds in every row."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...basics.tolerances import WORKING_FIT
from ...bounds import Containers
from ...geometry.gauge import Gauge
from ...geometry.parts import Floats, Indices, Points

_MOST_ANGLES = 240
_PHASES = np.array([0, 0.5, 0.5j, 0.5 + 0.5j])  # in cells: finer places for containers that do not turn
_DEEPEST_RIM = 0.4  # of the way to the container's middle
EMPTY = 8000  # a row without cells runs from this to its negative; sums stay within 16 bits


@dataclass(frozen=True, eq=False)
class Stencils:
    """Stencil `kind * turns + turn` is a container of that kind, turned that many steps."""

    kinds: int
    turns: int
    gauges: list[Gauge]
    rotation: Points
    phase: Points
    """Where the container's middle lies, from the grid point that a stencil is put on."""
    reach: int
    """Table row `reach` is the row of cells just above that grid point. The first and last are empty."""
    low: Indices
    """By table row and stencil, the first cell. The stencils' cores follow the stencils."""
    high: Indices
    """Likewise, the cell after the last."""

    def __len__(self) -> int:
        return len(self.rotation)


def stencils_of(containers: Containers, cell: tuple[float, float], rim: float, extra: float) -> Stencils:
    """A stencil reaches `extra` past its container. Its core is what lies at least `rim` inside it."""
    gauges = [Gauge(outline) for outline in containers.outlines]
    # One step of the angle moves no side by more than a cell.
    turns = int(np.clip(containers.turn * max(gauge.lever for gauge in gauges) / min(cell), 1, _MOST_ANGLES))
    turns += turns % 2 * (turns > 1)
    rotation = np.exp(1j * containers.turn * np.arange(turns) / turns)
    reach = int(max(np.abs(gauge.corners).max() for gauge in gauges) / min(cell)) + 4
    heights = np.arange(-reach, reach + 2) * cell[1]
    kinds = []
    for gauge in gauges:
        corners = rotation[:, None] * gauge.corners
        # A box is a whole number of cells wide. It gains by `extra` only if it lies half a cell off the grid.
        left, below = (side / 2 * (extra >= side / 2) for side in cell)
        flush = (left - corners.real.min(axis=1)) % cell[0] + 1j * (
            (below - corners.imag.min(axis=1)) % cell[1]
        )
        for shift in _PHASES[: 1 if turns > 1 or len(gauge.corners) == 4 else None]:
            phase = flush + complex(shift.real * cell[0], shift.imag * cell[1])
            normals = rotation[:, None] * gauge.normals
            offsets = gauge.offsets * (1 + WORKING_FIT / 8) + extra + (normals.conj() * phase[:, None]).real
            depth = min(rim, _DEEPEST_RIM * gauge.offsets.min())
            rows = [_rows(normals, offsets - inset, heights, cell[0]) for inset in (0, depth)]
            kinds.append((gauge, phase, np.array(rows)))
    tables = np.concatenate([rows for _, _, rows in kinds], axis=2)  # whole or core, end, stencil, row
    low, high = (np.concatenate(tables[:, end]).T.copy() for end in (0, 1))
    return Stencils(
        kinds=len(kinds),
        turns=turns,
        gauges=[gauge for gauge, _, _ in kinds],
        rotation=np.tile(rotation, len(kinds)),
        phase=np.concatenate([phase for _, phase, _ in kinds]),
        reach=reach,
        low=low,
        high=high,
    )


def _rows(normals: Points, offsets: Floats, heights: Floats, width: float) -> Indices:
    """The first and after-last whole cell between each two heights, inside some half-planes."""
    across = np.where(np.abs(normals.real) < 1e-18, 1e-18, normals.real)[..., None] * width
    limits = (offsets[..., None] - normals.imag[..., None] * heights) / across
    left = np.ceil(np.max(limits, axis=1, where=across < 0, initial=-EMPTY))
    right = np.floor(np.min(limits, axis=1, where=across > 0, initial=EMPTY))
    low, high = np.maximum(left[:, :-1], left[:, 1:]), np.minimum(right[:, :-1], right[:, 1:])
    return np.where(low < high, [low, high], np.reshape([EMPTY, -EMPTY], (2, 1, 1))).astype(np.int16)
