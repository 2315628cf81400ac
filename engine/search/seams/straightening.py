"""Turns staircases into a few straight segments.

A seam lies where two convex containers overlap, and so does any chord of it. Straightening thus
never makes a piece too large.
"""

from __future__ import annotations

import numpy as np
import shapely

from .network import Network, crossing

_TOLERANCES = (np.inf, 4, 1.5, 0.6, 0)  # in cells: a seam that crosses another takes the next one


def straighten(network: Network, cell: float) -> None:
    """Keep only those bends that steer a seam round the outline, a zone or another seam."""
    stairs = [seam.nodes for seam in network.seams]
    redone = np.arange(len(stairs))
    for tolerance in _TOLERANCES:
        paths = _simplified(network, [stairs[index] for index in redone], tolerance * cell)
        for index, nodes in zip(redone, paths, strict=True):
            network.seams[index].nodes = nodes
        a, b = network.points[network.segments()[:, :2].T]
        owner = np.repeat(np.arange(len(stairs)), [len(seam.nodes) - 1 for seam in network.seams])
        lines = network.cuts()
        one, other = shapely.STRtree(lines).query(lines)
        redone = np.unique(owner[one[crossing(a[one], b[one], a[other], b[other])]])
        if not len(redone):
            break


def _simplified(network: Network, paths: list[list[int]], tolerance: float) -> list[list[int]]:
    """Douglas and Peucker's method, which also splits a chord that leaves the shape or enters a zone."""
    kept = [{0, len(path) - 1} for path in paths]
    chords = [(index, 0, len(path) - 1) for index, path in enumerate(paths)]
    while chords := [chord for chord in chords if chord[2] - chord[1] > 1]:
        a, b = np.array([(paths[index][low], paths[index][high]) for index, low, high in chords]).T
        ends = network.is_end(a), network.is_end(b)
        blocked = (a == b) | network.is_blocked(network.points[a], network.points[b], ends)
        halves = []
        for (index, low, high), must in zip(chords, blocked, strict=True):
            if not must and tolerance == np.inf:
                continue
            points = network.points[paths[index][low : high + 1]]
            turn = np.exp(-1j * np.angle(points[-1] - points[0]))
            away = np.abs(((points[1:-1] - points[0]) * turn).imag)
            if must or away.max() > tolerance:
                middle = low + 1 + int(away.argmax())
                kept[index].add(middle)
                halves += [(index, low, middle), (index, middle, high)]
        chords = halves
    return [[path[place] for place in sorted(places)] for path, places in zip(paths, kept, strict=True)]
