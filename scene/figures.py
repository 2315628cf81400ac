"""Shapely geometry in a design's plane as figures for the viewport."""

from collections.abc import Sequence

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ..engine.geometry.filling import segments_of
from ..engine.geometry.loops import points_of
from ..engine.geometry.parts import Floats
from .drawings.display_mesh import fills
from .overlay import Overlay
from .reading.meshes import moved

Colour = tuple[float, float, float, float]


def outlines(areas: Sequence[BaseGeometry], matrix: Floats, colour: Colour) -> Overlay:
    """The edges of areas. The 4 x 4 `matrix` takes their millimetres to the world."""
    return _figure(segments_of(points_of(shapely.get_rings(shapely.get_parts(areas)))), matrix, colour)


def filled(areas: Sequence[BaseGeometry], matrix: Floats, colour: Colour) -> Overlay:
    """As `outlines`, for their insides."""
    return _figure(fills(shapely.geometrycollections(areas)), matrix, colour)


def _figure(corners: Floats, matrix: Floats, colour: Colour) -> Overlay:
    return Overlay(moved(np.insert(corners, 2, 0.0, axis=-1), matrix), colour)
