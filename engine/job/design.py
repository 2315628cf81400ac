"""What the user brought, and how it is read from a file."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from shapely import MultiPolygon
from shapely.geometry.base import BaseGeometry

from ..artwork import Mark
from ..basics.errors import PartitionError
from ..formats.reading import Drawing, Layer, read_drawing
from ..formats.reading.meshes import SUFFIXES, read_solid
from ..solids import Solid


@dataclass(frozen=True)
class Design:
    """A shape to cut, with what stands on it, is drawn on it, or steers its seams. In millimetres."""

    name: str
    shape: MultiPolygon
    """The outline. For a solid, its footprint."""
    thickness: float = 0.0
    """A plate's own, or a solid's height. 0 for a flat shape."""
    slack: float = 0.0
    """The share by which rounding may have enlarged the shape."""
    warnings: tuple[str, ...] = ()
    """What reading it has left out or changed."""
    solid: Solid | None = None
    """None for a flat shape or a plain plate."""
    marks: tuple[Mark, ...] = ()
    avoid: tuple[BaseGeometry, ...] = ()
    """Zones that no seam may enter."""
    seams: tuple[BaseGeometry, ...] = ()
    """Lines that must be cut."""
    layers: tuple[Layer, ...] = ()
    """A drawing's layers and colours, and the role that each was given."""
    notes: tuple[str, ...] = ()
    """How it was read: the unit, or the side that lies on the bed."""

    @classmethod
    def of_drawing(cls, name: str, drawing: Drawing) -> Design:
        """The design that a drawing shows."""
        return cls(
            name,
            drawing.shape,
            slack=drawing.slack,
            warnings=drawing.warnings,
            marks=drawing.marks,
            avoid=() if drawing.avoid is None else (drawing.avoid,),
            seams=() if drawing.seams is None else (drawing.seams,),
            layers=drawing.layers,
            notes=(drawing.unit,) * bool(drawing.unit),
        )


def read_design(
    path: str | Path,
    *,
    size: float | None = None,
    units: str | None = None,
    reading: str | None = None,
    layers: Mapping[str, str] | None = None,
    close_gaps: float | None = None,
    up: str | None = None,
    thickness: float = 0.0,
) -> Design:
    """The design in an SVG, DXF, STL, 3MF or OBJ file.

    `size` scales its longer side, and `units` overrides the file's. `reading`, `layers` and `close_gaps`
    are those of `read_drawing`; `up` and `thickness`, which gives an open surface a base, of `read_solid`.
    """
    path = Path(path)
    if path.suffix.lower() not in SUFFIXES:
        if up is not None:
            raise PartitionError(f'"{path.name}" is a flat drawing, and has no upright axis. Leave that out.')
        drawing = read_drawing(
            path, size=size, reading=reading or "auto", units=units, layers=layers, close_gaps=close_gaps
        )
        return Design.of_drawing(path.stem, drawing)
    if reading or layers or close_gaps:
        raise PartitionError(
            f'"{path.name}" is a solid, and has no layers or lines. Leave those settings out.'
        )
    model = read_solid(path, size=size, units=units, up=up, thickness=thickness)
    notes = (model.lying,) * bool(model.lying)
    return Design(
        path.stem, model.shape, model.thickness, model.slack, model.warnings, model.solid, notes=notes
    )
