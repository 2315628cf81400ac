"""What a file draws, before anything is decided about it. In millimetres, with y upwards."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path

import shapely
from shapely import Polygon
from shapely.geometry.base import BaseGeometry

from ....basics.errors import PartitionError
from ....basics.limits import MAX_FILE_BYTES
from ....geometry.loops import points_of
from ....geometry.parts import Floats, polygons
from ....geometry.tracing import counted_were
from .tolerances import MAX_LETTERS, WHITE


@dataclass(frozen=True, eq=False)
class Figure:
    """One stroke or one fill."""

    colour: str
    layers: tuple[str, ...]
    """The layers and named groups that it is in, the innermost last."""
    strokes: list[Floats] = field(default_factory=list)
    region: BaseGeometry | None = None
    """What a fill covers. None for a stroke."""
    is_text: bool = False
    is_dashed: bool = False
    width: float = 0.0
    band: Callable[[], BaseGeometry] | None = None
    """Works out what a stroke covers at its width."""
    border_of: Figure | None = None
    """The fill that this stroke runs round."""

    @property
    def lines(self) -> list[Floats]:
        """The points along a stroke, or round a fill."""
        return self.strokes if self.region is None else points_of(shapely.get_rings(polygons(self.region)))

    @property
    def is_white(self) -> bool:
        return min(bytes.fromhex(self.colour[1:])) >= WHITE


@dataclass(frozen=True)
class Unit:
    """The unit that a file was read in."""

    sentence: str
    doubt: str = ""
    """Why the unit may be wrong whatever the size, as a sentence."""
    likely_sizes: tuple[float, float] = (0.0, float("inf"))
    """Millimetres: a drawing outside this range is probably in another unit."""


@dataclass(frozen=True)
class Figures:
    """The figures of a file in the order that they are painted, and what else the file says."""

    figures: list[Figure]
    warnings: list[str]
    unit: Unit
    place: Callable[[Floats], str]
    """Describes a point so that it can be found in the program that drew it."""
    hidden_layers: tuple[str, ...] = ()
    page: Polygon | None = None
    is_cad: bool = False
    """In CAD the layer says what a line is for, and its colour may not."""
    unplotted_layers: frozenset[str] = frozenset()
    """Those that are shown on the screen and never printed."""


class TextError(Exception):
    """Text cannot be made into outlines. The message finishes the sentence "It was left out, since"."""


def file_bytes(path: Path) -> bytes:
    """The file's content, or its first byte too many where it is past the limit."""
    try:
        with path.open("rb") as file:
            return file.read(MAX_FILE_BYTES + 1)
    except OSError as error:
        raise PartitionError(f"{error.strerror}. Check the file's name and permissions.") from error


def refuse_too_many_bytes(data: bytes) -> None:
    if len(data) > MAX_FILE_BYTES:
        raise PartitionError(
            f"It is larger than the limit of {MAX_FILE_BYTES // 10**6} MB. Delete its images, or simplify it."
        )


def refuse_too_many_letters(count: int) -> None:
    if count > MAX_LETTERS:
        raise PartitionError(
            f"It has more than the limit of {MAX_LETTERS:,} letters. Delete some of its text."
        )


def lost_text_warnings(reasons: Counter[str]) -> list[str]:
    """For the count of text objects that could not be made into outlines, by reason."""
    return [
        f"{counted_were(count, 'text object')} left out, since {reason}. Convert text to paths to keep it."
        for reason, count in reasons.items()
    ]
