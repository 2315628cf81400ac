"""Second looks at a finished search, for what only the whole job knows: towers, layers and details."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import shapely

from ..basics.steps import Pauses
from ..basics.wording import Notice, counted
from ..layers.staggering import LowerSeams
from ..quality import Fault, FaultKind
from ..result import Partition, Progress
from ..search import size_lower_bound
from .searching import Search

# Of the pieces: with fewer than this of one colour, a cut that lets them fill the bed saves next to nothing.
_PLAIN_SHARE = 1 / 3
# Whole details are pointed out where they take more than this many times the pieces.
_COSTLY = 1.25
# Of a draft's pieces: a full search saves up to this share, and as a rule none of fewer than ten.
_SAVED = 0.1


def revised(search: Search, found: Partition, *, hurry: bool) -> Pauses[Partition]:
    """The partition, or one that serves the job better. In a `hurry`, only what must be is done."""
    if search.in_height or search.machine.bound is None or search.settings.count:
        return found
    if search.tower:
        found = yield from _for_the_tower(search, found, hurry)
    if hurry or search.kept or search.settings.method == "paper":
        return found
    if search.lower:
        found = yield from _staggered(search, found)
    return (yield from _with_cost_of_details(search, found))


def _result(steps: Iterator[Progress]) -> Pauses[Partition]:
    best = None
    for step in steps:
        best = step.best
        yield
    assert best is not None, "steps end with a result or an error"
    return best


def _for_the_tower(search: Search, found: Partition, hurry: bool) -> Pauses[Partition]:
    """A cut in which only the pieces of several filaments leave room for the tower, if that is better."""
    shape, bed, tower = search.design.shape, search.machine.bound, search.tower
    assert bed is not None and tower is not None
    if search.kept:
        return (yield from _with_tower_room(search, found))
    # What the search has proved holds only if every piece needs the room.
    least, plain = size_lower_bound(shape, bed), len(found.pieces) - len(tower.needed_by(found.pieces))
    tidy_cut = found.tidy_cut and replace(found.tidy_cut, bound=bed, lower_bound=least)
    found = replace(found, bound=bed, lower_bound=least, tidy_cut=tidy_cut)
    may_gain = plain >= _PLAIN_SHARE * len(found.pieces) and len(found.pieces) > least
    if hurry or not may_gain or search.settings.goal == "beds" or search.settings.method == "paper":
        return found
    roomy = yield from _with_tower_room(search, (yield from _result(search.partitions(shape, bed))))
    best = roomy if roomy.score.beats(found.score, search.goal) else found
    return replace(best, lower_bound=roomy.lower_bound)


def _with_tower_room(search: Search, found: Partition) -> Pauses[Partition]:
    """The partition, with the pieces cut anew that need a tower and leave it no room."""
    tower, pieces = search.tower, found.pieces
    assert tower is not None
    crowded = [index for index in tower.needed_by(pieces) if not tower.bound.fits(pieces[index])]
    if not crowded:
        return found
    region = shapely.union_all([pieces[index] for index in crowded])
    again = yield from _result(search.partitions(region, tower.bound, seams=_seams_across(search, region)))
    rest = [index for index in range(len(pieces)) if index not in crowded]
    fragile = (
        *again.fragile,
        *(len(again.pieces) + rest.index(each) for each in found.fragile if each in rest),
    )
    others = [fault for fault in (*found.faults, *again.faults) if fault.kind is not FaultKind.FRAGILE]
    joined = replace(
        found,
        pieces=(*again.pieces, *(pieces[index] for index in rest)),
        tidy=found.tidy and again.tidy,
        tidy_cut=None,
        symmetry=(),
    )
    return joined.with_faults(
        [*dict.fromkeys(others), Fault(FaultKind.FRAGILE, len(fragile), pieces=fragile)]
    )


def _seams_across(search: Search, region: shapely.Geometry) -> list[shapely.Geometry]:
    return [line for line in search.guides.seams if shapely.crosses(line, region)]


def _staggered(search: Search, found: Partition) -> Pauses[Partition]:
    """A cut whose seams do not run along those of the sections under it."""
    shape, bound = search.design.shape, search.machine.bound
    assert bound is not None
    lower = LowerSeams(search.lower, bound.span)
    best, followed = found, lower.followed(found.pieces).sum()
    for zones in (lower.strips(found.pieces), lower.discs(shape)):
        if not followed and len(best.pieces) <= len(found.pieces):
            break
        other = yield from _result(search.partitions(shape, bound, avoid=[*search.guides.avoid, *zones]))
        rest = lower.followed(other.pieces).sum()
        is_better = (rest, len(other.pieces)) < (followed, len(best.pieces))
        if is_better and other.score.is_as_sound_as(found.score):
            best = replace(other, zones=found.zones, lower_bound=found.lower_bound, tidy_cut=None)
            followed = rest
    text = f"For {followed:.0f} mm its seams run along those of the layer below. Glue the layers well there."
    return replace(best, warnings=(*best.warnings, *[text] * bool(followed)))


def _with_cost_of_details(search: Search, found: Partition) -> Pauses[Partition]:
    """The partition, with a warning if keeping letters, pockets and hinges whole is what makes it so many."""
    design, bound, count = search.design, search.machine.bound, len(found.pieces)
    if len(search.guides.avoid) == len(design.avoid) or count <= _COSTLY * found.lower_bound:
        return found
    bound = search.tower.bound if search.tower else bound
    for effort, saved in {"draft": _SAVED, search.settings.effort: 0.0}.items():
        free = yield from _result(
            search.partitions(design.shape, bound, avoid=list(design.avoid), effort=effort)
        )
        if count <= _COSTLY * (len(free.pieces) - int(saved * len(free.pieces))):
            return found
    text = (
        f"Keeping the details whole takes {counted(count, 'piece')}. With seams through them it takes "
        f"{len(free.pieces):,}: use --cut-details, or turn off Keep Details Whole."
    )
    advice = Notice(text, {"keep_details": False}, Fault(FaultKind.COSTLY_SETTING, count - len(free.pieces)))
    return replace(found, warnings=(*found.warnings, advice))
