"""A cut's objects as the piece set that the engine nests and writes."""

import json
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import bpy
import numpy as np
import shapely
from mathutils import Euler
from shapely import Polygon

from ...engine.basics.steps import Steps, at
from ...engine.formats import ExportPiece, PieceSet
from ...engine.formats.writing.pieces import titled
from ...engine.job import SPACING_MM, Outcome
from ...engine.job.nesting import layout_steps
from ...engine.machines import Machine, machine_from_data
from ...engine.meshes.projects import Project
from ...engine.nesting import Layout
from ..settings.relevance import unused
from ..units import millimetres_per_unit, to_millimetres, typed
from .cuts import edited_pieces
from .read_back import ReadBack, read_back, stretch
from .records import neighbours_of, objects_of, pieces_of
from .stored_bounds import bound_of

# Of the bed's size: what float32 can move a corner by, between a job and its pieces read back.
STORED_SLACK = 4e-6
# Keys are alike if their measures agree to this many digits.
_KEY_DIGITS = 4
# The fields of a piece set that no single object can tell.
_OF_THE_WHOLE = ("copies", "bought", "order", "stages", "face_down")


@dataclass(frozen=True)
class ReadCut:
    """Pieces of one cut, with the keys that they take."""

    cut: bpy.types.Collection
    pieces: PieceSet
    machine: Machine
    objects: tuple[ReadBack, ...]
    """In the order of `PieceSet.to_nest`, for one copy."""
    stock: tuple[Polygon, ...]


def dump_extras(outcome: Outcome) -> str:
    """What `read_cut_steps` needs of an outcome, and no object holds."""
    pieces, stock = outcome.piece_set(bare=True), outcome.settings.stock
    assert isinstance(stock, tuple), "the sidebar gives all materials one list of offcuts"
    extras = {name: getattr(pieces, name) for name in _OF_THE_WHOLE}
    return json.dumps(extras | {"stock": [offcut.wkb_hex for offcut in stock]})


def read_cut_steps(
    pieces: Sequence[bpy.types.Object],
    depsgraph: bpy.types.Depsgraph,
    *,
    labelled: bool = False,
) -> Steps[ReadCut]:
    """Read some pieces of one cut, given by number. `labelled` adds their labels as lines."""
    cut, scale = pieces[0].small_pieces.cut, millimetres_per_unit(depsgraph.scene)
    numbers = {piece.small_pieces.number for piece in pieces}
    is_whole = set(pieces).issuperset(pieces_of(cut))
    loose = (obj for obj in objects_of(cut) if obj.small_pieces.is_key)
    keys = [obj for obj in loose if is_whole or numbers.intersection(neighbours_of(obj))]
    bound = (bound := bound_of(pieces[0])) and bound.scaled(scale)
    # If the whole assembly was scaled or mirrored, so were the places of its pieces.
    spread, read = np.median([stretch(obj) for obj in pieces], axis=0), list[ReadBack]()
    for obj in (*pieces, *keys):
        done = len(read) / (len(pieces) + len(keys))
        reading = read_back(obj, depsgraph, spread, labelled=labelled)
        read.append((yield from at(done, reading)))
    read, kinds = read[: len(pieces)], _key_kinds(read[len(pieces) :])
    title, stored = cut.small_pieces.title, cut.small_pieces.machine
    machine = machine_from_data(json.loads(stored)).scaled(scale) if stored else Machine(bound)
    key_kinds = sum(not kind[0].obj.small_pieces.loose_name for kind in kinds)
    blanks = []
    for place, kind in enumerate(kinds, 1):
        name = kind[0].obj.small_pieces.loose_name or "key" + f" {place}" * (key_kinds > 1)
        blanks.append(
            replace(kind[0].piece, name=f"{titled(title, kind[0].piece.material)} {name}", quantity=len(kind))
        )
    each_key = [key for kind in kinds for key in kind]
    placed = [key for key in each_key if key.place]
    extras, project = json.loads(cut.small_pieces.extras or "{}"), cut.small_pieces.project
    found = replace(
        PieceSet(title, _with_alike(cut, read), bound, machine, None, tuple(blanks)),
        key_places=tuple(key.place for key in placed),
        key_materials=tuple(key.piece.material for key in placed),
        project=Project.from_text(project) if project else None,
        placement=np.array(Euler(cut.small_pieces.rotation).to_matrix().to_4x4(), dtype=float),
        **{name: _tuples(extras[name]) for name in _OF_THE_WHOLE if name in extras and is_whole},
    )
    stock = tuple(map(shapely.from_wkb, extras.get("stock", ())))
    return ReadCut(cut, found, machine, (*read, *each_key), stock)


