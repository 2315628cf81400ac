"""An order of assembly, found by taking the whole apart again and again."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from ..basics.steps import Pauses
from ..geometry.graph import components
from ..geometry.parts import Floats
from ..geometry.plane import unit
from ..meshes.triangles import TriMesh
from .faces import Contact, alike, distinct
from .sliding import Slide

# Of a group's contacts, only the largest are tried as the place where it comes apart.
_MOST_TRIED = 12

# Sine of an angle: a face that leans less towards a slide is not in its way.
_ALONG = 1e-4


@dataclass(frozen=True)
class Stage:
    """Two finished groups of pieces, given by index, are pushed together along a straight line."""

    base: tuple[int, ...]
    added: tuple[int, ...]
    square: tuple[Contact, ...]
    """The contacts that this closes head on. Only these can take what sticks out of a face."""


@dataclass(frozen=True)
class Order:
    """How pieces go together."""

    stages: tuple[Stage, ...]
    locked: tuple[tuple[int, ...], ...]
    """The groups for which no way was found."""

    @property
    def pieces(self) -> list[int]:
        """The pieces that touch another, as the stages first name them."""
        groups = [*self.locked, *(stage.base + stage.added for stage in self.stages)]
        return list(dict.fromkeys(piece for group in groups for piece in group))


def order_steps(surfaces: Sequence[TriMesh], contacts: Sequence[Contact]) -> Pauses[Order]:
    """Stages in which no piece is in another's way, with as many contacts closed head on as were found."""
    parter, stages, locked = _Parter(surfaces), list[Stage](), list[tuple[int, ...]]()
    contacts = sorted(contacts, key=lambda contact: -round(contact.region.area))
    waiting = _connected(set(range(len(surfaces))), contacts)
    while waiting:
        group = waiting.pop()
        if inner := [contact for contact in contacts if {contact.one, contact.other} <= group]:
            if stage := (yield from parter.last_stage(group, inner)):
                stages.append(stage)
                waiting += [set(stage.base), set(stage.added)]
            else:
                locked.append(tuple(sorted(group)))
    return Order(tuple(stages[::-1]), tuple(locked))


class _Parter:
    """Parts a group of pieces into two that each hang together."""

    def __init__(self, surfaces: Sequence[TriMesh]) -> None:
        self._surfaces = surfaces
        self._slides: dict[tuple[float, ...], Slide] = {}

    def last_stage(self, group: set[int], contacts: list[Contact]) -> Pauses[Stage | None]:
        """The parting that leaves the least contact area that is not square to it."""
        best, least = None, np.inf
        for contact, direction, strict in _tries(contacts):
            yield
            if best and not alike(contact.plane[None, :3], direction[None]).any():
                break
            if moving := self._moving(group, contacts, contact, direction, strict=strict):
                crossed = [one for one in contacts if (one.one in moving) != (one.other in moving)]
                square = tuple(one for one in crossed if _is_square(one, direction))
                if (lost := sum(one.region.area for one in crossed if one not in square)) < least:
                    sides = sorted(
                        (sorted(moving), sorted(group - moving)), key=lambda side: (-len(side), side)
                    )
                    best, least = Stage(tuple(sides[0]), tuple(sides[1]), square), lost
                if not least:
                    break
        return best

    def _moving(
        self, group: set[int], contacts: list[Contact], opened: Contact, direction: Floats, *, strict: bool
    ) -> set[int] | None:
        """All that must go along to take `opened.other` off `opened.one`. None if that is held too.

        With `strict`, pieces also stay together if they share a face that is not square to the direction.
        """
        dragged: dict[int, set[int]] = {piece: set() for piece in group}
        for contact in contacts:
            lean, tied = contact.plane[:3] @ direction, strict and not _is_square(contact, direction)
            if tied or lean > _ALONG:
                dragged[contact.one].add(contact.other)
            if tied or lean < -_ALONG:
                dragged[contact.other].add(contact.one)
        moving, swept = {opened.other}, set[int]()
        while opened.one not in moving:
            if more := set[int]().union(*(dragged[piece] for piece in moving)) - moving:
                moving |= more
            elif unswept := moving - swept:
                slide, piece = self._slide(direction), min(unswept)
                rest = (group - moving).intersection(slide.ahead_of(piece))
                moving |= {other for other in rest if slide.hits(piece, other)}
                swept.add(piece)
            elif len(rests := _connected(group - moving, contacts)) > 1:
                moving = group - next(rest for rest in rests if opened.one in rest)
            else:
                return moving if len(_connected(moving, contacts)) == 1 else None
        return None

    def _slide(self, direction: Floats) -> Slide:
        key = tuple(direction.round(6).tolist())
        if key not in self._slides:
            self._slides[key] = Slide(self._surfaces, direction)
        return self._slides[key]


def _tries(contacts: list[Contact]) -> Iterator[tuple[Contact, Floats, bool]]:
    """A contact to open, the direction, and whether all that opens must be square to that. Best first."""
    both_ways = [way for contact in contacts[:_MOST_TRIED] for way in (contact, contact.reversed())]
    yield from ((contact, contact.plane[:3], True) for contact in contacts)
    yield from ((contact, contact.plane[:3], False) for contact in both_ways)
    normals = distinct(np.array([contact.plane[:3] for contact in contacts]))[: _MOST_TRIED // 2]
    for one, other in combinations(normals, 2):
        if (along := unit(np.cross(one, other))).any():
            for direction in (along, -along):
                yield from ((contact, direction, False) for contact in both_ways)


def _is_square(contact: Contact, direction: Floats) -> bool:
    return bool(abs(contact.plane[:3] @ direction) > 1 - _ALONG**2)


def _connected(pieces: set[int], contacts: Sequence[Contact]) -> list[set[int]]:
    """The pieces in groups that contacts among them connect."""
    pairs = [(contact.one, contact.other) for contact in contacts if {contact.one, contact.other} <= pieces]
    roots = components(max(pieces) + 1, *np.array(pairs, dtype=int).reshape(-1, 2).T)
    found: dict[int, set[int]] = {}
    for piece in sorted(pieces):
        found.setdefault(int(roots[piece]), set()).add(piece)
    return list(found.values())
