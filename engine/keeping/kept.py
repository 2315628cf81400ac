"""What is remembered of a cut."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
import shapely
from shapely import GeometryCollection, LineString, MultiPolygon, Polygon, affinity
from shapely.geometry.base import BaseGeometry

from ..fabrication import Label, Part
from ..fabrication.fingerprints import Fingerprint
from ..fabrication.joints.keys import pocket_at
from ..fabrication.parts import Blueprint
from ..fabrication.seams import Seam, find_seams
from ..geometry.parts import polygons
from ..guides.given import GuideShapes, checked_guides
from .lines import snapped
from .matching import nearness, shift_onto


@dataclass(frozen=True)
class KeptPiece:
    """All that it takes to make a part again exactly."""

    number: int
    blueprint: Blueprint
    label: Label | None
    joint_area: GeometryCollection

    @property
    def part(self) -> Part:
        """The part, without what it knows of its neighbours."""
        made = self.blueprint
        pockets = tuple(pocket_at(site) for site in made.sites if site.profile.depth)
        return Part(
            self.number, made.outline, (), 0, self.label, False, pockets, self.joint_area, blueprint=made
        )

    def shifted(self, x: float, y: float) -> KeptPiece:
        """The same in a frame with another origin."""
        made, label = self.blueprint, self.label
        piece, outline, area = (
            affinity.translate(g, x, y) for g in (made.piece, made.outline, self.joint_area)
        )
        sites = tuple(replace(site, centre=np.add(site.centre, (x, y))) for site in made.sites)
        label = label and replace(label, centre=(label.centre[0] + x, label.centre[1] + y))
        holes = tuple(one._replace(centre=np.add(one.centre, (x, y, 0)).tolist()) for one in made.holes or ())
        made = replace(made, piece=piece, outline=outline, sites=sites, holes=holes)
        return KeptPiece(self.number, made, label, area)


@dataclass(frozen=True, eq=False)
class KeptCut:
    """One section of a job as it was cut, in millimetres. `keep` makes it."""

    pieces: tuple[KeptPiece, ...]
    fingerprints: Mapping[int, Fingerprint]
    """Of what was made of each part, by number."""
    highest: int
    """The highest number that a part has ever had. None is given twice, as its part may have been made."""
    locked: frozenset[int] = frozenset()
    crossings: BaseGeometry = field(default_factory=GeometryCollection)
    """Where the seams run through zones."""
    landmarks: BaseGeometry = field(default_factory=GeometryCollection)
    """Some corners of the zones, which tell on which side a plain outline has grown."""
    lower_bound: int = 1
    proved_for: str = ""
    """A digest of the shape, bound and drawn seams for which the lower bound holds."""
    tidy: bool = False
    plan: Any = None
    """Data for JSON that the caller keeps with the cut."""
    changed: tuple[int, ...] = ()
    """The numbers of the parts that are new since the cut before, or differ from it."""
    removed: tuple[int, ...] = ()
    warnings: tuple[str, ...] = ()
    """On changes of the design within locked parts."""

    @cached_property
    def polygons(self) -> list[Polygon]:
        """The pieces without their joints."""
        return [piece.blueprint.piece for piece in self.pieces]

    @cached_property
    def outline(self) -> MultiPolygon:
        """All that the pieces cover."""
        return MultiPolygon(polygons(shapely.union_all(self.polygons)))

    @cached_property
    def borders(self) -> list[Seam]:
        """The seams with the indices of their pieces. Those that meet share their ends exactly."""
        found = find_seams(self.polygons) if self.pieces else []
        lines = np.array([seam.line for seam in found], dtype=object)
        lines = snapped(lines, lines, nearness(self.outline)) if found else lines
        return [replace(seam, line=line) for seam, line in zip(found, lines, strict=True) if line.length]

    @property
    def seams(self) -> tuple[LineString, ...]:
        """The seams without joints, each from junction to junction."""
        return tuple(seam.line for seam in self.borders)

    def with_locks(self, numbers: Iterable[int]) -> KeptCut:
        """The cut with just these parts locked. Numbers of other sections are passed over."""
        return replace(self, locked=frozenset(numbers) & frozenset(self.fingerprints))

    def aligned(self, shape: BaseGeometry, zones: GuideShapes = None) -> KeptCut:
        """The cut in the frame of a shape whose origin may have moved as it grew. Refuses another design.

        The `zones` to avoid decide where the outline alone does not, as for a board that became wider.
        """
        if not self.pieces:
            return self
        areas = checked_guides(zones, None, None).zones
        landmarks = shapely.get_coordinates(self.landmarks)
        x, y = shift_onto(self.outline, shape, landmarks, MultiPolygon(areas) if areas else None).tolist()
        if not (x or y):
            return self
        crossings, marks = (affinity.translate(some, x, y) for some in (self.crossings, self.landmarks))
        pieces = tuple(piece.shifted(x, y) for piece in self.pieces)
        return replace(self, pieces=pieces, crossings=crossings, landmarks=marks)

    def empty_holes(self, piece: Polygon) -> list[Polygon]:
        """The holes of a piece in which no other piece lies."""
        holes = shapely.polygons(shapely.get_rings(piece)[1:])
        inner = shapely.point_on_surface(self.polygons)
        return list(np.delete(holes, shapely.STRtree(holes).query(inner, "within")[1]))
