"""From a partition to numbered parts with their joints and labels."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from shapely import Polygon

from ..basics.steps import Steps, finish
from ..basics.wording import listed
from ..bounds import Bound
from ..partitioning.results import Partition
from .joints.jointing import Jointed, joint_steps
from .joints.profiles import Joints
from .labels.placing import Label, Labels, place_label
from .meshes import Mesh, flat_mesh, solid
from .order import colouring, neighbours_across, reading_order
from .seams import Seam, find_seams


@dataclass(frozen=True)
class Part:
    """A piece as it is made, in its place in the shape."""

    number: int
    """From 1, in reading order."""
    outline: Polygon
    neighbours: tuple[int, ...]
    """The numbers of the parts across its seams."""
    colour: int
    """From 0 to 5, unlike its neighbours'."""
    label: Label | None
    held: bool
    """Whether it has a joint."""

    def mesh(self, thickness: float) -> Mesh:
        """A solid with the label engraved, or a flat sheet for a thickness of 0."""
        return solid(self.outline, thickness, self.label) if thickness else flat_mesh(self.outline)


@dataclass(frozen=True)
class Assembly:
    """The parts that make up a shape."""

    parts: tuple[Part, ...]
    bound: Bound | None
    """What every part fits, with its tabs on."""
    warnings: tuple[str, ...]
    """About joints and labels. The partition's own warnings are not repeated."""


def assemble(
    partition: Partition, joints: Joints | None = None, labels: Labels | None = None, *, grow: bool = False
) -> Assembly:
    """Number the pieces and give them joints and labels. It never searches for other pieces.

    Tabs stay within the partition's bound. With `grow`, which suits a partition into a given
    count, they go wherever there is material, and the bound is scaled up to hold them.

    >>> from shapely import box
    >>> halves = Partition((box(50, 0, 100, 40), box(0, 0, 50, 40)), lower_bound=2, bound=None)
    >>> [(part.number, part.held) for part in assemble(halves, Joints("dovetail", 8, 0.2)).parts]
    [(1, True), (2, True)]
    """
    return finish(assemble_steps(partition, joints, labels, grow=grow))


def assemble_steps(
    partition: Partition, joints: Joints | None = None, labels: Labels | None = None, *, grow: bool = False
) -> Steps[Assembly]:
    """`assemble` in short steps, each yielding the share of the work that is done."""
    pieces, bound = partition.pieces, partition.bound
    order, seams = reading_order(pieces), find_seams(pieces)
    numbers = {index: place + 1 for place, index in enumerate(order)}
    neighbours = neighbours_across(seams, len(pieces))
    held: set[int] = set()
    warnings: list[str] = []
    if joints is not None:
        jointed = yield from joint_steps(pieces, seams, None if grow else bound, joints)
        pieces, held = jointed.pieces, jointed.held
        warnings += _joint_warnings(jointed, seams, numbers)
        if grow and bound is not None:
            bound = bound.scaled(max(1.0, *map(bound.fill, pieces)))

    parts, colours = [], colouring(neighbours)
    for index, number in numbers.items():
        label = None if labels is None else place_label(pieces[index], number, labels)
        beside = tuple(sorted(numbers[other] for other in neighbours[index]))
        parts.append(Part(number, pieces[index], beside, colours[index], label, index in held))
        yield 1.0 if joints is not None else len(parts) / len(pieces)
    if labels is not None and (bare := [part.number for part in parts if part.label is None]):
        warnings.append(f"There is no room for a label on {_named(bare)}. Use a smaller label height.")
    return Assembly(tuple(parts), bound, tuple(warnings))


def _joint_warnings(jointed: Jointed, seams: Sequence[Seam], numbers: dict[int, int]) -> Iterator[str]:
    remedy = (
        "The tabs would not fit the size limit: partition again with joints on, or use glue."
        if jointed.cramped_groups
        else "The seams there are too short or narrow: use a smaller joint size, or glue."
    )
    held = jointed.held
    # An island that is one piece has no seam, and so nothing to be held to.
    if loose := {index for seam in seams for index in (seam.left, seam.right)} - held:
        yield f"No joint holds {_named(numbers[index] for index in loose)}. {remedy}"
    groups = jointed.groups()
    breaks = []
    for seam in sorted(seams, key=lambda seam: -seam.line.length):
        if {seam.left, seam.right} <= held and groups.are_apart(seam):
            groups.join(seam.left, seam.right)
            breaks.append(sorted((numbers[seam.left], numbers[seam.right])))
    if breaks:
        pairs = listed([f"{one} and {other}" for one, other in sorted(breaks)])
        yield f"The assembly comes apart between pieces {pairs}. {remedy}"
    if jointed.tight:
        yield (
            f"The gap beside {_named(numbers[index] for index in jointed.tight)} is under the clearance, "
            "since a full gap would cut a piece through or take it past the size limit. "
            "Use a smaller clearance, or sand the seam."
        )


def _named(numbers: Iterable[int]) -> str:
    names = [str(number) for number in sorted(numbers)]
    return f"piece{'s' * (len(names) > 1)} {listed(names)}"
