"""What is exported: pieces in their place in the shape, with the machine that makes them."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
from shapely import MultiPolygon, Polygon
from shapely.geometry.base import BaseGeometry

from ...artwork import Mark
from ...basics.errors import PartitionError
from ...bounds import Bound
from ...fabrication import Assembly, Label, Mesh
from ...geometry.parts import Floats
from ...machines import Machine
from ...meshes.mesh import Body, Material
from ...meshes.projects import LayerChange, Project
from ...nesting import Layout


@dataclass(frozen=True)
class ExportPiece:
    """A piece in its place in the assembled shape, with its underside at z = 0."""

    name: str
    number: int
    """From 1. A key has 0."""
    outline: Polygon | MultiPolygon
    neighbours: tuple[int, ...] = ()
    mesh: Mesh | None = None
    """None for a piece without thickness. The label, marks and pockets are already cut into it."""
    label: Label | None = None
    marks: tuple[Mark, ...] = ()
    joint_area: BaseGeometry | None = None
    """Where inside corners get relief for a router bit."""
    pockets: BaseGeometry | None = None
    """The keys' sockets in the underside. In SVG and DXF they go right through."""
    quantity: int = 1
    """How many of a key or a dowel are needed for one copy of the design."""
    joined_to: tuple[int, ...] = ()
    """The numbers of the pieces that a joint holds it to."""
    alike: int = 0
    """The number of the first piece that is the same as this one, or 0."""
    material: str = ""
    """Its layer's name, where materials are made apart."""
    placement: Floats | None = field(default=None, compare=False)
    """The 4 x 4 matrix from its outline's and mesh's frame to the design's. None if it lies in place."""

    @property
    def thickness(self) -> float:
        return 0.0 if self.mesh is None else self.mesh.height

    @cached_property
    def bodies(self) -> tuple[Body, ...]:
        """Its mesh by material: one body without a name if it has no material, and none if it is flat."""
        if (mesh := self.mesh) is None:
            return ()
        if mesh.bodies:
            return tuple(replace(one, name=one.name or f"Part {n}") for n, one in enumerate(mesh.bodies, 1))
        main = Material(self.material)
        if mesh.materials and mesh.material_indices is not None:
            main = mesh.materials[np.bincount(mesh.material_indices).argmax()]
        return (Body.of(main, mesh.vertices, mesh.triangles),)


@dataclass(frozen=True)
class PieceSet:
    """The pieces of one shape, and the bound that they were cut for."""

    title: str
    pieces: tuple[ExportPiece, ...]
    bound: Bound | None
    machine: Machine | None = None
    """Takes the place of the bound. Without one, the bound is taken for the whole bed."""
    layout: Layout | None = None
    """Where each of `to_nest` lies. With it a file holds a bed, and without it a piece."""
    keys: tuple[ExportPiece, ...] = ()
    """The loose parts to make, keys and then dowels: one of each size, with its quantity."""
    key_places: tuple[Polygon, ...] = ()
    """The outline of every key in the assembled shape, for the guide."""
    bought: tuple[tuple[str, int], ...] = ()
    """The name and quantity of each kind of pin or magnet, for one copy."""
    order: tuple[int, ...] = ()
    """The pieces' numbers in an order of assembly. If it is empty, they go by number."""
    copies: int = 1
    project: Project | None = None
    """What a slicer saved with the design. 3MF files keep its colour changes and pauses."""

    face_down: bool = False
    """Whether the design's front lies on the bed."""
    stages: tuple[tuple[tuple[int, ...], tuple[int, ...]], ...] = ()
    """Where pieces cannot be added one by one: pairs of finished groups, to be pushed together in turn."""
    key_materials: tuple[str, ...] = ()
    """That of each of `key_places`, where materials are made apart."""
    placement: Floats | None = field(default=None, compare=False)
    """The 4 x 4 matrix from the design to its place in the input, where it stands upright."""

    @cached_property
    def materials(self) -> tuple[Material, ...]:
        """Those of the pieces' bodies, in the order of the design's own list as far as it is known."""
        meshes = [piece.mesh for piece in self.pieces if piece.mesh]
        used = dict.fromkeys(body.material for piece in self.pieces for body in piece.bodies if body.name)
        known = (material for mesh in meshes for material in mesh.materials if material in used)
        return tuple(dict.fromkeys([*known, *used]))

    @property
    def changes(self) -> tuple[LayerChange, ...]:
        """The project's changes at a height. Slicers switch filaments only in a print of one material."""
        changes = self.project.changes if self.project else ()
        return tuple(one for one in changes if one.kind != "filament" or len(self.materials) < 2)

    def changes_filament(self, piece: ExportPiece) -> bool:
        """Whether the piece alone needs a prime tower."""
        reach = piece.thickness + (self.project.layer_height if self.project else 0.0)
        switches = (change.top for change in self.changes if change.kind == "filament")
        return len(piece.bodies) > 1 or min(switches, default=reach) < reach

    @property
    def to_nest(self) -> tuple[ExportPiece, ...]:
        """The pieces, then each key and dowel as often as it is needed, and all that for each copy."""
        return (self.pieces + tuple(key for key in self.keys for _ in range(key.quantity))) * self.copies

    def only(self, numbers: Collection[int]) -> PieceSet:
        """The pieces of these numbers, each to be made once and on its own. 0 stands for the keys."""
        pieces = tuple(piece for piece in self.pieces if piece.number in numbers)
        return replace(self, pieces=pieces, keys=self.keys if 0 in numbers else (), layout=None, copies=1)


