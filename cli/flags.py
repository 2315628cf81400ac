"""The flags, in the groups that the help shows."""

from argparse import ArgumentParser, ArgumentTypeError
from pathlib import Path

from ..engine import fabrication
from ..engine.formats import FORMATS
from ..engine.formats.reading import ROLES
from ..engine.formats.reading.svg import READINGS
from ..engine.job import GOALS, SPACING_MM
from ..engine.search import EFFORTS
from ..engine.solids import UP_AXES
from . import sizes


def add_flags(parser: ArgumentParser) -> None:
    for add in (
        _add_shape,
        _add_rules,
        _add_machine,
        _add_search,
        _add_seams,
        _add_parts,
        _add_beds,
        _add_output,
    ):
        add(parser)


def _add_shape(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("design").add_argument
    add("file", nargs="?", type=Path, metavar="FILE", help="an SVG, DXF, STL, 3MF or OBJ file to cut")
    add("--object", action="append", metavar="NAME", help="in Blender: an object to cut; may be repeated")
    add("--size", type=sizes.size, metavar="L", help="scale the shape so that its longer side is this long")
    add(
        "--read",
        type=str.lower,
        choices=READINGS,
        help="auto (default): coloured fills are material and bare strokes are cut lines; "
        "painted: all paint is material; outlines: every path is a cut line",
    )
    add(
        "--units",
        type=str.lower,
        choices=("mm", "cm", "in", "m"),
        help="the file's unit, over what it declares",
    )
    add(
        "--up",
        type=str.lower,
        choices=UP_AXES,
        help="a solid's upright axis; default: the flat side goes down",
    )
    add(
        "--layer",
        type=_layer,
        action="append",
        metavar="KEY=ROLE",
        help=f"give a layer or a colour (#rrggbb) a role: {', '.join(ROLES)}; may be repeated",
    )
    add(
        "--close-gaps",
        type=sizes.length,
        metavar="L",
        help="close gaps in a drawing's outline up to this wide",
    )


def _add_rules(parser: ArgumentParser) -> None:
    group = parser.add_argument_group("machine or size rule (choose one)")
    add = group.add_mutually_exclusive_group().add_argument
    add("--machine", metavar="NAME", help='a printer or laser by name, such as "Bambu Lab P1S"')
    add("--list-machines", action="store_true", help="print the machines that are known")
    add("--bed", type=sizes.bed, metavar="WxD", help="each piece fits this rectangle, such as 250x210")
    add("--round-bed", type=sizes.size, metavar="L", help="each piece fits a circle of this diameter")
    add("--bed-outline", type=Path, metavar="BED.svg", help="each piece fits this convex outline")
    add("--straight-diameter", type=sizes.size, metavar="L", help="the longest straight span of a piece")
    add("--geodesic-diameter", type=sizes.size, metavar="L", help="the longest path within a piece")
    add("--perimeter", type=sizes.size, metavar="L", help="the longest edge of a piece, holes included")
    add("--parts", type=int, metavar="N", help="this many pieces of equal area")
    add("--areas", type=sizes.shares, metavar="1,1,2", help="pieces with these shares of the area")


def _add_machine(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("more about the machine").add_argument
    add("--no-rotate", action="store_true", help="pieces fit the bed as they lie, without turning")
    add("--margin", type=sizes.length, metavar="L", help="keep this much free all round the bed")
    add(
        "--skirt",
        type=sizes.length,
        metavar="L",
        help="further room for a skirt or brim; default: the machine's",
    )
    add("--max-height", type=sizes.length, metavar="L", help="the build height; taller pieces are refused")
    add(
        "--exclude",
        action="append",
        metavar="POINTS",
        help="an area of the bed to keep free, such as 0x0,18x28",
    )
    add(
        "--bed-centre",
        metavar="POINT",
        help="the middle of the bed in the machine's coordinates, such as 0x0",
    )


def _add_search(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("cutting").add_argument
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


def _add_seams(parser: ArgumentParser) -> None:
    add = parser.add_argument_group(
        "seams",
        "Points are millimetres from the design's lower left. In Blender, objects and collections serve too.",
    ).add_argument
    add(
        "--avoid", action="append", metavar="POINTS", help="a zone that no seam enters, such as 100x50,180x90"
    )
    add("--seams", action="append", metavar="POINTS", help="a line that must be cut, such as 300x0,300x200")
    add(
        "--marked-seams", action="store_true", help="in Blender: cut along the edges that are marked as seams"
    )
    add(
        "--whole-holes",
        type=sizes.length,
        metavar="L",
        help="holes this wide stay whole; default: 12%% of the bed",
    )
    add("--cut-details", action="store_true", help="let seams cross letters, pockets and small marks")


def _add_beds(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("beds").add_argument
    add("--nest", action="store_true", help="put several pieces on each bed, and write one file a bed")
    add("--goal", type=str.lower, choices=GOALS, help="what to have fewest of; beds always nests")
    add("--spacing", type=sizes.length, metavar="L", help=f"between nested pieces; default: {SPACING_MM:g}")


def _add_parts(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("parts").add_argument
    add("--thickness", type=sizes.length, metavar="L", help="default: a plate's own, or flat")
    add("--joint", type=str.lower, choices=("none", *fabrication.JOINT_KINDS), help="tabs or loose keys")
    add("--joint-size", type=sizes.size, metavar="L", help=f"default: {fabrication.JOINT_SIZE_MM:g}")
    add(
        "--clearance",
        type=sizes.length,
        metavar="L",
        help=f"gap at a seam; default: {fabrication.CLEARANCE_MM:g}",
    )
    add(
        "--fit-test", action="store_true", help="write pairs of the joint at five clearances, and cut nothing"
    )
    add("--labels", action="store_true", help="mark each piece with its number")
    add("--label-height", type=sizes.size, metavar="L", help=f"default: {fabrication.LABEL_HEIGHT_MM:g}")
    add("--label-depth", type=sizes.length, metavar="L", help=f"default: {fabrication.LABEL_DEPTH_MM:g}")
    add("--label-side", type=str.lower, choices=fabrication.LABEL_SIDES, help="default: underside")
    add(
        "--mark-depth",
        type=sizes.size,
        metavar="L",
        help="how deep a drawing's marks are engraved in a plate",
    )


def _add_output(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("output").add_argument
    add("--out", type=Path, metavar="DIR", help="write the pieces, an assembly map and a parts list here")
    add(
        "--format",
        type=_formats,
        action="extend",
        metavar="LIST",
        help=f"any of {','.join(FORMATS)}; default: stl with a thickness, else svg; svg for a laser",
    )
    add("--kerf", type=sizes.length, metavar="L", help="width of the cut, allowed for in svg and dxf")
    add(
        "--bit",
        type=sizes.length,
        metavar="L",
        help="a router bit's diameter: joints get relief in svg and dxf",
    )
    add("--overwrite", action="store_true", help="replace files that exist")
    add("--json", action="store_true", help="print the report as JSON")


def _formats(text: str) -> list[str]:
    names = [name.lstrip(".") for name in text.lower().replace(",", " ").split()]
    if not names or not set(names) <= set(FORMATS):
        raise ArgumentTypeError(f'"{text}" is not a list of {", ".join(FORMATS)}')
    return names


def _layer(text: str) -> tuple[str, str]:
    key, _, role = text.rpartition("=")
    if not key.strip() or role.strip().lower() not in ROLES:
        raise ArgumentTypeError(f'"{text}" is not a layer or #rrggbb, then =, then one of {", ".join(ROLES)}')
    return key.strip(), role.strip().lower()
