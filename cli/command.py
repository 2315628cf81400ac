"""Running a command: read, cut, report, and turn each failure into an exit code."""

import json
import sys
from argparse import Namespace
from collections.abc import Sequence
from dataclasses import replace
from typing import TextIO

from ..engine import PartitionError, estimate
from .arguments import UsageError, parse
from .job import cut, size_rule
from .progress import ProgressLine
from .report import REPORT_VERSION, Report, as_text, cut_report, estimate_report
from .sources import read_source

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
        source = read_source(options, in_blender)
        warnings = list(source.warnings)
        bound = size_rule(options, warnings)
        source = replace(source, warnings=tuple(warnings))
        progress.show("Cutting")
        if options.estimate and bound is not None:
            return estimate_report(source, estimate(source.shape, bound))
        return cut_report(source, bound, cut(source, bound, options, progress), options.count is not None)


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
