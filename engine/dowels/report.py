"""Enters hidden joints in an assembly: its loose parts, its order, and what the user should know."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace

from ..basics.wording import counted, listed
from ..fabrication import Assembly, Joints
from .fitter import Fitter
from .pegs import Peg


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
        warnings += _joint_warnings(numbers, fitter, joints)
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


def _joint_warnings(numbers: list[int], fitter: Fitter, joints: Joints) -> Iterator[str]:
    asked = joints.kind if joints.is_hidden else "dowel"
    if fitter.joints and not joints.is_hidden:
        yield f"A {joints.kind} joint needs a flat design, so these pieces have hidden joints in their faces."
    kinds = [{peg.kind for peg in pegs} or {"lap"} for pegs in fitter.joints.values()]
    for kind, name in (("pin", "pins of filament"), ("lap", "a lap")):
        if kind != asked and (count := sum(kind in some for some in kinds)):
            have = "has" if count == 1 else "have"
            yield f"{counted(count, 'face')} too small for {asked}s {have} {name} instead."
    single = [contact for contact, pegs in fitter.joints.items() if pegs.total() == 1]
    if turning := {numbers[piece] for contact in single for piece in (contact.one, contact.other)}:
        yield f"There is room for only one joint on a face of {named(list(turning))}. Line those up by eye."
    across = [(stage, set(stage.base), set(stage.added)) for stage in fitter.order.stages]
    bare = [
        numbers[stage.added[0]]
        for stage, base, added in across
        if not any({one.one, one.other} & base and {one.one, one.other} & added for one in fitter.joints)
    ]
    if bare:
        yield f"There is no room for a joint where {named(list(set(bare)))} must be added. Use glue there."