def _tuples(stored: Any) -> Any:
    """JSON's lists as the tuples that they were."""
    return tuple(map(_tuples, stored)) if isinstance(stored, list) else stored


def _with_alike(cut: bpy.types.Collection, read: list[ReadBack]) -> tuple[ExportPiece, ...]:
    """The pieces, each with the first among them that it was cut like, unless either has been edited."""
    edited = set(edited_pieces([cut])) if any(one.obj.small_pieces.alike for one in read) else set()
    firsts, pieces = dict[int, int](), []
    for one in read:
        number = one.piece.number
        first = (
            number if one.obj in edited else firsts.setdefault(one.obj.small_pieces.alike or number, number)
        )
        pieces.append(replace(one.piece, alike=first * (first != number)))
    return tuple(pieces)


def spacing_of(cut: bpy.types.Collection, scene: bpy.types.Scene) -> float:
    """The spacing that the cut was made with, in millimetres."""
    spacing = cut.small_pieces.spacing
    return SPACING_MM if spacing < 0 else to_millimetres(scene, spacing)


def nesting_of(
    cut: bpy.types.Collection, scene: bpy.types.Scene, asked: bool | None, as_sidebar: bool
) -> tuple[float, float] | None:
    """The spacing and kerf with which to nest the cut, or None for a bed to each piece.

    Unless nesting is `asked` for or against, the sidebar decides, or else how the cut was made.
    """
    sidebar, record = scene.small_pieces, cut.small_pieces
    if as_sidebar:
        wanted = sidebar.nest and has_bed(cut) if asked is None else asked
        return (
            (typed(sidebar.spacing_mm), typed(sidebar.kerf_mm) * ("kerf" not in unused(sidebar)))
            if wanted
            else None
        )
    wanted = record.nested if asked is None else asked
    return (spacing_of(cut, scene), to_millimetres(scene, record.kerf)) if wanted else None


def has_bed(cut: bpy.types.Collection) -> bool:
    """Whether the cut was made for a bed, and not for a measure or by area."""
    bound = bound_of(pieces_of(cut)[0])
    return bound is not None and bound.bed() is not None


def nested_steps(read: ReadCut, spacing: float, kerf: float) -> Steps[Layout]:
    """The cut's own layout if it still holds at this spacing and kerf, in millimetres, or else a new one."""
    machine, gap = read.machine, spacing + kerf
    slack = STORED_SLACK * machine.bound.span if machine.bound else 0.0
    known = Layout.from_data(json.loads(stored)) if (stored := read.cut.small_pieces.layout) else None
    earlier = replace(known, spacing=gap) if known and abs(known.spacing - gap) <= slack else None
    # Pieces that fill the bed exactly may have grown by a rounding.
    for step in layout_steps(read.pieces, machine, spacing, kerf, read.stock, slack=slack, earlier=earlier):
        yield step.fraction
    assert step.best is not None, "nesting ends with a layout or an error"
    return step.best


def _key_kinds(keys: list[ReadBack]) -> list[list[ReadBack]]:
    """The keys and then the dowels in groups of like ones, the largest first. An edited one is its own."""
    kinds: dict[Hashable, list[ReadBack]] = {}
    for key in keys:
        outline = key.piece.outline
        measures = outline.area, outline.length, *outline.bounds, key.piece.thickness
        kind = key.piece.material, *(f"{value:.{_KEY_DIGITS}g}" for value in measures)
        kinds.setdefault(kind, []).append(key)
    return sorted(kinds.values(), key=lambda kind: (not kind[0].place, -kind[0].piece.outline.area))
