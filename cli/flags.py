"""The flags, in the groups that the help shows. They follow the sidebar, the common ones first."""

from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from ..engine import fabrication
from ..engine.fabrication import HIDDEN_KINDS, JOINT_KINDS
from ..engine.formats import FORMATS
from ..engine.formats.reading import READINGS, ROLES, UNITS
from ..engine.job import DENSITY, GOALS, SPACING_MM
from ..engine.machines import SLICERS
from ..engine.search import EFFORTS
from ..engine.solids import UP_AXES
from . import sizes, values

_SWITCH: dict[str, Any] = {"action": "store_true"}
_LENGTH: dict[str, Any] = {"type": sizes.length, "metavar": "L"}
_SIZE: dict[str, Any] = {"type": sizes.size, "metavar": "L"}
_NUMBER: dict[str, Any] = {"type": int, "metavar": "N"}
_POINTS: dict[str, Any] = {"action": "append", "metavar": "POINTS"}

RULES = (
    *("machine", "list_machines", "bed", "round_bed", "bed_outline"),
    *("straight_diameter", "geodesic_diameter", "perimeter", "parts", "areas"),
)
"""The options of which a command takes just one."""


def add_flags(parser: ArgumentParser) -> None:
    for add in (
        _common,
        _machine,
        _seams,
        _joints,
        _beds,
        _changes,
        _files,
        _drawings,
        _models,
        _other_rules,
    ):
        add(parser)


def _one_of(*choices: str) -> dict[str, Any]:
    return {"type": str.lower, "choices": choices}


