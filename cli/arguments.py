"""The one parser of both commands."""

from argparse import ArgumentParser, Namespace, RawDescriptionHelpFormatter
from typing import NoReturn

from . import sizes
from .flags import RULES, add_flags
from .values import CHANGED

_DESCRIPTION = """\
Cut a sign, panel, map or prop into the fewest pieces that fit a printer or laser.
Lengths are millimetres, or have a unit: 250, 220,5, 25cm, 10in, 1/8in."""
_EPILOG = """\
examples:
  small-pieces sign.stl --machine "Bambu Lab P1S" --joint dovetail --nest --out sign
  small-pieces sign.svg --size 1000 --bed 250x210 --thickness 4 --joint dovetail --out sign
  small-pieces helmet.stl --machine "Prusa MK4" --joint dowel --labels --out helmet
  blender --background sign.blend --command small_pieces --object Sign --bed 250x210 --out sign

exit codes: 0 done, 1 the job cannot be done, 2 wrong arguments, 130 interrupted"""

_SIGNED = ("--up", "--front", "--avoid", "--seams", "--exclude", "--bed-centre")

# Each option, and those of which it needs one. Ignoring it in silence would hide a mistake.
_BEDS = ("machine", "bed", "round_bed", "bed_outline")
_SIZE_RULES = (*_BEDS, "straight_diameter", "geodesic_diameter", "perimeter")
_NEEDS = {
    "no_rotate": ("machine", "bed", "bed_outline"),
    **dict.fromkeys(
        ("margin", "skirt", "count", "estimate", "min_width", "whole_holes", "keep"), _SIZE_RULES
    ),
    **dict.fromkeys(("exclude", "bed_centre", "nest", "stock", "tower", "whole_bed"), _BEDS),
    **dict.fromkeys(("format", "overwrite", "only", "project", "slicer"), ("out",)),
    "kerf": ("out", "nest", "goal", "stock"),
    "bit": ("out", "joint"),
    "spacing": ("nest", "goal", "stock"),
    "material_thickness": ("apart",),
    "lock": ("keep",),
    **dict.fromkeys(("joint_size", "clearance", "fit_test"), ("joint",)),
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
        usage="%(prog)s (FILE | --object NAME) (--machine NAME | --bed WxD) [--out DIR] [options]",
        description=_DESCRIPTION,
        epilog=_EPILOG,
        formatter_class=RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    add_flags(parser)
    options = parser.parse_args(_with_signs_joined(sizes.with_beds_joined(arguments)))
    options.joint = None if options.joint == "none" else options.joint
    _check(options)
    return options


def _with_signs_joined(arguments: list[str]) -> list[str]:
    """The arguments, with `--up -z` as `--up=-z`: argparse would take a value with a minus for a flag."""
    joined: list[str] = []
    for word in arguments:
        if joined and joined[-1] in _SIGNED and word.startswith("-") and not word.startswith("--"):
            joined[-1] += f"={word}"
        else:
            joined.append(word)
    return joined


def _check(options: Namespace) -> None:
    given = {name for name, value in vars(options).items() if value is not None and value is not False}
    if given.isdisjoint((*_SIZE_RULES, "parts", "areas", "list_machines", "fit_test")):
        raise UsageError("name a --machine, or give a size rule such as --bed 250x210")
    if len(rules := [_flag(name) for name in RULES if name in given]) > 1:
        raise UsageError(f"argument {rules[1]}: not allowed with argument {rules[0]}")
    for name, needed in _NEEDS.items():
        if name in given and given.isdisjoint(needed):
            wanted = "a size rule such as --bed" if needed is _SIZE_RULES else " or ".join(map(_flag, needed))
            raise UsageError(f"{_flag(name)} needs {wanted}")
    by_area = given.isdisjoint(_SIZE_RULES)
    clashes = {
        "give a file or --object, not both": {"file", "object"} <= given,
        **{
            f"{_flag(name)} needs a file": name in given and "file" not in given
            for name in ("read", "units", "layer", "close_gaps", "dpi", "front", "plate", "part")
        },
        "--only changed needs --keep": options.only == CHANGED and "keep" not in given,
        "--project is a 3MF file, so add 3mf to --format": "project" in given
        and "3mf" not in (options.format or ["3mf"]),
        "--fit-test needs --out": "fit_test" in given and "out" not in given,
        "--fit-test cuts nothing, so leave out the design": "fit_test" in given
        and not given.isdisjoint(("file", "object")),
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
