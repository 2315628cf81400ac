"""A few small pairs of parts with which to find the clearance that suits a machine."""

from __future__ import annotations

from dataclasses import replace

from shapely import box

from ..basics.errors import PartitionError
from ..result import Partition
from .assembly import assemble
from .joints.keys import Key
from .joints.kinds import Joints
from .joints.profiles import profiles
from .labels.placing import Labels, place_label
from .parts import Assembly, Part

# With 8 mm joints, the ten parts are 3.4 cubic centimetres: ten to fifteen minutes on a quick printer.
FIT_TEST_THICKNESS_MM = 1.6

_PAIRS = 5

# From one clearance to the next, as a share of the chosen one: 0.1, 0.15, 0.2, 0.25 and 0.3.
_STEP = 0.25

# The step if no clearance is chosen, in joint sizes: 0.05 at 8 mm.
_STEP_FROM_ZERO = 1 / 160

# In joint sizes: the height of the digits, the strip that holds them, and the room between pairs.
_DIGITS, _GRIP, _SPACING = 0.5, 0.83, 0.5

# Of the joint size: what a part has to spare round its joint's walls.
_SPARE = 0.02

# Of the digits' height: the depth of their grooves, unless labels are given.
_GROOVE = 0.1


def fit_test(joints: Joints | None, labels: Labels | None = None, *, thickness: float = 0.0) -> Assembly:
    """Five pairs of parts, each with one full joint, at clearances round the chosen one.

    Each part shows its clearance on top, as deep as `labels` are. Keys are all alike, so that none
    can be mixed up: the whole difference is in their sockets. `thickness` is as for `assemble`.

    >>> [part.name for part in fit_test(Joints("dovetail", 8, 0.2)).parts[::2]]
    ['0.10 tab', '0.15 tab', '0.20 tab', '0.25 tab', '0.30 tab']
    """
    if joints is None or joints.is_hidden:
        raise PartitionError("A fit test needs a joint. Choose dovetails, puzzle joints or keys.")
    height = _DIGITS * joints.size
    digits = Labels(height, labels.depth if labels and labels.depth else _GROOVE * height, "top")
    parts: list[Part] = []
    keys: list[Key] = []
    left = 0.0
    for clearance, text in _clearances(joints):
        pair = _pair(replace(joints, clearance=clearance), left, thickness)
        before = len(parts)
        for part, name in zip(pair.parts, ("A", "B") if joints.is_key else ("tab", "socket"), strict=True):
            number, beside = before + part.number, (before + part.neighbours[0],)
            label = place_label(part.flat_outline, number, digits, text=text)
            parts.append(replace(part, number=number, neighbours=beside, label=label, name=f"{text} {name}"))
        keys += [replace(key, pieces=(before + 1, before + 2)) for key in pair.keys]
        left = parts[-1].outline.bounds[2] + _SPACING * joints.size
    keys = [replace(key, thickness=keys[-1].thickness) for key in keys]
    return Assembly(tuple(parts), None, (), tuple(keys))


def _clearances(joints: Joints) -> list[tuple[float, str]]:
    """Five clearances at which the joints hold, the chosen one among them, each with its text."""
    step = float(f"{_STEP * joints.clearance or _STEP_FROM_ZERO * joints.size:.1g}")
    values = [joints.clearance + step * place for place in range(1 - _PAIRS, _PAIRS)]
    values = [value for value in values if -step / 1e6 <= value <= joints.widest_clearance]
    values = sorted(sorted(values, key=lambda value: abs(value - joints.clearance))[:_PAIRS])
    decimals = next(n for n in range(1, 12) if all(abs(round(v, n) - v) < step / 100 for v in values))
    return [(abs(value), f"{abs(value):.{decimals}f}") for value in values]


def _pair(joints: Joints, left: float, thickness: float) -> Assembly:
    """Two parts just large enough for a joint and a label. The upper one has the tab."""
    full, spare = profiles(joints, 0.0).sturdy[0], _SPARE * joints.size
    grip = _GRIP * joints.size + joints.clearance
    right = left + 2 * (full.half_width + spare)
    pieces = box(left, 0, right, grip + joints.size * joints.is_key), box(left, -joints.size - grip, right, 0)
    return assemble(Partition(pieces, 2, None), joints, thickness=thickness)
