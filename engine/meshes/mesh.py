"""The mesh of a piece, with what it carries besides its shape."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from ..basics.steps import Steps, finish
from ..geometry.parts import Flags, Floats, Indices

if TYPE_CHECKING:
    from trimesh import Trimesh

_GREY = "#b0b0b0"  # for a material without a colour
_MIXER = np.uint64(0x9E3779B97F4A7C15)  # a large odd number, which spreads the bits of a key
_AT_ONCE = 40_000  # triangles in one step


@dataclass(frozen=True)
class Material:
    """What a face or a body is made of."""

    name: str
    colour: str | None = None
    """In sRGB, as "#rrggbb"."""
    filament: int = 0
    """Its number in the slicer project that it came from, from 1. 0 if it has none yet."""


@dataclass(frozen=True, eq=False)
class Body:
    """All of a piece that is of one material, as a closed mesh about the piece's origin."""

    name: str
    colour: str | None
    vertices: Floats
    triangles: Indices
    filament: int = 0

    @classmethod
    def of(cls, material: Material, vertices: Floats, triangles: Indices) -> Body:
        return cls(material.name, material.colour, vertices, triangles, material.filament)

    @property
    def material(self) -> Material:
        return Material(self.name, self.colour, self.filament)


@dataclass(frozen=True, eq=False)
class Mesh:
    """Triangles, counter-clockwise from outside, whose vertices are relative to `origin`.

    A piece's vertices start at z = 0. If it hangs above the bed in the assembly, `origin` holds that height.
    """

    origin: Floats
    vertices: Floats
    triangles: Indices
    materials: tuple[Material, ...] = ()
    material_indices: Indices | None = None
    """For each triangle, its place in `materials`."""
    uvs: Mapping[str, Floats] = field(default_factory=dict)
    """For each UV map by name, an array of shape (triangles, 3, 2)."""
    smooth: Flags | None = None
    """For each triangle, whether it is shaded smooth."""
    normals: Floats | None = None
    """With `smooth`, the shading normals, of shape (triangles, 3, 3)."""
    bodies: tuple[Body, ...] = ()
    """The same volume divided by material. Empty unless there are several."""

    @property
    def is_closed(self) -> bool:
        """Whether it encloses a volume: along every edge, as many triangles run one way as the other."""
        return finish(closed_steps(self.vertices, self.triangles))

    @property
    def height(self) -> float:
        """From its lowest vertex to its highest."""
        heights = self.vertices[:, 2]
        return float(heights.max() - heights.min())

    def made_of(self, material: Material) -> Mesh:
        """The mesh with one material on all its faces."""
        return replace(self, materials=(material,), material_indices=np.zeros(len(self.triangles), dtype=int))

    def transformed(self, matrix: Floats) -> Mesh:
        """The mesh, without `bodies`, moved by a 4 x 4 matrix. It faces outwards even if that mirrors it."""
        x, y, z = matrix[:3, :3].T
        order = slice(None, None, -1 if np.cross(x, y) @ z < 0 else 1)
        normals = self.normals
        if normals is not None:
            # Normals turn by the inverse transpose. This is a multiple of it that a scale of zero allows too.
            turn = np.array([np.cross(y, z), np.cross(z, x), np.cross(x, y)]) * (order.step or 1)
            turn /= np.abs(turn).max() or 1.0
            normals = (normals.reshape(-1, 3) @ turn.astype(np.float32)).reshape(-1, 3, 3)[:, order]
        with np.errstate(invalid="ignore"):  # A coordinate that is not finite is reported later, by name.
            vertices = (self.vertices + self.origin) @ matrix[:3, :3].T + matrix[:3, 3]
        uvs = {name: values[:, order] for name, values in self.uvs.items()}
        triangles = self.triangles[:, order]
        return replace(
            self,
            origin=np.zeros(3),
            vertices=vertices,
            triangles=triangles,
            uvs=uvs,
            normals=normals,
            bodies=(),
        )

    def to_trimesh(self) -> Trimesh:
        """The mesh where its origin puts it, with its materials' colours on its faces."""
        from trimesh import Trimesh

        colours = [list(bytes.fromhex((material.colour or _GREY)[1:])) for material in self.materials]
        painted = (
            None if self.material_indices is None else np.array(colours, np.uint8)[self.material_indices]
        )
        return Trimesh(self.vertices + self.origin, self.triangles, face_colors=painted, process=False)

    def scaled(self, factor: float) -> Mesh:
        """The mesh in another unit."""
        bodies = tuple(replace(body, vertices=factor * body.vertices) for body in self.bodies)
        return replace(self, origin=factor * self.origin, vertices=factor * self.vertices, bodies=bodies)


def distinct_vertices(vertices: Floats) -> tuple[Floats, Indices]:
    """The distinct rows of x, y and z, and the index among them of each given row.

    >>> len(distinct_vertices(np.array([[1.0, 2, 3], [0, 0, 0], [1, 2, 3]]))[0])
    2
    """
    rows = np.ascontiguousarray(vertices + 0.0, dtype=float)  # Adding zero makes -0.0 equal 0.0 bytewise.
    # Sorting one key is ten times as fast as sorting rows, which is needed only if two keys clash.
    keys, index = np.unique(_keys(rows), return_inverse=True)
    distinct = np.empty((len(keys), 3))
    distinct[index] = rows
    if not np.array_equal(distinct[index], rows):
        distinct, index = np.unique(rows, axis=0, return_inverse=True)
    return distinct, index.reshape(-1)


def closed_steps(vertices: NDArray[Any], triangles: Indices) -> Steps[bool]:
    """Whether as many triangles run along each edge one way as the other, once equal vertices are joined.

    Each edge adds a number made from its two ends, which the same edge the other way takes off again.
    """
    keys, total = _keys(vertices.astype(float) + 0.0), 0
    for start in range(0, len(triangles), _AT_ONCE):
        first = keys[triangles[start : start + _AT_ONCE]]
        second = first[:, [1, 2, 0]]
        total += int((_mixed(first) * second - _mixed(second) * first).sum())
        yield start / len(triangles)
    return not total % 2**64


def _keys(rows: Floats) -> NDArray[np.uint64]:
    """A number for each row, which is the same for rows of the same bytes."""
    keys = np.zeros(len(rows), dtype=np.uint64)
    for column in rows.T:
        bits = np.ascontiguousarray(column).view(np.uint64)
        keys = _mixed(keys ^ bits ^ (bits >> np.uint64(32)))
    return keys


def _mixed(keys: NDArray[Any]) -> NDArray[np.uint64]:
    spread = keys * _MIXER
    return np.asarray(spread ^ (spread >> np.uint64(32)))
