"""What a run found, as data and as text."""

from typing import Any

import shapely
from shapely import Polygon

from ..engine import Bound, Estimate
from ..engine.fabrication import Part, place_on_bed
from ..engine.formats import Exported
from ..engine.job import Design, Outcome

Report = dict[str, Any]

REPORT_VERSION = 1
_DIGITS = 7  # More would show only the rounding in the input.


def estimate_report(design: Design, estimate: Estimate) -> Report:
    return _shape_report(design) | {
        "summary": f"between {estimate.lower} and {estimate.upper} pieces",
        "lower_bound": estimate.lower,
        "upper_bound": estimate.upper,
        "warnings": list(design.warnings),
    }


def cut_report(outcome: Outcome, written: Exported) -> Report:
    parts = outcome.assembly.parts
    return _shape_report(outcome.design) | {
        "summary": outcome.summary,
        "count": len(parts),
        "lower_bound": outcome.answer.partition.lower_bound,
        "scale": outcome.scale and _rounded(outcome.scale),
        "thickness_mm": _rounded(outcome.thickness),
        "pieces": [_piece_report(part, outcome.assembly.bound) for part in parts],
        "files": [str(path) for path in written.files],
        "warnings": [*outcome.warnings, *written.warnings],
    }


def as_text(report: Report, folder: object) -> str:
    lines = [
        f"{report['name']}, {report['width_mm']:.5g} x {report['height_mm']:.5g} mm: {report['summary']}"
    ]
    if "files" in report:
        written = f"Wrote {len(report['files'])} files to {folder}"
        lines.append(written if report["files"] else "Nothing was written. Add --out DIR for the files.")
    return "\n".join(lines)


def _shape_report(design: Design) -> Report:
    return {"version": REPORT_VERSION, "name": design.name, **_measures(design.shape)}


def _piece_report(part: Part, bound: Bound | None) -> Report:
    laid = place_on_bed(part.outline, bound).apply(part.outline)
    return {"number": part.number, **_measures(laid), "neighbours": list(part.neighbours)}


def _measures(shape: Polygon | shapely.MultiPolygon) -> Report:
    left, bottom, right, top = shape.bounds
    sizes = {"width_mm": right - left, "height_mm": top - bottom, "area_mm2": shape.area}
    return {name: _rounded(value) for name, value in sizes.items()}


def _rounded(value: float) -> float:
    return float(f"{value:.{_DIGITS}g}")
