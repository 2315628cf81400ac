"""What the user brought, and how it is read from a file."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING

from shapely import MultiPolygon
from shapely.geometry.base import BaseGeometry

from ..artwork import Mark, Stack
from ..basics.errors import PartitionError
from ..formats.reading import Drawing, Layer, read_drawing
from ..formats.reading.meshes import SUFFIXES, read_solid
from ..geometry.parts import Floats
from ..meshes.projects import Project
from ..solids import Solid

if TYPE_CHECKING:
    from trimesh import Scene, Trimesh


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
    stack: Stack | None = None
    """A drawing's layers or colours as materials. None if it has just one."""
    placement: Floats | None = field(default=None, compare=False)
    """The 4 x 4 matrix from the design to its place in the input. None if that is where it lies."""
    project: Project | None = None
    """What a slicer saved with the model."""
    planes: tuple[tuple[Sequence[float], Sequence[float]], ...] = ()
    """For a solid that is cut in height: a point and a normal of each plane that must be cut."""
    whole: tuple[Floats, ...] = field(default=(), compare=False)
    """For the same: sets of points in space, each of which stays in one piece."""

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
            stack=drawing.stack,
        )


def read_design(
    path: str | Path | Trimesh | Scene,
    *,
    size: float | None = None,
    units: str | None = None,
    reading: str | None = None,
    layers: Mapping[str, str] | None = None,
    close_gaps: float | None = None,
    up: str | None = None,
    thickness: float = 0.0,
    dpi: float | None = None,
    plate: int | None = None,
    parts: Sequence[str] = (),
    front: str | None = None,
) -> Design:
    """The design in a drawing's or a model's file, or in a mesh or scene of trimesh.

    `size` scales its longest side, and `units` overrides the file's. `reading`, `layers`, `close_gaps` and
    `dpi` are those of `read_drawing`. The others are those of `read_solid`.
    """
    source, path = path, Path(path if isinstance(path, str | Path) else "Model.stl")
    if path.suffix.lower() not in SUFFIXES:
        if up or front:
            raise PartitionError(f'"{path.name}" is a flat drawing, and has no upright axis. Leave that out.')
        if plate is not None or parts:
            raise PartitionError(
                f'"{path.name}" is a flat drawing, and has no plates or parts. Leave that out.'
            )
        drawing = read_drawing(
            path,
            size=size,
            reading=reading or "auto",
            units=units,
            layers=layers,
            close_gaps=close_gaps,
            dpi=dpi,
        )
        return Design.of_drawing(path.stem, drawing)
    if reading or layers or close_gaps or dpi:
        raise PartitionError(
            f'"{path.name}" is a solid, and has no layers, lines or pixels. Leave those settings out.'
        )
    model = read_solid(
        source, size=size, units=units, up=up, thickness=thickness, plate=plate, parts=parts, front=front
    )
    notes = (model.lying,) * bool(model.lying)
    return Design(
        path.stem,
        model.shape,
        model.thickness,
        model.slack,
        model.warnings,
        model.solid,
        notes=notes,
        placement=model.placement,
        project=model.project,
    )
