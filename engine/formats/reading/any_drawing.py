"""Reading a drawing in either format."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path

from ...basics.errors import PartitionError
from .drawings.figures import Figures
from .drawings.options import FLAGS, Options, Wording
from .drawings.reader import Drawing, read

DRAWING_SUFFIXES = (".svg", ".svgz", ".dxf")


def read_drawing(
    path: str | Path,
    *,
    size: float | None = None,
    reading: str = "auto",
    units: str | None = None,
    layers: Mapping[str, str] | None = None,
    close_gaps: float | None = None,
    wording: Wording = FLAGS,
    dpi: float | None = None,
) -> Drawing:
    """An SVG or DXF file at its true size, or with `size` millimetres as its longer side.

    `reading` is as for `read_svg`. `units` is "mm", "cm", "in" or "m", and holds over what the file
    declares. `layers` gives layers' names and "#rrggbb" colours a role: "cut", "mark", "avoid", "seam"
    or "ignore". Gaps in outlines are closed up to `close_gaps` millimetres. `dpi` is the number of an SVG's
    pixels to the inch. `wording` says how messages name these settings.
    """
    return read(
        Path(path), _figures_of, Options(size, reading, units, layers or {}, close_gaps, wording, dpi)
    )


def _figures_of(path: Path, options: Options) -> Figures:
    """Each format's library is loaded on first use. DWG goes to the reader that can say what it is."""
    if path.suffix.lower() in (".dxf", ".dwg"):
        if options.dpi is not None:
            raise PartitionError(f"A DXF has no pixels. To change its unit, {options.wording.units}.")
        from .dxf.reader import figures_of as dxf_figures

        return dxf_figures(path, options)
    from .svg.reader import figures_of as svg_figures

    return svg_figures(path, options)
