"""What a run found, as data and as text."""

from typing import Any

import shapely
from shapely import Polygon

from ..engine import Bound, Estimate
from ..engine.fabrication import Part, place_on_bed
from .job import Outcome
from .sources import Source

Report = dict[str, Any]

REPORT_VERSION = 1
_DIGITS = 7  # More would show only the rounding in the input.


def estimate_report(source: Source, estimate: Estimate) -> Report:
    return _shape_report(source) | {
        "summary": f"between {estimate.lower} and {estimate.upper} pieces",
        "lower_bound": estimate.lower,
        "upper_bound": estimate.upper,
        "warnings": list(source.warnings),
    }


def cut_report(source: Source, bound: Bound | None, outcome: Outcome, by_count: bool) -> Report:
    parts, fitted = outcome.assembly.parts, outcome.assembly.bound
    summary, scale = outcome.partition.summary, None
    if by_count and bound is not None and fitted is not None:
        scale = _rounded(fitted.span / bound.span)
        summary = f"{len(parts)} piece{'s' * (len(parts) != 1)}, needing {scale:.1%} of the size given"
    return _shape_report(source) | {
        "summary": summary,
        "count": len(parts),
        "lower_bound": outcome.partition.lower_bound,
        "scale": scale,
        "thickness_mm": _rounded(outcome.thickness),
        "pieces": [_piece_report(part, fitted) for part in parts],
        "files": [str(path) for path in outcome.files],
        "warnings": [*source.warnings, *outcome.warnings],
    }


def as_text(report: Report, folder: object) -> str:
    lines = [
        f"{report['name']}, {report['width_mm']:.5g} x {report['height_mm']:.5g} mm: {report['summary']}"
    ]
    if "files" in report:
        written = f"Wrote {len(report['files'])} files to {folder}"
        lines.append(written if report["files"] else "Nothing was written. Add --out DIR for the files.")
    return "\n".join(lines)


def _shape_report(source: Source) -> Report:
    return {"version": REPORT_VERSION, "name": source.name, **_measures(source.shape)}


def _piece_report(part: Part, bound: Bound | None) -> Report:
    laid = place_on_bed(part.outline, bound).apply(part.outline)
    return {"number": part.number, **_measures(laid), "neighbours": list(part.neighbours)}


def _measures(shape: Polygon | shapely.MultiPolygon) -> Report:
    left, bottom, right, top = shape.bounds
    sizes = {"width_mm": right - left, "height_mm": top - bottom, "area_mm2": shape.area}
    return {name: _rounded(value) for name, value in sizes.items()}


def _rounded(value: float) -> float:
    return float(f"{value:.{_DIGITS}g}")
