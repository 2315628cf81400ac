"""What a run found, as data and as text."""

from collections.abc import Iterator, Mapping
from dataclasses import asdict
from typing import Any

import shapely
from shapely.geometry.base import BaseGeometry

from ..engine import Estimate
from ..engine.basics.wording import counted
from ..engine.fabrication import Assembly, place_on_bed
from ..engine.formats import Exported
from ..engine.formats.reading import Layer
from ..engine.job import Design, Outcome
from ..engine.job.outcome import FLATTENED
from ..engine.job.presets import describe
from ..engine.machines import Machine

Report = dict[str, Any]

REPORT_VERSION = 1
_DIGITS = 7  # More would show only the rounding in the input.


def estimate_report(design: Design, estimate: Estimate) -> Report:
    return _design_report(design) | {
        "summary": f"between {estimate.lower} and {estimate.upper} pieces",
        "lower_bound": estimate.lower,
        "upper_bound": estimate.upper,
        "warnings": list(design.warnings),
    }


def cut_report(outcome: Outcome, written: Exported, flattened: bool) -> Report:
    """`flattened` says that a solid was written as a drawing."""
    count, layout = len(outcome.assembly.parts), outcome.layout
    return _design_report(outcome.design) | {
        "summary": outcome.summary,
        "machine": outcome.machine.name or None,
        "count": count,
        "lower_bound": outcome.answer.partition.lower_bound,
        "scale": outcome.scale and _rounded(outcome.scale),
        "thickness_mm": _rounded(outcome.thickness),
        "keys": len(outcome.assembly.keys),
        "beds": layout.beds if layout else count,
        "beds_lower_bound": layout and layout.lower_bound,
        "material_used": layout and _rounded(layout.used),
        "pieces": list(_piece_reports(outcome)),
        "files": [str(path) for path in written.files],
        "warnings": [*outcome.warnings, *written.warnings, *[FLATTENED] * flattened],
    }


def fit_test_report(pairs: Assembly, written: Exported) -> Report:
    return {
        "version": REPORT_VERSION,
        "summary": "Fit test. Make the pairs, and take the clearance that is written on the best.",
        "pieces": [{"name": part.name} for part in pairs.parts],
        "files": [str(path) for path in written.files],
        "warnings": [*pairs.warnings, *written.warnings],
    }


def machines_report(machines: Mapping[str, Machine]) -> Report:
    described = {name: describe(machine) for name, machine in machines.items()}
    lines = (f"{name:{max(map(len, described))}}  {text}" for name, text in described.items())
    return {"version": REPORT_VERSION, "summary": "\n".join(lines), "machines": described, "warnings": []}


def as_text(report: Report, folder: object) -> str:
    lines = [report["summary"]]
    if "files" in report:
        written = f"Wrote {counted(len(report['files']), 'file')} to {folder}"
        lines.append(written if report["files"] else "Nothing was written. Add --out DIR for the files.")
    if "name" in report:
        lines[0] = f"{report['name']}, {report['width_mm']:.5g} x {report['height_mm']:.5g} mm: {lines[0]}"
        lines += report["notes"]
        layers = [Layer(**layer) for layer in report["layers"]]
        if len(layers) > 1:  # A drawing in one colour needs no list.
            lines += (f"  {layer}" for layer in layers)
    return "\n".join(lines)


def _design_report(design: Design) -> Report:
    islands = shapely.get_parts(design.shape)
    return {
        "version": REPORT_VERSION,
        "name": design.name,
        **_measures(design.shape),
        "islands": len(islands),
        "holes": int(shapely.get_num_interior_rings(islands).sum()),
        "layers": [asdict(layer) for layer in design.layers],
        "notes": list(design.notes),
    }


def _piece_reports(outcome: Outcome) -> Iterator[Report]:
    for index, part in enumerate(outcome.assembly.parts):
        spot = outcome.layout and outcome.layout.spots[index]
        laid = (spot or place_on_bed(part.outline, outcome.assembly.bound)).apply(part.outline)
        bed = spot.bed if spot else part.number
        yield {"number": part.number, **_measures(laid), "neighbours": list(part.neighbours), "bed": bed}


def _measures(shape: BaseGeometry) -> Report:
    left, bottom, right, top = shape.bounds
    sizes = {"width_mm": right - left, "height_mm": top - bottom, "area_mm2": shape.area}
    return {name: _rounded(value) for name, value in sizes.items()}


def _rounded(value: float) -> float:
    return float(f"{value:.{_DIGITS}g}")
