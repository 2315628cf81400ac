"""Running a command: read, cut, report, and turn each failure into an exit code."""

import json
import sys
from argparse import Namespace
from collections.abc import Sequence
from dataclasses import replace
from typing import TextIO

from ..engine import PartitionError, estimate
from ..engine.fabrication import FIT_TEST_THICKNESS_MM, fit_test
from ..engine.formats import Exported, PieceSet, check_export, export, fit_test_set
from ..engine.formats.writing.exporting import SOLID_FORMATS
from ..engine.job import Job
from . import report as reports
from .arguments import UsageError, parse
from .choices import chosen_joints, chosen_machine, chosen_settings, known_machines
from .designs import chosen_design
from .progress import ProgressLine
from .report import REPORT_VERSION, Report

DONE, REFUSED, WRONG_ARGUMENTS, INTERRUPTED = 0, 1, 2, 130


def main(arguments: Sequence[str] | None = None) -> int:
    """`small-pieces`. Returns the exit code."""
    return _run(list(sys.argv[1:] if arguments is None else arguments), "small-pieces", in_blender=False)


def blender_command(arguments: Sequence[str]) -> int:
    """`blender --command small_pieces`, which can also cut objects. Returns the exit code."""
    return _run(list(arguments), "blender --command small_pieces", in_blender=True)


def _run(arguments: list[str], program: str, in_blender: bool) -> int:
    try:
        options = parse(arguments or ["--help"], program)
        if options.list_machines:
            report = reports.machines_report(known_machines(in_blender))
        else:
            report = _fit_test(options, in_blender) if options.fit_test else _cut(options, in_blender)
    except SystemExit:  # The help was printed. Blender needs a code to be returned.
        return DONE if arguments else WRONG_ARGUMENTS
    except UsageError as error:
        return _fail(f"{error}. See {program} --help.", WRONG_ARGUMENTS, arguments)
    except PartitionError as error:
        return _fail(str(error), REFUSED, arguments)
    except KeyboardInterrupt:
        return _fail("Interrupted. Nothing was written.", INTERRUPTED, arguments)
    for warning in report["warnings"]:
        _say(f"warning: {warning}", sys.stderr)
    _say(json.dumps(report, indent=2) if options.json else reports.as_text(report, options.out), sys.stdout)
    return DONE


def _cut(options: Namespace, in_blender: bool) -> Report:
    with ProgressLine() as progress:
        progress.show("Reading the design")
        machine, about_bed = chosen_machine(options, in_blender)
        design = chosen_design(options, in_blender)
        design = replace(design, warnings=(*design.warnings, *about_bed))
        if options.estimate and machine.bound is not None:
            return reports.estimate_report(design, estimate(design.shape, machine.bound))
        settings = chosen_settings(options)
        formats = _formats(options, settings.thickness_of(design), machine.kind)
        meshes = options.out is not None and not set(formats).isdisjoint(SOLID_FORMATS)
        outcome = Job(design, machine, settings, meshes=meshes).run(progress.searching)
        progress.show("Writing the files")
        written = _write(outcome.piece_set(), formats, options) if options.out else Exported((), ())
        flattened = bool(options.out and design.solid and set(formats) - set(SOLID_FORMATS))
        return reports.cut_report(outcome, written, flattened)


def _fit_test(options: Namespace, in_blender: bool) -> Report:
    joints, (machine, _) = chosen_joints(options), chosen_machine(options, in_blender)
    assert joints is not None, "the options are checked"
    thickness = FIT_TEST_THICKNESS_MM if options.thickness is None else options.thickness
    formats, pairs = _formats(options, thickness, machine.kind), fit_test(joints, thickness=thickness)
    pieces = fit_test_set(pairs, thickness=thickness, machine=machine, kerf=options.kerf or 0.0)
    return reports.fit_test_report(pairs, _write(pieces, formats, options))


def _formats(options: Namespace, thickness: float, kind: str) -> list[str]:
    """The formats to write. What cannot be written is refused here, before the search."""
    formats = list(dict.fromkeys(options.format or ["stl" if thickness and kind != "laser" else "svg"]))
    check_export(formats, thickness, options.kerf or 0.0)
    return formats


def _write(pieces: PieceSet, formats: list[str], options: Namespace) -> Exported:
    kerf, bit = options.kerf or 0.0, options.bit or 0.0
    return export([pieces], options.out, formats, kerf=kerf, overwrite=options.overwrite, bit=bit)


def _fail(message: str, code: int, arguments: list[str]) -> int:
    _say(f"error: {message}", sys.stderr)
    if "--json" in arguments:
        _say(json.dumps({"version": REPORT_VERSION, "error": message}, indent=2), sys.stdout)
    return code


def _say(text: str, stream: TextIO) -> None:
    """Names come from files, so they may hold control codes, or letters that the stream cannot spell."""
    text = "".join(letter if letter.isprintable() or letter == "\n" else "?" for letter in text)
    encoding = stream.encoding or "utf-8"
    print(text.encode(encoding, "backslashreplace").decode(encoding), file=stream, flush=True)
