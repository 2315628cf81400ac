"""Finds the network of seams between labelled atoms, or between exact pieces."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import shapely
from shapely import Polygon

from ...geometry.parts import Indices, as_complex, as_pairs, edges, number_points, twin_edges
from ..model.atoms import Atoms
from ..model.contour import Contour
from .network import Chain, Network


def between_atoms(atoms: Atoms, label: Indices) -> Network:
    """Seams that follow the borders between atoms of different labels."""
    sides = label[atoms.borders]
    cut = sides[:, 0] != sides[:, 1]
    ends = atoms.border_ends[cut]
    ends = np.where((sides[cut, 0] < sides[cut, 1])[:, None], ends, ends[:, ::-1])
    used, nodes = np.unique(ends, return_inverse=True)
    on_outline = used[used < len(atoms.ring)]
    return Network(
        atoms.contour,
        int(label.max()) + 1,
        atoms.points[used],
        atoms.ring[on_outline],
        atoms.along[on_outline],
        _chains(nodes.reshape(-1, 2), np.sort(sides[cut])),
    )


def between_pieces(contour: Contour, pieces: Sequence[Polygon]) -> Network:
    """Seams along the edges that pieces share. Seams that meet on the outline get an end each."""
    starts, ends, owner = edges(shapely.orient_polygons(pieces))
    first, second = twin_edges(starts, ends)
    distinct, numbers = number_points(np.concatenate([starts, ends]))
    numbers = numbers.reshape(2, -1).T
    on_outline = np.zeros(len(distinct), dtype=bool)
    on_outline[np.delete(numbers, np.append(first, second), axis=0)] = True
    corners = numbers[first].ravel()
    is_end = on_outline[corners]
    inner, inner_nodes = np.unique(corners[~is_end], return_inverse=True)
    nodes = np.cumsum(is_end) - 1
    nodes[~is_end] = is_end.sum() + inner_nodes
    points = distinct[np.append(corners[is_end], inner)]
    rings = np.array([shapely.linestrings(as_pairs(ring)) for ring in contour.rings])
    places = shapely.points(points[: is_end.sum()])
    ring = shapely.STRtree(rings).nearest(places)
    chains = _chains(nodes.reshape(-1, 2), np.column_stack([owner[first], owner[second]]))
    along = shapely.line_locate_point(rings[ring], places)
    exact = np.intersect1d(as_complex(points), as_complex(shapely.get_coordinates(contour.shape)))
    return Network(contour, len(pieces), as_complex(points), ring, along, chains, exact)


def _chains(segments: Indices, sides: Indices) -> list[Chain]:
    """Chains of segments (n, 2). Each has the lower of its sides on its left, so a chain runs one way."""
    plain = (np.bincount(segments.ravel()) == 2).tolist()
    following = dict(segments.tolist())
    chains = []
    for nodes, (left, right) in zip(segments.tolist(), sides.tolist(), strict=True):
        if not plain[nodes[0]]:
            while plain[nodes[-1]] and nodes[-1] in following:
                nodes.append(following[nodes[-1]])
            chains.append(Chain(nodes, left, right))
    return chains
