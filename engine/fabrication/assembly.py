"""From a partition to numbered parts with their joints and labels."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

import shapely
from shapely import Polygon
from shapely.geometry.base import BaseGeometry

from ..basics import arguments
from ..basics.steps import Steps, at, finish, within
from ..basics.wording import Notice
from ..bounds import Bound
from ..geometry.parts import polygons
from ..result import Partition
from .alike import alike_steps
from .joints.advice import joint_notices, named
from .joints.clearance import open_seams
from .joints.jointing import JointTask, jointing_steps
from .joints.keys import key_at, pocket_at, pocket_depth
from .joints.kinds import Joints
from .joints.obstacles import Obstacles
from .joints.relief import joint_area
from .joints.sites import Site, with_joints
from .labels.placing import Label, Labels, label_steps
from .order import colouring, joining_order, neighbours_across, reading_order
from .parts import Assembly, Blueprint, Part
from .seams import Seam, seam_gap, seam_steps

# In clearances: the farthest that opening a seam moves a corner of a piece from it.
_CORNER_SHIFT = 2.1


@dataclass(frozen=True)
class Precedent:
    """What is settled about a partition before it is assembled. Pieces go by their indices."""

    numbers: Mapping[int, int]
    parts: Mapping[int, Part] = field(default_factory=dict)
    """These keep their outlines and their labels, and get no further joints."""
    sites: Sequence[Site] = ()
    """The joints of those parts."""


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
    steps = assemble_steps(
        partition, joints, labels, grow=grow, no_joints=no_joints, no_labels=no_labels, thickness=thickness
    )
    return finish(steps)


def assemble_steps(
    partition: Partition,
    joints: Joints | None = None,
    labels: Labels | None = None,
    *,
    grow: bool = False,
    no_joints: BaseGeometry | None = None,
    no_labels: BaseGeometry | None = None,
    thickness: float = 0.0,
    first_number: int = 1,
    cover: BaseGeometry | None = None,
    bound_of: Mapping[int, Bound] | None = None,
    precedent: Precedent | None = None,
) -> Steps[Assembly]:
    """`assemble` in short steps, each yielding the share of the work that is done.

    Labels go under `cover`, the area that another layer hides, where they fit. `bound_of` has
    tighter bounds for the tabs of some pieces, by index.
    """
    depth = pocket_depth(joints, arguments.not_negative("thickness", thickness))
    pieces, bound = partition.pieces, partition.bound
    given = precedent or Precedent({index: n for n, index in enumerate(reading_order(pieces), first_number)})
    yield 0.0
    seams = yield from within(seam_steps(pieces), 0, 0.1)
    opened, sites, notices, start = list(pieces), given.sites, list[Notice](), 0.1
    joints = None if joints is None or joints.is_hidden else joints
    if joints is not None and seams:
        bounds = [None if grow else (bound_of or {}).get(index, bound) for index in range(len(pieces))]
        opened, tight = yield from within(open_seams(pieces, seams, joints.clearance, bounds), 0.1, 0.2)
        obstacles = Obstacles.of(partition, no_joints)
        task = JointTask(pieces, opened, seams, bounds, joints, obstacles, depth, sites, given.parts)
        jointing = yield from within(jointing_steps(task, partition.symmetry), 0.2, start := 0.6)
        sites, notices = jointing.sites, list(joint_notices(jointing, tight, given.numbers))

    parts: list[Part] = []
    areas = _Areas(no_labels), _Areas(partition.zones), _Areas(cover)

    def labelling(part: Part, labels: Labels) -> Steps[Label | None]:
        unlabelled, zones, hidden = (area.near(part.outline) for area in areas)
        return label_steps(part.flat_outline, part.number, labels, unlabelled, zones, "", hidden)

    for part in _parts(pieces, opened, seams, sites, given, joints, labels):
        yield (done := start + (0.95 - start) * len(parts) / len(pieces))
        if labels is not None and part.label is None:
            part = replace(part, label=(yield from at(done, labelling(part, labels))))
        parts.append(part)
    if labels is not None and (bare := [part for part in parts if part.label is None]):
        smaller, helps = replace(labels, height=labels.height / 2), True
        for part in bare:
            helps = helps and bool((yield from at(0.95, labelling(part, smaller))))
        remedy = f"Use a label height of {smaller.height:g}." if helps else "Go by the assembly guide."
        text = f"There is no room for a label on {named(part.number for part in bare)}. {remedy}"
        notices.append(Notice(text, {"labels": smaller} if helps else {}))
    parts = yield from within(alike_steps(parts), 0.95, 1)
    if grow and bound is not None and joints is not None and seams:
        fill = 1.0
        for part in parts:
            fill = max(fill, bound.fill(part.flat_outline))
            yield 1.0
        bound = bound.scaled(fill)
    keys = [key_at(site.renamed(given.numbers)) for site in sites if site.profile.tab is None]
    order = joining_order({part.number: part.joined_to or part.neighbours for part in parts})
    return Assembly(
        tuple(parts), bound, tuple(notices), tuple(sorted(keys, key=lambda key: key.pieces)), order=order
    )


class _Areas:
    """A large area in parts, so that each piece deals only with those near it."""

    def __init__(self, area: BaseGeometry | None) -> None:
        self._tree = shapely.STRtree(polygons(area))

    def near(self, piece: Polygon) -> BaseGeometry | None:
        found = self._tree.geometries[self._tree.query(piece)] if len(self._tree) else ()
        return shapely.disjoint_subset_union_all(found) if len(found) else None


def _parts(
    pieces: Sequence[Polygon],
    opened: Sequence[Polygon],
    seams: list[Seam],
    sites: Sequence[Site],
    given: Precedent,
    joints: Joints | None,
    labels: Labels | None,
) -> Iterator[Part]:
    """The parts in the order of their numbers. Only those of the precedent have labels."""
    neighbours, numbers = neighbours_across(seams, len(pieces)), given.numbers
    ranks = {index: rank for rank, index in enumerate(sorted(numbers, key=numbers.__getitem__))}
    colours = colouring([sorted(ranks[other] for other in neighbours[index]) for index in ranks])
    own_seams, own_sites = defaultdict(list), defaultdict(list)
    for seam in seams:
        own_seams[seam.left].append(seam)
        own_seams[seam.right].append(seam)
    for site in sites:
        own_sites[site.giver].append(site)
        own_sites[site.receiver].append(site)
    gap = 4 * seam_gap(pieces) + (0 if joints is None else _CORNER_SHIFT * joints.clearance)
    for index, colour in zip(ranks, colours, strict=True):
        own, kept = own_sites[index], given.parts.get(index)
        if kept is None:
            outline = with_joints(opened[index], index, [site for site in own if not site.profile.depth])
            pockets = tuple(pocket_at(site) for site in own if site.profile.depth)
            area = joint_area(outline, own, own_seams[index], gap)
            blueprint = Blueprint(
                pieces[index], outline, tuple(site.renamed(numbers) for site in own), joints, labels
            )
            kept = Part(0, outline, (), 0, None, False, pockets, area, blueprint=blueprint)
        yield replace(
            kept,
            number=numbers[index],
            neighbours=tuple(sorted(numbers[other] for other in neighbours[index])),
            colour=colour,
            held=bool(own),
            joined_to=tuple(sorted({numbers[site.giver + site.receiver - index] for site in own})),
        )
