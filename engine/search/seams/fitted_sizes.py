"""A model of how full some pieces are, for pieces that came from no plan."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import shapely
from shapely import Polygon

from ...bounds import Bound
from ...geometry.gauge import Gauge, PlacedGauge
from ...geometry.parts import as_complex
from .path_sizes import PathSizes
from .sizes import ContainerSizes, PerimeterSizes, Sizes

_TURNS = 24  # tried for a container that turns, besides the way the bound itself lays the piece


def sizes_of(pieces: Sequence[Polygon], bound: Bound, rng: np.random.Generator) -> Sizes:
    """The model for the bound's rule. Where that has containers, one is laid round each piece."""
    containers = bound.containers
    if containers.perimeter:
        return PerimeterSizes(containers.perimeter)
    if not containers.outlines:
        return PathSizes(containers.geodesic_radius)
    gauges = [Gauge(outline) for outline in containers.outlines]
    return ContainerSizes([_container(piece, gauges, bound) for piece in pieces], containers.turn > 0, rng)


def _container(piece: Polygon, gauges: list[Gauge], bound: Bound) -> PlacedGauge:
    hull, laid, turn = piece.convex_hull, bound.place(piece), bound.containers.turn
    corners = as_complex(shapely.get_coordinates(hull))
    angles = np.append(-laid.angle, np.arange(_TURNS) * turn / _TURNS) if turn else np.zeros(1)
    rotations = np.exp(1j * angles)
    turned = corners / rotations[:, None]  # (rotations, corners)
    x, y = turned.real, turned.imag
    boxes = (x.min(axis=1) + x.max(axis=1) + 1j * (y.min(axis=1) + y.max(axis=1))) / 2
    circle = complex(*shapely.minimum_bounding_circle(hull).centroid.coords[0])
    options = []
    for gauge in gauges:
        x, y = gauge.corners.real, gauge.corners.imag
        own = complex(x.min() + x.max(), y.min() + y.max()) / 2
        for middles in (boxes - own, circle / rotations, complex(*laid.centre) / rotations):
            fills = gauge(turned - middles[:, None]).max(axis=1)
            best = int(fills.argmin())
            options.append(
                (fills[best], PlacedGauge(gauge, middles[best] * rotations[best], rotations[best]))
            )
    return min(options, key=lambda option: option[0])[1]
