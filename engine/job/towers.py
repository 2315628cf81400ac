"""Which pieces change filament, and so must leave room for a prime tower."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ..bounds import Bound
from ..machines import Machine
from ..solids.zones import material_areas
from .sections import Section


@dataclass(frozen=True)
class Tower:
    """What a prime tower asks of a section's pieces."""

    bound: Bound
    """What a piece of several filaments must fit."""
    areas: tuple[BaseGeometry, ...]
    """Where each filament lies, seen from above."""
    reach: float
    """How far a piece's tabs may take it into its neighbours' colours."""

    def needed_by(self, pieces: Sequence[BaseGeometry]) -> list[int]:
        """The indices of the pieces that have more than one filament."""
        shapely.prepare(self.areas)
        met = [shapely.dwithin(area, pieces, self.reach) for area in self.areas]
        return list(np.flatnonzero(np.sum(met, axis=0) > 1).tolist())

    def bound_for(self, piece: BaseGeometry) -> Bound | None:
        """What a piece must fit, if it needs the tower."""
        return self.bound if self.needed_by([piece]) else None


def tower_for(section: Section, machine: Machine) -> Tower | None:
    """None if the machine has no tower, or the section has one filament."""
    design, joints = section.design, section.settings.joints
    if not machine.tower or section.tier or (bound := machine.with_tower().bound) is None:
        return None
    areas = [colour.shows | colour.grounds for colour in section.colours]
    if design.project and any(change.kind == "filament" for change in design.project.changes):
        areas = [design.shape, design.shape]
    elif (solid := design.solid) and len(solid.materials) > 1:
        areas += material_areas(solid)
    reach = joints.size if joints and not (joints.is_key or joints.is_hidden) else 0.0
    return Tower(bound, tuple(areas), reach) if len(areas) > 1 else None
