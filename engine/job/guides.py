"""Where seams, joints and labels may go on a design."""

from __future__ import annotations

from dataclasses import dataclass

import shapely
from shapely.geometry.base import BaseGeometry

from .. import artwork, solids
from ..basics.steps import Steps
from ..bounds import Bound
from ..fabrication import pocket_depth
from ..geometry.parts import polygons
from .design import Design
from .settings import Settings

# Of a detail's zone, which has a margin: with this much under the next material, the detail is its seat.
_COVERED = 0.25


@dataclass(frozen=True)
class Steering:
    """The user's own zones and seams, with what the design's details add to them."""

    avoid: tuple[BaseGeometry, ...]
    seams: tuple[BaseGeometry, ...]
    no_joints: BaseGeometry | None
    """Where a solid has too little material for a joint."""
    no_labels: BaseGeometry | None


def guide_steps(
    design: Design, bound: Bound | None, settings: Settings, cover: BaseGeometry | None = None
) -> Steps[Steering]:
    """The guides for a design. Details become zones only for the search, which alone can go round them.

    A seam may cross a detail that lies under `cover`, the next material.
    """
    solid, details = design.solid, list[BaseGeometry]()
    if (
        settings.keep_details
        and (solid or design.marks)
        and bound
        and settings.method == "fewest"
        and _may_be_cut(design, bound, settings)
    ):
        details += polygons(artwork.zones(design.marks, bound)) if design.marks else []
        details += (yield from solids.details_steps(solid, bound)) if solid else []
    if cover is not None:
        details = [zone for zone in details if (zone & cover).area < _COVERED * zone.area]
    no_joints = None
    if solid and settings.joints:
        no_joints = solids.no_joints(solid, pocket_depth(settings.joints, solid.plate_thickness))
    yield 1.0
    no_labels = None
    if settings.labels and solid:
        no_labels = solids.no_labels(solid, settings.labels)
    elif settings.labels and design.marks:
        no_labels = _marked_area(design, settings)
    return Steering((*design.avoid, *details), design.seams, no_joints, no_labels)


def _may_be_cut(design: Design, bound: Bound, settings: Settings) -> bool:
    is_asked = bool(design.seams or settings.count) or settings.goal == "beds"
    islands = shapely.get_parts(design.shape)
    return is_asked or not all(map(bound.fits, islands[~bound.plainly_holds(islands)]))


def _marked_area(design: Design, settings: Settings) -> BaseGeometry:
    """A label on a plate's underside is out of the way of all but the lines that cut through."""
    assert settings.labels is not None
    hidden = settings.labels.side == "underside" and bool(settings.thickness_of(design))
    marks = [mark for mark in design.marks if mark.cuts or not hidden]
    return artwork.covered_area(marks) if marks else shapely.MultiPolygon()
