"""What the guide says: what is needed, and the order of the work."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping
from itertools import groupby

from ....basics.wording import counted
from ....meshes.mesh import Material
from ..notices import change_text
from ..pieces import PieceSet


def facts(group: PieceSet, filaments: Mapping[Material, int]) -> Iterator[str]:
    """The counts, the loose parts, the filaments, and the pieces that are alike."""
    beds = f" on {counted(group.layout.beds, 'bed')}" if group.layout else ""
    copies = f", {group.copies:,} copies" * (group.copies > 1)
    yield f"{counted(len(group.pieces), 'piece')}{copies}{beds}."
    made = [(key.name.removeprefix(f"{group.title} "), key.quantity) for key in group.keys]
    for verb, loose in (("Make", made), ("Buy", group.bought)):
        if loose:
            yield f"{verb}: {', '.join(f'{count * group.copies} x {name}' for name, count in loose)}."
    if len(filaments) > 1 and not group.pieces[0].material:
        named = (
            f"{number} is {one.colour if one.filament and one.colour else one.name}"
            for one, number in filaments.items()
        )
        yield f"Filaments in 3MF files: {', '.join(named)}."
    if group.stages and (made or group.bought):
        yield "Before each push, set those into the holes of the faces that meet. Try it dry, and then glue."
    if group.changes:
        yield f"While printing: {', '.join(map(change_text, group.changes))}."
    alike = defaultdict[int, list[int]](list)
    for piece in group.pieces:
        alike[piece.alike or piece.number].append(piece.number)
    if sets := [spans(own, " + ") for own in alike.values() if own[1:]]:
        but = " but for their labels" * any(piece.label for piece in group.pieces)
        yield f"Alike{but}, so that the first one's file can make them all: {'; '.join(sets)}."


def steps(group: PieceSet) -> list[str]:
    """The order of assembly. Each step says which of the pieces before it a piece is joined to."""
    pieces, found, placed = {piece.number: piece for piece in group.pieces}, list[str](), set[int]()
    for base, added in group.stages:
        found.append(f"Push {spans(added, ' + ')} onto {spans(base, ' + ')}.")
        placed.update(base, added)
    for number in dict.fromkeys((*group.order, *pieces)):
        if number in placed or (piece := pieces.get(number)) is None:
            continue
        joined = placed.intersection(piece.joined_to)
        beside = placed.intersection(piece.neighbours) - joined
        if joined:
            words = f"Join {number} to {spans(joined)}" + f", beside {spans(beside)}" * bool(beside)
        else:
            words = f"Glue {number} to {spans(beside)}" if beside else f"Lay down {number}"
        found.append(words + f" ({piece.material})" * bool(piece.material) + ".")
        placed.add(number)
    found += ["Press the keys in from the back."] * bool(group.key_places)
    return [f"{index}) {words}" for index, words in enumerate(found, start=1)]


def spans(numbers: Collection[int], between: str = ", ") -> str:
    """The numbers in order, with runs of three or more shortened.

    >>> spans({7, 1, 2, 3, 8})
    '1-3, 7, 8'
    """
    runs = (
        [n for _, n in run] for _, run in groupby(enumerate(sorted(numbers)), lambda pair: pair[1] - pair[0])
    )
    return between.join(f"{run[0]}-{run[-1]}" if run[2:] else between.join(map(str, run)) for run in runs)
