"""Running a command: read, cut, report, and turn each failure into an exit code."""

import json
import sys
from argparse import Namespace
from collections.abc import Sequence
from dataclasses import replace
from typing import TextIO

from ..engine import PartitionError, estimate
from ..engine.formats import Exported, check_export, export_assembly
from ..engine.job import Job
from .arguments import UsageError, parse
from .choices import chosen_machine, chosen_settings
from .progress import ProgressLine
from .report import REPORT_VERSION, Report, as_text, cut_report, estimate_report
from .sources import read_design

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
        report = _report(options, in_blender)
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
    _say(json.dumps(report, indent=2) if options.json else as_text(report, options.out), sys.stdout)
    return DONE


def _report(options: Namespace, in_blender: bool) -> Report:
    with ProgressLine() as progress:
        progress.show("Reading the shape")
        design, notes = read_design(options, in_blender), list[str]()
        machine = chosen_machine(options, notes)
        design = replace(design, warnings=(*design.warnings, *notes))
        if options.estimate and machine.bound is not None:
            return estimate_report(design, estimate(design.shape, machine.bound))
        job, kerf = Job(design, machine, chosen_settings(options), meshes=False), options.kerf or 0.0
        formats = list(dict.fromkeys(options.format or ["stl" if job.thickness else "svg"]))
        check_export(formats, job.thickness, kerf)  # before the search, not after it
        outcome = job.run(progress.searching)
        if options.out is None:
            return cut_report(outcome, Exported((), ()))
        progress.show("Writing the files")
        settings = {"thickness": job.thickness, "kerf": kerf, "overwrite": options.overwrite}
        written = export_assembly(outcome.assembly, options.out, formats, title=design.name, **settings)
        return cut_report(outcome, written)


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
