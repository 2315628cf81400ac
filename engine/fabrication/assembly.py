"""From a partition to numbered parts with their joints and labels."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import replace

import shapely
from shapely import Polygon
from shapely.geometry.base import BaseGeometry

from ..basics import arguments
from ..basics.steps import Steps, finish, within
from ..geometry.parts import polygons
from ..result import Partition
from .joints.advice import joint_warnings, named
from .joints.jointing import Jointing
from .joints.keys import Key, Pocket, pocket_depth
from .joints.kinds import Joints
from .joints.obstacles import Obstacles
from .joints.profiles import key_ring
from .joints.relief import joint_area
from .labels.placing import Labels, label_steps
from .order import colouring, neighbours_across, reading_order
from .parts import Assembly, Part
from .seams import Seam, seam_gap, seam_steps

# In clearances: the farthest that opening a seam moves a corner of a piece from it.
_CORNER_SHIFT = 2.1


def assemble(
    partition: Partition,
    joints: Joints | None = None,
    labels: Labels | None = None,
    *,
    grow: bool = False,
    no_joints: BaseGeometry | None = None,
    no_labels: BaseGeometry | None = None,
    thickness: float = 0.0,
) -> Assembly:
    """Number the pieces and give them joints and labels. It never searches for other pieces.

    Tabs stay within the partition's bound. With `grow`, which suits a partition into a given
    count, they go wherever there is material, and the bound is scaled up to hold them.

    Joints keep out of the partition's zones and the area `no_joints`. Labels keep out of `no_labels`,
    and off the zones where they can. Given the parts' `thickness`, keys sit in pockets if it is enough.

    >>> from shapely import box
    >>> halves = Partition((box(50, 0, 100, 40), box(0, 0, 50, 40)), lower_bound=2, bound=None)
    >>> [(part.number, part.held) for part in assemble(halves, Joints("dovetail", 8, 0.2)).parts]
    [(1, True), (2, True)]
    """
    return finish(
        assemble_steps(
            partition,
            joints,
            labels,
            grow=grow,
            no_joints=no_joints,
            no_labels=no_labels,
            thickness=thickness,
        )
    )


def assemble_steps(
    partition: Partition,
    joints: Joints | None = None,
    labels: Labels | None = None,
    *,
    grow: bool = False,
    no_joints: BaseGeometry | None = None,
    no_labels: BaseGeometry | None = None,
    thickness: float = 0.0,
) -> Steps[Assembly]:
    """`assemble` in short steps, each yielding the share of the work that is done."""
    depth = pocket_depth(joints, arguments.not_negative("thickness", thickness))
    pieces, bound = partition.pieces, partition.bound
    numbers = {index: place + 1 for place, index in enumerate(reading_order(pieces))}
    yield 0.0
    seams = yield from within(seam_steps(pieces), 0, 0.1)
    jointing, warnings = None, []
    if joints is not None and not joints.is_hidden and seams:
        jointing = Jointing(
            pieces, seams, None if grow else bound, joints, Obstacles.of(partition, no_joints)
        )
        yield from within(jointing.secure(), 0.1, 0.3)
        yield from within(jointing.complete(), 0.3, 0.6)
        warnings = yield from within(joint_warnings(jointing, numbers), 0.6, 0.6)

    parts: list[Part] = []
    unlabelled, zones = _Areas(no_labels), _Areas(partition.zones)
    start = 0.1 if jointing is None else 0.6
    for part in _parts(partition, seams, numbers, jointing, depth):
        label, done = None, start + (1 - start) * len(parts) / len(pieces)
        yield done
        if labels is not None:
            ground = part.flat_outline
            placing = label_steps(ground, part.number, labels, unlabelled.near(ground), zones.near(ground))
            label = yield from within(placing, done, done)
        parts.append(replace(part, label=label))
    if labels is not None and (bare := [part.number for part in parts if part.label is None]):
        warnings.append(f"There is no room for a label on {named(bare)}. Use a smaller label height.")
    if grow and bound is not None and jointing is not None:
        fill = 1.0
        for part in parts:
            fill = max(fill, bound.fill(part.flat_outline))
            yield 1.0
        bound = bound.scaled(fill)
    yield 1.0
    return Assembly(
        tuple(parts), bound, tuple(warnings), () if jointing is None else _keys(jointing, numbers, depth)
    )


class _Areas:
    """A large area in parts, so that each piece deals only with those near it."""

    def __init__(self, area: BaseGeometry | None) -> None:
        self._tree = shapely.STRtree(polygons(area))

    def near(self, piece: Polygon) -> BaseGeometry | None:
        found = self._tree.geometries[self._tree.query(piece)] if len(self._tree) else ()
        return shapely.disjoint_subset_union_all(found) if len(found) else None


def _parts(
    partition: Partition,
    seams: list[Seam],
    numbers: Mapping[int, int],
    jointing: Jointing | None,
    depth: float,
) -> Iterator[Part]:
    """The parts in order, without labels. With a `depth`, their sockets are pockets."""
    pieces = partition.pieces
    neighbours = neighbours_across(seams, len(pieces))
    colours, own_seams = colouring(neighbours), defaultdict(list)
    for seam in seams:
        own_seams[seam.left].append(seam)
        own_seams[seam.right].append(seam)
    gap = 4 * seam_gap(pieces) + (0 if jointing is None else _CORNER_SHIFT * jointing.joints.clearance)
    for index, number in numbers.items():
        outline, sites = pieces[index], []
        if jointing is not None:
            joiner = jointing.joiner
            outline, sites = joiner.pieces[index] if depth else joiner.outline(index), joiner.sites[index]
        pockets = tuple(Pocket(Polygon(site.placed(site.profile.socket)), depth) for site in sites if depth)
        beside = tuple(sorted(numbers[other] for other in neighbours[index]))
        area = joint_area(outline, sites, own_seams[index], gap)
        joined = tuple(sorted({numbers[site.giver + site.receiver - index] for site in sites}))
        yield Part(
            number, outline, beside, colours[index], None, bool(sites), pockets, area, joined_to=joined
        )


def _keys(jointing: Jointing, numbers: Mapping[int, int], depth: float) -> tuple[Key, ...]:
    joints = jointing.joints
    if not joints.is_key:
        return ()
    rings = {reach: key_ring(joints, reach) for reach in joints.reaches}
    thickness = depth and depth - joints.clearance  # so that the parts lie flat on the table
    keys = []
    for site in jointing.sites:
        reach, (one, other) = site.profile.reach, sorted((numbers[site.giver], numbers[site.receiver]))
        keys.append(
            Key(Polygon(site.placed(rings[reach])), (one, other), reach, Polygon(rings[reach]), thickness)
        )
    return tuple(sorted(keys, key=lambda key: key.pieces))