def titled(title: str, material: str) -> str:
    """What the names of a material's pieces and files start with."""
    return f"{title} {material}" if material else title


def piece_set(
    assembly: Assembly,
    title: str = "Piece",
    *,
    thickness: float = 0.0,
    meshes: Sequence[Mesh | None] | None = None,
    marks: Sequence[Sequence[Mark]] | None = None,
    machine: Machine | None = None,
    layout: Layout | None = None,
    copies: int = 1,
    project: Project | None = None,
) -> PieceSet:
    """An assembly's parts and keys, named and ready for `export`.

    `meshes` and `marks` have an entry for each part. Without meshes, the parts are plates of the
    given `thickness`, which is also that of the keys. The marks are not engraved here.
    """
    parts = assembly.parts
    if any(given is not None and len(given) != len(parts) for given in (meshes, marks)):
        raise PartitionError(f"There are {len(parts)} parts. Give one mesh and one list of marks for each.")
    if meshes is None:
        meshes = [part.mesh(thickness) if thickness else None for part in parts]
    digits = max(2, len(str(max((part.number for part in parts), default=0))))
    pieces = tuple(
        ExportPiece(
            f"{titled(title, part.material)} {part.name or str(part.number).zfill(digits)}",
            part.number,
            part.outline,
            part.neighbours,
            mesh if mesh is not None and mesh.height else None,
            part.label,
            tuple(own_marks),
            part.joint_area,
            part.pocket_area if part.pockets else None,
            joined_to=part.joined_to,
            alike=part.alike,
            material=part.material,
            placement=part.placement,
        )
        for part, mesh, own_marks in zip(parts, meshes, marks or [()] * len(parts), strict=True)
    )
    sizes = Counter(key.material for key, _ in assembly.key_sets)
    keys = tuple(
        ExportPiece(
            f"{titled(title, key.material)} key" + f" {key.size:.3g} mm" * (sizes[key.material] > 1),
            0,
            key.outline,
            mesh=key.mesh(thickness) if thickness else None,
            joint_area=key.joint_area,
            quantity=quantity,
            material=key.material,
        )
        for key, quantity in assembly.key_sets
    )
    keys += tuple(
        ExportPiece(f"{title} {loose.name}", 0, loose.outline, mesh=loose.mesh, quantity=loose.quantity)
        for loose in assembly.loose
        if loose.outline is not None
    )
    bought = tuple((loose.name, loose.quantity) for loose in assembly.loose if loose.outline is None)
    places = tuple(key.outline for key in assembly.keys)
    return PieceSet(
        *(title, pieces, assembly.bound, machine, layout, keys, places, bought),
        order=assembly.order,
        copies=copies,
        project=project,
        key_materials=tuple(key.material for key in assembly.keys),
        stages=assembly.stages,
    )
