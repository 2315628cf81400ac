"""A machine from the name that a user types."""

from __future__ import annotations

from collections.abc import Mapping
from difflib import get_close_matches

from ..basics.errors import PartitionError
from .catalogue import MACHINES, MODELS, maker_of
from .machine import Machine

_MOST_SUGGESTIONS = 4
_NEAR = 0.7  # difflib's likeness, from which a name is suggested


def find_machine(name: str, others: Mapping[str, Machine] | None = None) -> Machine:
    """The built-in machine of that name, or one of the `others`, such as a user's presets.

    Case, spaces and punctuation do not matter, and the maker's name may be left out. The user's
    own machine wins over a built-in one.

    >>> find_machine("p1s").name
    'Bambu Lab P1S'
    """
    own, built_in, typed = dict(others or {}), MACHINES | MODELS, _letters(str(name))
    known = built_in | own
    if str(name) in known:
        return known[name]
    spellings = {full: {_letters(full)} for full in own} | {
        full: _spellings(full) for full in built_in if full not in own
    }
    matches = [full for full, ways in spellings.items() if typed and typed in ways]
    matches = [full for full in matches if full in own] or matches
    if len(matches) == 1:
        return known[matches[0]]
    near = (matches or _near_misses(typed, spellings))[:_MOST_SUGGESTIONS]
    hint = "Did you mean " + " or ".join(f'"{full}"' for full in near) + "?"
    remedy = hint if near else f"Give the bed's size, or use one of: {'; '.join(MACHINES | own)}."
    raise PartitionError(f'There is no machine named "{name}". {remedy}')


def _letters(name: str) -> str:
    return "".join(filter(str.isalnum, name.casefold().replace("+", "plus")))


def _spellings(name: str) -> set[str]:
    model = name.removeprefix(f"{maker_of(name)} ")
    return {_letters(way) for way in (name, model, name.replace("Bambu Lab", "Bambu"))}


def _near_misses(typed: str, spellings: Mapping[str, set[str]]) -> list[str]:
    """Names that hold what was typed, and then those that look like it."""
    holding = [full for full in spellings if typed and typed in _letters(full)]
    ways = sorted({way for some in spellings.values() for way in some})
    close = get_close_matches(typed, ways, _MOST_SUGGESTIONS, _NEAR)
    return list(
        dict.fromkeys(holding + [full for way in close for full in spellings if way in spellings[full]])
    )
