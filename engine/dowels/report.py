"""Enters hidden joints in an assembly: its loose parts, its order, and what the user should know."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from ..basics.wording import counted, listed
from ..fabrication import Assembly, Joints, Part
from ..geometry.graph import components
from ..geometry.parts import Indices
from .fitter import Fitter
from .pegs import Peg

# Pieces that share less only touch, and nobody looks for a joint there.
_SEAM_MM2 = 100.0


def named(numbers: Sequence[int]) -> str:
    """As in "piece 3" and "pieces 3, 7"."""
    return f"piece{'s' * (len(numbers) > 1)} {listed([str(number) for number in sorted(numbers)])}"


def with_joints(assembly: Assembly, fitter: Fitter, joints: Joints | None) -> Assembly:
    """The assembly with what holds its parts together. Indices are those of its parts."""
    numbers, order = [part.number for part in assembly.parts], fitter.order
    partners: list[set[int]] = [set() for _ in numbers]
    for contact in fitter.joints:
        partners[contact.one].add(numbers[contact.other])
        partners[contact.other].add(numbers[contact.one])
    parts = [
        replace(part, held=bool(others), joined_to=tuple(sorted(others)))
        for part, others in zip(assembly.parts, partners, strict=True)
    ]
    warnings = [
        f"No way was found to slide {named([numbers[piece] for piece in group])} together. "
        "Try another seed, or draw the seams."
        for group in order.locked
    ]
    if joints is not None:
        warnings += _joint_warnings(parts, fitter, joints)
    stages = [
        (tuple(numbers[piece] for piece in stage.base), tuple(numbers[piece] for piece in stage.added))
        for stage in order.stages
    ]
    pegs = sum(fitter.joints.values(), Counter[Peg]())
    return replace(
        assembly,
        parts=tuple(parts),
        warnings=(*assembly.warnings, *warnings),
        loose=tuple(peg.loose(pegs[peg]) for peg in sorted(pegs, key=lambda peg: -peg.width)),
        order=tuple(dict.fromkeys([*(numbers[piece] for piece in order.pieces), *numbers])),
        stages=tuple(stages),
    )


def _joint_warnings(parts: Sequence[Part], fitter: Fitter, joints: Joints) -> Iterator[str]:
    asked = joints.kind if joints.is_hidden else "dowel"
    if fitter.joints and not joints.is_hidden:
        yield f"A {joints.kind} joint needs a flat design, so these pieces have hidden joints in their faces."
    kinds = [{peg.kind for peg in pegs} or {"lap"} for pegs in fitter.joints.values()]
    for kind, name in (("pin", "pins of filament"), ("lap", "a lap")):
        if kind != asked and (count := sum(kind in some for some in kinds)):
            have = "has" if count == 1 else "have"
            yield f"{counted(count, 'face')} too small for {asked}s {have} {name} instead."
    single = [contact for contact, pegs in fitter.joints.items() if pegs.total() == 1]
    if turning := {parts[piece].number for contact in single for piece in (contact.one, contact.other)}:
        yield f"There is room for only one joint on a face of {named(list(turning))}. Line those up by eye."
    if bare := _unheld(parts):
        yield f"No joint has room to hold {named(bare)} to the rest. Use glue there."
    seams = sorted({(one.one, one.other) for one in fitter.contacts if one.region.area > _SEAM_MM2})
    free = [(parts[a].number, parts[b].number) for a, b in seams if parts[b].number not in parts[a].joined_to]
    if glued := [f"{a}-{b}" for a, b in free if a not in bare and b not in bare]:
        yield f"No joint fits, or can be closed, between pieces {listed(glued)}. The other joints align them."


def _unheld(parts: Sequence[Part]) -> list[int]:
    """The parts that joints do not connect to the largest jointed group among those that touch."""
    places = {part.number: place for place, part in enumerate(parts)}

    def groups(others: Iterable[tuple[int, ...]]) -> Indices:
        pairs = [(place, places[other]) for place, some in enumerate(others) for other in some]
        return components(len(parts), *np.array(pairs, dtype=int).reshape(-1, 2).T)

    touching, held = (
        groups(part.neighbours + part.joined_to for part in parts),
        groups(p.joined_to for p in parts),
    )
    main = [np.bincount(held[touching == group]).argmax() for group in touching]
    return [part.number for part, own, largest in zip(parts, held, main, strict=True) if own != largest]
