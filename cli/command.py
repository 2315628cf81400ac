"""Running a command: read, cut, report, and turn each failure into an exit code."""

import json
import sys
from argparse import Namespace
from dataclasses import replace
from typing import TextIO

from ..engine import PartitionError, estimate
from ..engine.fabrication import FIT_TEST_THICKNESS_MM, fit_test
from ..engine.formats import Exported, fit_test_set
from ..engine.formats.writing.options import SOLID_FORMATS
from ..engine.job import Job
from ..engine.job.heights import is_cut_in_height
from ..engine.job.outcome import FLATTENED
from ..engine.job.sections import thicknesses_of
from . import report as reports
from .arguments import UsageError, parse
from .choices import chosen_joints, chosen_machine, chosen_settings, known_machines
from .designs import chosen_design
from .files import chosen_formats, chosen_kept, chosen_project, write_outcome, write_pieces
from .progress import ProgressLine
from .report import REPORT_VERSION, Report

DONE, REFUSED, WRONG_ARGUMENTS, INTERRUPTED = 0, 1, 2, 130


def run(arguments: list[str], program: str, in_blender: bool) -> int:
    """Do what the arguments ask, and return the exit code. `program` is the command's name in messages."""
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
        design = chosen_design(options, machine, in_blender)
        settings = chosen_settings(options, design)
        if options.estimate and machine.bound is not None:
            if is_cut_in_height(design, machine, settings):  # Its outline tells nothing, so a draft is cut.
                draft = Job(design, machine, replace(settings, effort="draft")).run(progress.searching)
                return reports.estimate_report(
                    design, draft.answer.partition.lower_bound, len(draft.meshes), about_bed
                )
            bounds = estimate(design.shape, machine.bound)
            return reports.estimate_report(design, bounds.lower, bounds.upper, about_bed)
        project = chosen_project(options, design)
        thickness = max(thicknesses_of(design, settings).values(), default=settings.thickness_of(design))
        formats = chosen_formats(options, thickness, machine.kind)
        if not (settings.apart or "3mf" in formats):  # No other format holds a drawing's colours.
            design = replace(design, stack=None)
        meshes = options.out is not None and not set(formats).isdisjoint(SOLID_FORMATS)
        job = Job(design, machine, settings, meshes=meshes, kept=chosen_kept(options))
        outcome = job.run(progress.searching)
        progress.show("Writing the files")
        written = write_outcome(outcome, formats, project, options) if options.out else Exported((), ())
        flattened = bool(options.out and design.solid and set(formats) - set(SOLID_FORMATS))
        more = [*about_bed, *[FLATTENED] * flattened]
        return reports.cut_report(outcome, written, more, is_kept=options.keep is not None)


def _fit_test(options: Namespace, in_blender: bool) -> Report:
    joints, (machine, _) = chosen_joints(options), chosen_machine(options, in_blender)
    assert joints is not None, "the options are checked"
    thickness = FIT_TEST_THICKNESS_MM if options.thickness is None else options.thickness
    formats, pairs = chosen_formats(options, thickness, machine.kind), fit_test(joints, thickness=thickness)
    pieces = fit_test_set(pairs, thickness=thickness, machine=machine, kerf=options.kerf or 0.0)
    return reports.fit_test_report(pairs, write_pieces(pieces, formats, options))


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
