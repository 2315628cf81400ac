"""The one parser of both commands."""

from argparse import ArgumentParser, Namespace, RawDescriptionHelpFormatter
from pathlib import Path
from typing import NoReturn

from ..engine import fabrication
from ..engine.formats import FORMATS
from ..engine.formats.reading.svg import READINGS
from ..engine.search import EFFORTS
from . import sizes

_DESCRIPTION = """\
Cut a flat shape into the fewest pieces that fit a printer or laser.
Lengths are millimetres, or have a unit: 250, 220,5, 25cm, 10in, 1/8in."""
_EPILOG = """\
examples:
  small-pieces sign.svg --size 1000 --bed 250x210 --thickness 4 --joint dovetail --out sign
  blender --background sign.blend --command small_pieces --object Sign --bed 250x210 --out sign

exit codes: 0 done, 1 the job cannot be done, 2 wrong arguments, 130 interrupted"""

# Each option, and those of which it needs one. Ignoring it in silence would hide a mistake.
_SIZE_RULES = ("bed", "round_bed", "bed_outline", "straight_diameter", "geodesic_diameter", "perimeter")
_NEEDS = {
    "no_rotate": ("bed", "bed_outline"),
    **dict.fromkeys(("margin", "count", "estimate", "min_width"), _SIZE_RULES),
    **dict.fromkeys(("format", "kerf", "overwrite"), ("out",)),
    **dict.fromkeys(("joint_size", "clearance"), ("joint",)),
    **dict.fromkeys(("label_height", "label_depth", "label_side"), ("labels",)),
}


class UsageError(Exception):
    """The arguments are wrong. The text says how."""


class _Parser(ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise UsageError(message)


def parse(arguments: list[str], program: str) -> Namespace:
    """The checked options. Those that were not given are None or False."""
    parser = _Parser(
        program,
        usage="%(prog)s (FILE.svg | --object NAME) --bed WxD [--out DIR] [options]",
        description=_DESCRIPTION,
        epilog=_EPILOG,
        formatter_class=RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    for add in (_add_shape, _add_rules, _add_search, _add_parts, _add_output):
        add(parser)
    options = parser.parse_args(sizes.with_beds_joined(arguments))
    options.joint = None if options.joint == "none" else options.joint
    _check(options)
    return options


def _add_shape(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("shape").add_argument
    add("file", nargs="?", type=Path, metavar="FILE.svg", help="the drawing to cut")
    add("--object", action="append", metavar="NAME", help="in Blender: an object to cut; may be repeated")
    add("--size", type=sizes.size, metavar="L", help="scale the shape so that its longer side is this long")
    add(
        "--read",
        type=str.lower,
        choices=READINGS,
        help="auto (default): coloured fills are material and bare strokes are cut lines; "
        "painted: all paint is material; outlines: every path is a cut line",
    )


def _add_rules(parser: ArgumentParser) -> None:
    group = parser.add_argument_group("size rule (choose one)")
    add = group.add_mutually_exclusive_group(required=True).add_argument
    add("--bed", type=sizes.bed, metavar="WxD", help="each piece fits this rectangle, such as 250x210")
    add("--round-bed", type=sizes.size, metavar="L", help="each piece fits a circle of this diameter")
    add("--bed-outline", type=Path, metavar="BED.svg", help="each piece fits this convex outline")
    add("--straight-diameter", type=sizes.size, metavar="L", help="the longest straight span of a piece")
    add("--geodesic-diameter", type=sizes.size, metavar="L", help="the longest path within a piece")
    add("--perimeter", type=sizes.size, metavar="L", help="the longest edge of a piece, holes included")
    add("--parts", type=int, metavar="N", help="this many pieces of equal area")
    add("--areas", type=sizes.shares, metavar="1,1,2", help="pieces with these shares of the area")


def _add_search(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("cutting").add_argument
    add("--no-rotate", action="store_true", help="pieces fit the bed as they lie, without turning")
    add("--margin", type=sizes.length, metavar="L", help="keep this much free all round the bed")
    add("--count", type=int, metavar="N", help="at most this many pieces, each as small as it can be")
    add(
        "--method",
        type=str.lower,
        choices=("fewest", "compact", "paper"),
        help="default: fewest, and compact for areas; paper: the published algorithms",
    )
    add("--effort", type=str.lower, choices=tuple(EFFORTS), default="normal", help="default: normal")
    add("--seed", type=int, default=0, metavar="N", help="another seed gives other seams")
    add("--min-width", type=sizes.length, metavar="L", help="avoid thinner parts; default: 2%% of the bed")
    add("--estimate", action="store_true", help="only give bounds on the number of pieces")


def _add_parts(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("parts").add_argument
    add("--thickness", type=sizes.length, metavar="L", help="default: a plate's own, or flat")
    add("--joint", type=str.lower, choices=("none", *fabrication.JOINT_KINDS), help="tabs along the seams")
    add("--joint-size", type=sizes.size, metavar="L", help=f"default: {fabrication.JOINT_SIZE_MM:g}")
    add(
        "--clearance",
        type=sizes.length,
        metavar="L",
        help=f"gap at a seam; default: {fabrication.CLEARANCE_MM:g}",
    )
    add("--labels", action="store_true", help="mark each piece with its number")
    add("--label-height", type=sizes.size, metavar="L", help=f"default: {fabrication.LABEL_HEIGHT_MM:g}")
    add("--label-depth", type=sizes.length, metavar="L", help=f"default: {fabrication.LABEL_DEPTH_MM:g}")
    add("--label-side", type=str.lower, choices=fabrication.LABEL_SIDES, help="default: underside")


def _add_output(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("output").add_argument
    add("--out", type=Path, metavar="DIR", help="write the pieces, an assembly map and a parts list here")
    add(
        "--format",
        type=_formats,
        action="extend",
        metavar="LIST",
        help=f"any of {','.join(FORMATS)}; default: stl with a thickness, else svg",
    )
    add("--kerf", type=sizes.length, metavar="L", help="width of the cut, allowed for in svg and dxf")
    add("--overwrite", action="store_true", help="replace files that exist")
    add("--json", action="store_true", help="print the report as JSON")


def _formats(text: str) -> list[str]:
    names = [name.lstrip(".") for name in text.lower().replace(",", " ").split()]
    if not names or not set(names) <= set(FORMATS):
        raise UsageError(f'argument --format: "{text}" is not a list of {", ".join(FORMATS)}')
    return names


def _check(options: Namespace) -> None:
    given = {name for name, value in vars(options).items() if value is not None and value is not False}
    for name, needed in _NEEDS.items():
        if name in given and given.isdisjoint(needed):
            wanted = "a size rule such as --bed" if needed is _SIZE_RULES else " or ".join(map(_flag, needed))
            raise UsageError(f"{_flag(name)} needs {wanted}")
    by_area = given.isdisjoint(_SIZE_RULES)
    clashes = {
        "give a file or --object, not both": {"file", "object"} <= given,
        "--read needs an SVG file": "read" in given and "file" not in given,
        "--estimate makes no pieces, so leave out --out and --count": "estimate" in given
        and not given.isdisjoint(("out", "count")),
        "--method paper cannot aim at a --count": options.method == "paper" and "count" in given,
        "--method compact needs --parts or --areas": options.method == "compact" and not by_area,
        "--method fewest needs a size rule such as --bed": options.method == "fewest" and by_area,
    }
    for message, applies in clashes.items():
        if applies:
            raise UsageError(message)


def _flag(name: str) -> str:
    return "--" + name.replace("_", "-")
