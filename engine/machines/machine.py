"""What a printer or laser can make, and where on its bed."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import numpy as np
import shapely
from shapely import Polygon, affinity
from shapely.geometry.base import BaseGeometry

from ..basics import arguments
from ..basics.errors import PartitionError
from ..basics.tolerances import FIT
from ..bounds import AlignedBox, Bound, ConvexBed, Disk, NotchedBed, Placement, RotatedBox
from ..bounds.base import require_size_rule
from ..bounds.box import Box
from ..bounds.notched_bed import checked_areas
from ..geometry.parts import Floats, regular_polygon, turned
from .centred_bed import CentredBed
from .heights import check_height
from .placing import place_on_bed, tower_corner

KINDS = ("", "printer", "laser")
SLICERS = ("prusa", "bambu", "orca")

_LENGTHS = {
    "margin": "margin",
    "max_height": "build height",
    "skirt": "skirt's room",
    "tower": "tower's side",
}
TOWER_BRIM = 3.0  # mm all round a prime tower, in the stock profiles

# Of the polygon inside a round bed. It gives up 0.008 % of the radius, and with the fewer
# corners that keep a notched or centred bed quick to measure, 0.5 %.
_ROUND_CORNERS, _NOTCHED_ROUND_CORNERS = 256, 32


@dataclass(frozen=True)
class Machine:
    """A bed in the machine's own coordinates, and the room to keep free on it. Lengths are millimetres.

    >>> machine = Machine(RotatedBox(250, 210), margin=5)
    >>> machine.bound, machine.usable.bounds
    (RotatedBox(width=240.0, height=200.0), (5.0, 5.0, 245.0, 205.0))
    """

    rule: Bound | None = None
    """The whole bed, or a measure such as a perimeter. None sets no limit, as for a cut by area."""
    margin: float = 0.0
    """The user's own free room, along the bed's edge and round its excluded areas."""
    name: str = ""
    kind: str = ""
    """One of `KINDS`."""
    centre: tuple[float, float] | None = None
    """Where the bed's middle lies. None puts a disk about the origin, and another bed's front left there."""
    excluded: tuple[Polygon, ...] = ()
    """Areas that no piece's convex hull may enter."""
    max_height: float = 0.0
    """The build height. Zero if it is not known."""
    skirt: float = 0.0
    """Room for the skirt or brim of the stock profile. It adds to the margin."""
    rotate: bool = True
    """If False, pieces keep their direction even where the rule would turn them."""
    unconfirmed: bool = False
    """The size does not come from the maker's own figures."""
    tower: float = 0.0
    """The side of the prime tower that the slicer adds to a bed of several filaments. Zero for none."""
    slicer: str = ""
    """One of `SLICERS`, whose layout 3MF files get. Empty if it is not known."""
    centred: bool = False
    """Whether pieces must still fit once a slicer has moved their bounding box to the bed's middle."""

    def __post_init__(self) -> None:
        if self.rule is not None:
            require_size_rule(self.rule)
        arguments.choice("machine's kind", self.kind, KINDS)
        arguments.choice("slicer", self.slicer or SLICERS[0], SLICERS)
        for field, name in _LENGTHS.items():
            object.__setattr__(self, field, arguments.not_negative(name, getattr(self, field)))
        object.__setattr__(self, "centre", _checked_point(self.centre))
        object.__setattr__(self, "excluded", checked_areas(self.excluded))
        if isinstance(rule := self.rule, NotchedBed):  # Its areas are kept with the machine's own.
            object.__setattr__(self, "rule", ConvexBed(rule.polygon, rule.rotate))
            areas = (affinity.translate(area, *(self.middle - rule.middle)) for area in rule.excluded)
            object.__setattr__(self, "excluded", (*self.excluded, *areas))
        if self.excluded and self.outline is None:
            raise PartitionError("Excluded areas need a bed. Use a box, a disk or a bed's outline.")

    @classmethod
    def of(cls, given: Machine | Bound | None) -> Machine:
        """A machine as it is, or a plain one for a size rule."""
        return given if isinstance(given, Machine) else cls(given)

    @cached_property
    def bound(self) -> Bound | None:
        """What each piece must fit: the rule less the margin, the skirt's room and the excluded areas."""
        if self.usable is not None and self._needs_centring:
            return _shared(CentredBed(self.usable, self.keep_out, self.turns))
        if self.keep_out and self.usable is not None:
            return _shared(NotchedBed(self.usable, self.keep_out, self.turns))
        rule = self._inner_rule
        if isinstance(rule, RotatedBox) and not self.rotate:
            return AlignedBox(*rule.cell)
        return replace(rule, rotate=self.turns) if isinstance(rule, ConvexBed) else rule

    @property
    def turns(self) -> bool:
        """Whether a piece may be turned on the bed."""
        return self.rotate and (self.rule is None or self.rule.turns_freely)

    @cached_property
    def middle(self) -> Floats:
        """The middle of the bed's bounding box, to which slicers move a file."""
        if self.centre is not None:
            return np.array(self.centre)
        if self.rule is None or isinstance(self.rule, Disk) or (bed := self.rule.bed()) is None:
            return np.zeros(2)
        return np.asarray(np.ptp(_box(bed), axis=0) / 2)

    @cached_property
    def outline(self) -> Polygon | None:
        """The whole bed. None where the rule is a measure, not a bed."""
        if isinstance(self.rule, Disk):
            return Polygon(regular_polygon(_ROUND_CORNERS, self.rule.radius) + self.middle)
        bed = self.rule.bed() if self.rule else None
        return bed and affinity.translate(bed, *(self.middle - _box(bed).mean(axis=0)))

    @cached_property
    def usable(self) -> Polygon | None:
        """The bed less the margin and the skirt's room. It is convex: see also `keep_out`."""
        if isinstance(rule := self._inner_rule, Disk):
            corners = _NOTCHED_ROUND_CORNERS if self.excluded or self.centred else _ROUND_CORNERS
            return Polygon(regular_polygon(corners, rule.radius) + self.middle)
        if self.outline is None or not self._border:
            return self.outline
        return self.outline.buffer(-self._border, join_style="mitre")

    @cached_property
    def keep_out(self) -> tuple[Polygon, ...]:
        """The hulls of the excluded areas, grown by the margin and the skirt's room."""
        grown = (area.convex_hull.buffer(self._border, join_style="mitre") for area in self.excluded)
        return tuple(area for area in grown if area.intersection(self.usable).area)

    @cached_property
    def bare(self) -> Machine:
        """The machine with all of its bed usable, for what may reach into the margin."""
        return replace(self, margin=0.0, skirt=0.0, centred=False)

    @property
    def tower_room(self) -> float:
        """The side of the square that the prime tower and its brim need. Zero without a tower."""
        return self.tower and self.tower + 2 * TOWER_BRIM

    def with_tower(self) -> Machine:
        """The machine for pieces of several filaments: room for the tower, at the back, is excluded."""
        if not self.tower or self.usable is None:
            return self
        room = tower_corner(self.usable, self.keep_out, self.tower_room)
        return replace(self, excluded=(*self.excluded, room), tower=0.0)

    @property
    def warnings(self) -> tuple[str, ...]:
        """What a user of this machine should know."""
        text = f'The bed size of "{self.name}" is unconfirmed. Check it against your machine.'
        return (text,) * self.unconfirmed

    def place(self, piece: BaseGeometry) -> Placement:
        """How to lay one piece alone on the bed. Without a bed, its front left goes to the origin."""
        if self.bound is None or self.outline is None:
            return Placement(0.0, piece.bounds[:2])
        if isinstance(self.bound, Disk) and not self.turns:
            fits = self.holds_centred(piece)
            placement = place_on_bed(piece, None) if fits else self.bound.place(piece)
        else:
            placement = place_on_bed(piece, self.bound, complex(*(self.middle - self._bound_origin)))
        x, y = (placement.centre - turned(self._bound_origin, -placement.angle)).tolist()
        return Placement(placement.angle, (x, y))

    def holds(self, laid: BaseGeometry, tolerance: float = FIT) -> bool:
        """Whether a piece in the machine's coordinates lies on the usable bed, to a share of its size."""
        if self.bound is None or self.usable is None:
            return self.bound is None or self.bound.fits(laid, tolerance)
        gap, hull = tolerance * self.bound.span, laid.convex_hull
        if isinstance(self.bound, Disk):
            radii = np.hypot(*(shapely.get_coordinates(hull) - self.middle).T)
            return bool(radii.max() <= self.bound.radius + gap)
        inside = self.usable.covers(hull) or self.usable.buffer(gap, join_style="mitre").covers(hull)
        touched = (area for area in self.keep_out if area.intersects(hull))
        return inside and not any(area.buffer(-gap).intersects(hull) for area in touched)

    def holds_centred(self, laid: BaseGeometry, tolerance: float = FIT) -> bool:
        """`holds`, for one piece or several that a slicer has moved to the middle by their bounding box."""
        shift = self.middle - _box(laid).mean(axis=0)
        hulls = shapely.transform(shapely.convex_hull(shapely.get_parts(laid)), lambda points: points + shift)
        return all(self.holds(hull, tolerance) for hull in hulls)

    def check_height(self, height: float) -> tuple[str, ...]:
        """Raise if pieces this tall exceed the build height. Returns any warning."""
        return check_height(height, self.max_height, self.rule.span if self.rule else 0.0, self.name)

    def scaled(self, factor: float) -> Machine:
        """The same machine with every length `factor` times as large."""
        return replace(
            self,
            rule=self.rule and self.rule.scaled(factor),
            margin=self.margin * factor,
            centre=self.centre and (self.centre[0] * factor, self.centre[1] * factor),
            excluded=tuple(affinity.scale(area, factor, factor, origin=(0, 0)) for area in self.excluded),
            max_height=self.max_height * factor,
            skirt=self.skirt * factor,
            tower=self.tower * factor,
        )

    @property
    def _border(self) -> float:
        return self.margin + self.skirt

    @property
    def _needs_centring(self) -> bool:
        """Whether centring could push a piece off the bed. Where its middle is excluded, none could stay."""
        if not self.centred or shapely.intersects_xy(self.keep_out, *self.middle).any():
            return False
        return bool(self.keep_out) or not isinstance(self.rule, Box)

    @cached_property
    def _inner_rule(self) -> Bound | None:
        return self.rule.shrunk(self._border) if self.rule is not None and self._border else self.rule

    @cached_property
    def _bound_origin(self) -> Floats:
        """Where the origin of `bound.bed()` lies on the machine."""
        if isinstance(self.bound, NotchedBed):
            return self.bound.middle
        if isinstance(self.bound, ConvexBed):
            return np.asarray(_box(self.usable)[0] - _box(self.bound.bed())[0])
        return self.middle


@lru_cache(maxsize=16)
def _shared(bed: NotchedBed) -> NotchedBed:
    """One object for equal beds, so that the copies of a machine in a job measure its parts only once."""
    return bed


def _box(geometry: BaseGeometry) -> Floats:
    """The lowest and the highest corner of the bounding box."""
    return np.reshape(geometry.bounds, (2, 2))


def _checked_point(point: object) -> tuple[float, float] | None:
    match point:
        case None:
            return None
        case (int() | float() as x, int() | float() as y) if np.isfinite([x, y]).all():
            return float(x), float(y)
    raise PartitionError(f"The bed's centre is {point!r}. Give its x and y, such as (0, 0).")
