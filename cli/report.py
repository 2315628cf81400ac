"""What a run found, as data and as text."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict
from typing import Any

import shapely
from shapely.geometry.base import BaseGeometry

from ..engine.basics.wording import counted, listed
from ..engine.fabrication import Assembly
from ..engine.formats import Exported
from ..engine.formats.reading import Layer
from ..engine.formats.writing.laying import laid_pieces
from ..engine.job import Design, Outcome
from ..engine.job.presets import describe
from ..engine.machines import Machine

Report = dict[str, Any]

REPORT_VERSION = 1
_DIGITS = 7  # More would show only the rounding in the input.


def estimate_report(design: Design, lower: int, upper: int, warnings: Sequence[str]) -> Report:
    return _design_report(design) | {
        "summary": f"between {lower} and {upper} pieces",
        "lower_bound": lower,
        "upper_bound": upper,
        "warnings": [*design.warnings, *warnings],
    }


def cut_report(outcome: Outcome, written: Exported, warnings: Sequence[str], *, is_kept: bool) -> Report:
    """`warnings` follow the job's and the export's own. `is_kept` says that an earlier cut was kept."""
    count, layout, copies = len(outcome.assembly.parts), outcome.layout, outcome.settings.copies
    return _design_report(outcome.design) | {
        "summary": outcome.summary,
        "machine": outcome.machine.name or None,
        "count": count,
        "lower_bound": outcome.answer.partition.lower_bound,
        "scale": outcome.scale and _rounded(outcome.scale),
        "thickness_mm": _rounded(outcome.thickness),
        "keys": len(outcome.assembly.keys),
        "loose": {part.name: part.quantity for part in outcome.assembly.loose},
        "copies": copies,
        "weight_g": _rounded(outcome.weight),
        "tidy": outcome.answer.partition.tidy,
        "tidy_offer": outcome.tidy_offer,
        **({"changed": list(outcome.changed)} if is_kept else {}),
        "beds": layout.beds if layout else count * copies,
        "beds_lower_bound": layout and layout.lower_bound,
        "material_used": layout and _rounded(layout.used),
        "pieces": list(_piece_reports(outcome)),
        "files": [str(path) for path in written.files],
        "warnings": [*outcome.warnings, *written.warnings, *warnings],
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
    lines += [f"{offer} Use --goal tidy for them."] if (offer := report.get("tidy_offer")) else []
    if "changed" in report:
        lines.append(f"Changed: {listed(list(map(str, report['changed'])), most=100) or 'none'}")
    if "files" in report:
        written = f"Wrote {counted(len(report['files']), 'file')} to {folder}"
        lines.append(
            written if report["files"] or folder else "Nothing was written. Add --out DIR for the files."
        )
    if "name" in report:
        lines[0] = f"{report['name']}, {report['width_mm']:.5g} x {report['height_mm']:.5g} mm: {lines[0]}"
        lines += report["notes"]
        layers = [Layer(**layer) for layer in report["layers"]]
        materials = Counter(piece["material"] for piece in report.get("pieces", ()) if piece["material"])
        lines += (f"  {name}: {counted(count, 'piece')}" for name, count in materials.items())
        if len(layers) > 1 and not materials:  # A drawing in one colour needs no list.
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
    """Copy after copy. `placement` takes a piece from its file back to its place in the input."""
    count, to_input = len(outcome.assembly.parts), outcome.design.placement
    for index, laid in enumerate(laid_pieces(outcome.piece_set(bare=True))):
        piece = laid.piece
        yield {
            "number": piece.number,
            "copy": index // count + 1,
            **_measures(laid.outline),
            "neighbours": list(piece.neighbours),
            "bed": laid.bed or piece.number,
            "material": piece.material or None,
            "joined_to": list(piece.joined_to),
            "alike": piece.alike or None,
            "placement": (laid.placement if to_input is None else to_input @ laid.placement).tolist(),
        }


def _measures(shape: BaseGeometry) -> Report:
    left, bottom, right, top = shape.bounds
    sizes = {"width_mm": right - left, "height_mm": top - bottom, "area_mm2": shape.area}
    return {name: _rounded(value) for name, value in sizes.items()}


def _rounded(value: float) -> float:
    return float(f"{value:.{_DIGITS}g}")
