"""What is made: the numbered parts of a shape, and its keys."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from shapely import GeometryCollection, MultiPolygon, Polygon

from ..basics.steps import Steps, finish
from ..basics.wording import Notice
from ..bounds import Bound
from ..geometry.parts import Floats
from ..quality import Fault
from .joints.keys import Key, Pocket
from .joints.kinds import Joints
from .joints.relief import NO_JOINT_AREA
from .joints.sites import Site
from .labels.placing import Label, Labels
from .meshes import Mesh, flat_mesh_steps, solid_steps


class Hole(NamedTuple):
    """The hole for a hidden joint, in a cut face."""

    peg: tuple[str, float, float, float]
    """The kind, width, reach and play of what goes into it."""
    centre: Sequence[float]
    normal: Sequence[float]
    """Out of the face."""


@dataclass(frozen=True)
class Blueprint:
    """How `assemble` made a part, so that a later cut can keep it."""

    piece: Polygon
    """The polygon of the partition."""
    outline: Polygon
    """With its joints, before a solid is cut along it."""
    sites: tuple[Site, ...]
    """Its joints, whose givers and receivers are parts' numbers."""
    joints: Joints | None
    labels: Labels | None
    holes: tuple[Hole, ...] | None = None
    """None while it is still open which it gets."""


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
    pockets: tuple[Pocket, ...] = ()
    """The sockets of keys, where they do not break the outline."""
    joint_area: GeometryCollection = NO_JOINT_AREA
    """For `relieve`: a rectangle for each joint, and the corners along its seams."""
    name: str = ""
    """What to call it in place of its number, as in a fit test."""
    joined_to: tuple[int, ...] = ()
    """The numbers of the parts that a joint holds it to."""
    alike: int = 0
    """The number of the first part that is the same but for its label, turn and place. 0 for that first."""
    material: str = ""
    """What it is made of, in a job with materials apart."""
    placement: Floats | None = field(default=None, compare=False)
    """The 4 x 4 matrix from the frame of its outline and mesh to the design's. None if it lies in place."""
    blueprint: Blueprint | None = field(default=None, compare=False, repr=False)

    @property
    def pocket_area(self) -> MultiPolygon:
        """All of its pockets, as seen from above."""
        return MultiPolygon([pocket.area for pocket in self.pockets])

    @property
    def flat_outline(self) -> Polygon:
        """The outline for a machine that cuts right through: pockets are sockets in it."""
        return self.outline - self.pocket_area if self.pockets else self.outline

    def mesh(self, thickness: float) -> Mesh:
        """A solid with its label and pockets, or a flat sheet for a thickness of 0."""
        return finish(self.mesh_steps(thickness))

    def mesh_steps(self, thickness: float) -> Steps[Mesh]:
        """`mesh` in short steps."""
        if not thickness:
            return (yield from flat_mesh_steps(self.flat_outline))
        if not self.pockets or any(pocket.depth >= thickness for pocket in self.pockets):
            return (yield from solid_steps(self.flat_outline, thickness, self.label))
        from ..meshes.recesses import Recess, recessed

        recesses = [Recess(pocket.area, pocket.depth, "underside") for pocket in self.pockets]
        plate = yield from solid_steps(self.outline, thickness, self.label)
        yield 1.0
        return recessed(plate, recesses)


@dataclass(frozen=True)
class LoosePart:
    """Something that hidden joints need: made like a dowel, or bought like a magnet."""

    name: str
    quantity: int
    outline: Polygon | None = None
    """Its shadow on the bed. None if it is bought."""
    mesh: Mesh | None = None


@dataclass(frozen=True)
class Assembly:
    """The parts that make up a shape."""

    parts: tuple[Part, ...]
    bound: Bound | None
    """What every part fits, with its tabs on."""
    warnings: tuple[str, ...]
    """About joints and labels. The partition's own warnings are not repeated."""
    keys: tuple[Key, ...] = ()
    loose: tuple[LoosePart, ...] = ()
    order: tuple[int, ...] = ()
    """The parts' numbers in an order in which they can be put together. Empty for the order of numbers."""
    stages: tuple[tuple[tuple[int, ...], tuple[int, ...]], ...] = ()
    """Where parts cannot be added one by one: pairs of finished groups, to be pushed together in turn."""

    @property
    def faults(self) -> tuple[Fault, ...]:
        """What its warnings say of the joints, as data."""
        told = [warning.fault for warning in self.warnings if isinstance(warning, Notice)]
        return tuple(fault for fault in told if isinstance(fault, Fault))

    @property
    def key_sets(self) -> tuple[tuple[Key, int], ...]:
        """One loose key of each material and size, the largest first, and how many of it are needed."""
        kinds = [(key.material, -key.size, key.thickness) for key in self.keys]
        samples = dict(zip(kinds[::-1], self.keys[::-1], strict=True))
        return tuple((samples[kind].loose(), count) for kind, count in sorted(Counter(kinds).items()))
