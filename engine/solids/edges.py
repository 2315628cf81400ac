"""Which triangles meet along each edge, and the rim where a surface is open."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..geometry.parts import Flags, Indices
from ..meshes.triangles import TriMesh


@dataclass(frozen=True, eq=False)
class Edges:
    """The sides of all triangles, sorted so that those along one edge follow each other."""

    ends: Indices
    """For each edge its two vertices, the lower number first."""
    uses: Indices
    """For each edge, how many triangles lie along it."""
    sides: Indices
    """Side s runs from corner s % 3 of triangle s // 3 to the next corner."""
    signs: Indices
    """For each of `sides`, 1 if it runs as its edge does, else -1."""

    @classmethod
    def of(cls, mesh: TriMesh) -> Edges:
        start, end = mesh.triangles.ravel(), mesh.triangles[:, [1, 2, 0]].ravel()
        keys = np.minimum(start, end) * len(mesh.vertices) + np.maximum(start, end)
        sides = np.argsort(keys, kind="stable")
        keys = keys[sides]
        firsts = np.flatnonzero(np.diff(keys, prepend=-1))
        signs = (2 * (start < end).view(np.int8) - 1)[sides]
        ends = np.column_stack(np.divmod(keys[firsts], len(mesh.vertices)))
        return cls(ends, np.diff(firsts, append=len(keys)), sides, signs)

    @cached_property
    def firsts(self) -> Indices:
        """For each edge, where its sides begin in `sides`."""
        return np.asarray(np.cumsum(self.uses) - self.uses)

    @cached_property
    def net(self) -> Indices:
        """For each edge, how many more sides run along it than against it. Zero all over a closed mesh."""
        return np.asarray(np.add.reduceat(self.signs, self.firsts, dtype=int))

    def twins(self) -> tuple[Indices, Flags]:
        """The two triangles of each edge that has just two, and whether they agree on the outside."""
        first = self.firsts[self.uses == 2]
        pairs = np.column_stack([self.sides[first], self.sides[first + 1]]) // 3
        return pairs, self.signs[first] != self.signs[first + 1]

    def rim(self) -> Indices:
        """Start and end of the sides that no other side runs back along."""
        open_ = self.net != 0
        ends, net = self.ends[open_], self.net[open_]
        return np.repeat(np.where(net[:, None] > 0, ends, ends[:, ::-1]), np.abs(net), axis=0)


def loops(rim: Indices) -> list[Indices]:
    """The rim as closed chains of vertices, none of which passes a vertex twice.

    >>> [loop.tolist() for loop in loops(np.array([[0, 1], [1, 2], [2, 0]]))]
    [[0, 1, 2]]
    """
    onward: dict[int, list[int]] = defaultdict(list)
    for start, end in rim.tolist():
        onward[start].append(end)
    found = []
    for start in list(onward):
        path, place = [start], {start: 0}
        while onward[path[-1]]:
            vertex = onward[path[-1]].pop()
            if vertex not in place:
                place[vertex] = len(path)
                path.append(vertex)
                continue
            found.append(np.array(path[place[vertex] :]))
            for passed in path[place[vertex] + 1 :]:
                del place[passed]
            del path[place[vertex] + 1 :]
    return found
