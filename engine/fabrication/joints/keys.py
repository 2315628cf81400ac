"""Loose bow ties, and the pockets that hide them in a thick plate."""

from __future__ import annotations

from dataclasses import dataclass, replace

from shapely import GeometryCollection, Polygon, extract_unique_points

from ..meshes import Mesh, flat_mesh, solid
from .kinds import Joints
from .sites import Site

# Keys sit in pockets in a plate at least this share of the joint size thick. At 8 mm that is a
# plate of 4 mm: a pocket 2.4 mm deep under a roof of 1.6 mm.
_LEAST_THICKNESS = 0.5

# A pocket's share of the thickness. None is deeper than the joint size.
_POCKET_SHARE = 0.6


@dataclass(frozen=True)
class Pocket:
    """The socket of a key, `depth` deep in the underside. `area` reaches across the seam."""

    area: Polygon
    depth: float


@dataclass(frozen=True)
class Key:
    """A bow tie in its place across a seam. It is not one of the pieces."""

    outline: Polygon
    pieces: tuple[int, int]
    """The numbers of the two parts that it joins."""
    size: float
    """How far it reaches into each. Keys of one size are alike."""
    blank: Polygon
    """The outline about the origin."""
    thickness: float = 0.0
    """Its own, if it sits in a pocket. With 0 it is as thick as the parts."""
    material: str = ""
    """That of its parts, in a job with materials apart."""

    @property
    def joint_area(self) -> GeometryCollection:
        """Where a router bit needs relief, as `Part.joint_area` has it: at its waist."""
        return GeometryCollection([extract_unique_points(self.outline)])

    def loose(self) -> Key:
        """The same key about the origin."""
        return replace(self, outline=self.blank)

    def mesh(self, thickness: float) -> Mesh:
        """A solid for parts of this thickness, or a flat sheet for a thickness of 0."""
        return solid(self.outline, self.thickness or thickness) if thickness else flat_mesh(self.outline)


def key_at(site: Site) -> Key:
    """The key of a joint whose giver and receiver are parts' numbers."""
    profile, (one, other) = site.profile, sorted((site.giver, site.receiver))
    thickness = profile.depth and profile.depth - profile.joints.clearance  # so that the parts lie flat
    return Key(
        Polygon(site.placed(profile.key)), (one, other), profile.reach, Polygon(profile.key), thickness
    )


def pocket_at(site: Site) -> Pocket:
    """The pocket of a key that does not go right through."""
    return Pocket(Polygon(site.placed(site.profile.socket)), site.profile.depth)


def pocket_depth(joints: Joints | None, thickness: float) -> float:
    """How deep the keys' pockets are in a plate of this thickness. 0 where the joints go right through.

    >>> pocket_depth(Joints("key", 8, 0.2), 5), pocket_depth(Joints("key", 8, 0.2), 3)
    (3.0, 0.0)
    """
    if joints is None or not joints.is_key or thickness < _LEAST_THICKNESS * joints.size:
        return 0.0
    return min(_POCKET_SHARE * thickness, joints.size)