def _common(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("most jobs need only these").add_argument
    add("file", nargs="?", type=Path, metavar="FILE", help="SVG, DXF, STL, 3MF, OBJ, GLB, glTF or PLY")
    add("--object", action="append", metavar="NAME", help="in Blender: an object to cut; may be repeated")
    add("--machine", metavar="NAME", help='a printer or laser by name, such as "Bambu Lab P1S"')
    add("--bed", type=sizes.bed, metavar="WxD", help="in place of a machine: a bed such as 250x210")
    add("--size", **_SIZE, help="scale the design so that its longest side is this long")
    add("--thickness", **_LENGTH, help="default: a plate's own, or flat")
    add("--goal", **_one_of(*GOALS), help="the fewest pieces (default), beds, or pieces with tidy seams")
    add("--joint", **_one_of("none", *JOINT_KINDS, *HIDDEN_KINDS), help="tabs, loose keys or hidden joints")
    add("--labels", **_SWITCH, help="mark each piece with its number")
    add("--nest", **_SWITCH, help="put several pieces on each bed, and write one file a bed")
    add("--out", type=Path, metavar="DIR", help="write the pieces, an assembly guide and a parts list here")
    add(
        "--format",
        type=values.formats,
        action="extend",
        metavar="LIST",
        help=f"any of {','.join(FORMATS)}; default: stl with a thickness, else svg; svg for a laser",
    )


def _machine(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("machine").add_argument
    add("--list-machines", **_SWITCH, help="print the machines that are known")
    add("--round-bed", **_SIZE, help="each piece fits a circle of this diameter")
    add("--bed-outline", type=Path, metavar="BED.svg", help="each piece fits this convex outline")
    add("--no-rotate", **_SWITCH, help="pieces fit the bed as they lie, without turning")
    add("--margin", **_LENGTH, help="keep this much free all round the bed")
    add("--skirt", **_LENGTH, help="further room for a skirt or brim; default: the machine's")
    add("--max-height", **_LENGTH, help="the build height; default: the machine's")
    add("--exclude", **_POINTS, help="an area of the bed to keep free, such as 0x0,18x28")
    add("--bed-centre", metavar="POINT", help="the bed's middle in the machine's coordinates, such as 0x0")
    add("--tower", **_LENGTH, help="the prime tower's side, 0 for none; default: the machine's")
    add("--whole-bed", **_SWITCH, help="use all of the bed, even if pieces must then be moved in the slicer")
    add("--kerf", **_LENGTH, help="width of a laser's cut, allowed for in svg and dxf")
    add("--bit", **_LENGTH, help="a router bit's diameter: joints get relief in svg and dxf")


def _seams(parser: ArgumentParser) -> None:
    about = (
        "Points are millimetres from the design's lower left. In Blender, objects and collections serve too."
    )
    add = parser.add_argument_group("seams", about).add_argument
    add("--avoid", **_POINTS, help="a zone that no seam enters, such as 100x50,180x90")
    add("--seams", **_POINTS, help="a line that must be cut, such as 300x0,300x200")
    add(
        "--plane",
        type=values.plane,
        action="append",
        metavar="AXIS=L",
        help="cut a model this far along its own axis, as in z=120",
    )
    add("--marked-seams", **_SWITCH, help="in Blender: cut along the edges that are marked as seams")
    add("--whole-holes", **_LENGTH, help="holes this wide stay whole; default: 12%% of the bed")
    add("--cut-details", **_SWITCH, help="let seams cross letters, pockets and small marks")
    add("--straight-down", **_SWITCH, help="never cut a model in height")
    add("--min-width", **_LENGTH, help="avoid thinner parts; default: 2%% of the bed")
    add("--effort", **_one_of(*EFFORTS), default="normal", help="default: normal")
    add("--seed", **_NUMBER, default=0, help="another seed gives other seams")


def _joints(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("joints and labels").add_argument
    add("--joint-size", **_SIZE, help=f"default: {fabrication.JOINT_SIZE_MM:g}")
    add("--clearance", **_LENGTH, help=f"gap at a seam; default: {fabrication.CLEARANCE_MM:g}")
    add("--fit-test", **_SWITCH, help="write pairs of the joint at five clearances, and cut nothing")
    add("--label-height", **_SIZE, help=f"default: {fabrication.LABEL_HEIGHT_MM:g}")
    add("--label-depth", **_LENGTH, help=f"default: {fabrication.LABEL_DEPTH_MM:g}")
    add("--label-side", **_one_of(*fabrication.LABEL_SIDES), help="default: underside")


def _beds(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("materials and beds").add_argument
    add("--apart", **_SWITCH, help="cut and nest each layer, colour or material on its own")
    add(
        "--material-thickness",
        type=values.thickness,
        action="append",
        metavar="NAME=L",
        help="with --apart: one layer's own thickness; may be repeated",
    )
    add("--copies", **_NUMBER, help="so many of the design, cut once")
    add(
        "--stock",
        action="append",
        metavar="[NAME=]FILE",
        help="an offcut to use first, or one material's; nests",
    )
    add("--spacing", **_LENGTH, help=f"between nested pieces; default: {SPACING_MM:g}")


def _changes(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("after a change").add_argument
    add("--keep", type=Path, metavar="DIR", help="keep the seams and numbers of the export in this folder")
    add(
        "--lock",
        type=values.numbers,
        metavar="LIST",
        help="with --keep: these pieces never change; 0 for none",
    )
    add("--only", type=values.pieces, metavar="LIST", help="write just these pieces: 7, or 3,7-9, or changed")


def _files(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("files").add_argument
    add(
        "--project",
        type=Path,
        nargs="?",
        const=values.OWN_PROJECT,
        metavar="FILE",
        help="write all beds as one 3MF, with the settings of this slicer project or of the design itself",
    )
    add("--slicer", **_one_of(*SLICERS), help="whose layout 3MF files get; default: the machine's")
    add("--density", type=sizes.number, metavar="D", help=f"g/cm3, for the weights; default: {DENSITY:g}")
    add("--overwrite", **_SWITCH, help="replace files that exist")
    add("--json", **_SWITCH, help="print the report as JSON")
    add("--estimate", **_SWITCH, help="only give bounds on the number of pieces")


def _drawings(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("reading a drawing").add_argument
    add("--units", **_one_of(*UNITS), help="the file's unit, over what it declares; for models too")
    add("--dpi", type=sizes.number, metavar="N", help="an SVG's pixels to the inch, such as 72")
    add(
        "--read",
        **_one_of(*READINGS),
        help="auto (default): coloured fills are material and bare strokes are cut lines; "
        "painted: all paint is material; outlines: every path is a cut line",
    )
    add(
        "--layer",
        type=values.layer,
        action="append",
        metavar="KEY=ROLE",
        help=f"give a layer or a colour (#rrggbb) a role: {', '.join(ROLES)}; may be repeated",
    )
    add("--close-gaps", **_LENGTH, help="close gaps in the outline up to this wide")
    add("--mark-depth", **_SIZE, help="how deep marks are engraved in a plate")


def _models(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("reading a model").add_argument
    add("--up", **_one_of(*UP_AXES), help="the upright axis; default: the flat side goes down")
    add("--front", **_one_of(*UP_AXES), help="the axis that points at the viewer; default: the detailed side")
    add("--plate", **_NUMBER, help="one plate of a slicer project")
    add("--part", action="append", metavar="NAME", help="one object of a slicer project; may be repeated")


def _other_rules(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("other ways to cut").add_argument
    add("--straight-diameter", **_SIZE, help="the longest straight span of a piece")
    add("--geodesic-diameter", **_SIZE, help="the longest path within a piece")
    add("--perimeter", **_SIZE, help="the longest edge of a piece, holes included")
    add("--parts", **_NUMBER, help="this many pieces of equal area")
    add("--areas", type=sizes.shares, metavar="1,1,2", help="pieces with these shares of the area")
    add("--count", **_NUMBER, help="at most this many pieces, each as small as it can be")
    add(
        "--method",
        **_one_of("fewest", "compact", "paper"),
        help="default: fewest, and compact for areas; paper: the published algorithms",
    )
