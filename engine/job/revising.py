"""Second looks at a finished search, for what only the whole job knows: towers, layers and details."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

import shapely
from shapely.geometry.base import BaseGeometry

from ..basics.steps import Pauses
from ..basics.wording import Notice, counted
from ..bounds import Bound
from ..layers.staggering import LowerSeams
from ..quality import Fault, FaultKind
from ..result import Partition, Progress
from ..search import size_lower_bound
from .searching import Search

# A setting is pointed out where it takes more than this many times the pieces.
_COSTLY = 1.25
# Of a draft's pieces: a full search saves up to this share, and as a rule none of fewer than ten.
_SAVED = 0.1
_TOWER = (
    "With room for the prime tower it takes {}. Without one it takes {:,}: "
    "if you change filament by hand, use --tower 0, or set Prime Tower to 0."
)
_DETAILS = (
    "Keeping the details whole takes {}. With seams through them it takes {:,}: "
    "use --cut-details, or turn off Keep Details Whole."
)


def revised(search: Search, found: Partition, *, hurry: bool) -> Pauses[Partition]:
    """The partition, or one that serves the job better. In a `hurry`, only what must be is done."""
    if search.in_height or search.machine.bound is None or search.settings.count:
        return found
    if search.tower and not search.kept:
        tidy = found if found.tidy else found.tidy_cut
        tidily = replace(search, settings=replace(search.settings, goal="tidy"))
        found = yield from _for_the_tower(search, found, hurry)
        if tidy and not found.tidy:  # It is offered as what the goal Tidy gives, so it takes the same way.
            tidy = yield from _for_the_tower(tidily, tidy, hurry)
            found = tidy if len(tidy.pieces) <= len(found.pieces) else replace(found, tidy_cut=tidy)
    if hurry or search.kept or search.settings.method == "paper":
        return found
    if search.lower:
        found = yield from _staggered(search, found)
    return (yield from _with_costly_setting(search, found))


def _result(steps: Iterator[Progress]) -> Pauses[Partition]:
    best = None
    for step in steps:
        best = step.best
        yield
    assert best is not None, "steps end with a result or an error"
    return best


def _for_the_tower(search: Search, found: Partition, hurry: bool) -> Pauses[Partition]:
    """A cut in which only the pieces of several filaments leave room for the tower, if that takes fewer."""
    shape, bed, tower = search.design.shape, search.machine.bound, search.tower
    assert bed is not None and tower is not None
    needing = tower.needed_by(found.pieces)
    # What the search has proved holds only if every piece needs the room.
    found = replace(found, bound=bed, lower_bound=size_lower_bound(shape, bed))
    plain = [index for index in range(len(found.pieces)) if index not in needing]
    if hurry or len(plain) < 2 or search.settings.goal == "beds" or search.settings.method == "paper":
        return found
    roomy = yield from _cut_again(search, found, plain, bed)
    is_better = len(roomy.pieces) < len(found.pieces) and roomy.score.is_as_sound_as(found.score)
    return roomy if is_better else found


def _cut_again(search: Search, found: Partition, chosen: list[int], bound: Bound) -> Pauses[Partition]:
    """The partition, with the pieces of these indices cut anew for another bound."""
    pieces = found.pieces
    region = shapely.union_all([pieces[index] for index in chosen])
    again = yield from _result(search.partitions(region, bound, seams=_seams_across(search, region)))
    rest = [index for index in range(len(pieces)) if index not in chosen]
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
    if not followed:
        return found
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


def _with_costly_setting(search: Search, found: Partition) -> Pauses[Partition]:
    """The partition, with a warning if the prime tower, or else whole details, make it so many pieces."""
    design, bed, tower, count = search.design, search.machine.bound, search.tower, len(found.pieces)
    assert bed is not None
    trials: list[tuple[str, dict[str, object], Bound, Sequence[BaseGeometry]]] = []
    if tower:
        trials.append((_TOWER, {"tower": 0.0}, bed, search.guides.avoid))
    if len(search.guides.avoid) > len(design.avoid):
        trials.append((_DETAILS, {"keep_details": False}, tower.bound if tower else bed, design.avoid))
    for text, remedy, bound, avoid in trials if count > _COSTLY * found.lower_bound else ():
        for effort, saved in {"draft": _SAVED, search.settings.effort: 0.0}.items():
            steps = search.partitions(design.shape, bound, avoid=list(avoid), effort=effort)
            fewer = len((yield from _result(steps)).pieces)
            if count <= _COSTLY * (fewer - int(saved * fewer)):
                break
        else:
            fault = Fault(FaultKind.COSTLY_SETTING, count - fewer)
            advice = Notice(text.format(counted(count, "piece"), fewer), remedy, fault)
            return replace(found, warnings=(*found.warnings, advice))
    return found
