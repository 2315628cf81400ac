"""Which role each figure has, and the list of layers and colours that reports it."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from copy import copy
from dataclasses import dataclass, replace

from ....basics.errors import PartitionError
from ....basics.wording import listed
from .borders import BORDER, border_among
from .figures import Figure, Figures
from .names import role_named
from .options import Options, folded

CHOSEN, NAMED, GUESSED, HIDDEN = "as set", "by name", "as drawn", "hidden"
UNPLOTTED = "set not to plot"


@dataclass(frozen=True)
class Layer:
    """A layer or a colour that was found, and how it was read."""

    key: str
    """The layer's name, or the colour as "#rrggbb"."""
    role: str
    """The role of most of its figures."""
    why: str
    count: int
    """Its strokes and fills."""

    def __str__(self) -> str:
        return f"{self.key}: {self.role}, {self.why}" + f" ({self.count:,})" * bool(self.count)


@dataclass(frozen=True)
class _Choice:
    role: str
    why: str
    layer: str = ""


class Roles:
    """The user's word comes first, then a layer's name. Any other figure is cut until a guess says not."""

    def __init__(self, source: Figures, options: Options) -> None:
        self._source, self._given = source, options.roles
        self._choices = {figure: self._choice(figure, by_name=True) for figure in source.figures}
        self.warnings: list[str] = []
        if not self.having("cut") and not self._given and any(not f.is_text for f in source.figures):
            self._choices = {figure: self._choice(figure, by_name=False) for figure in source.figures}
            self.warnings.append("By their names no layer is for cutting, so the names were disregarded.")
        self._keep_text_as_marks()
        is_free = all(folded(name) != BORDER for figure in source.figures for name in figure.layers)
        self.border = border_among(self.having("cut")) if is_free else []
        """The strokes of a rectangle round all the rest, to which the user can give a role by `BORDER`."""
        self.lists_border = BORDER in self._given
        if self.lists_border:
            self._choices |= dict.fromkeys(self.border, _Choice(self._given[BORDER], CHOSEN))
        self._refuse_unknown(options)
        reasons = {NAMED: "for its name", UNPLOTTED: "since it is set not to plot"}
        self.warnings += [
            f'Layer "{c.layer}" was left out {reasons[c.why]}. '
            f"To keep it, {options.wording.role(c.layer, 'cut')}."
            for c in dict.fromkeys(self._choices.values())
            if c.role == "ignore" and c.why in reasons
        ]

    def having(self, role: str) -> list[Figure]:
        return [figure for figure, choice in self._choices.items() if choice.role == role]

    def why(self, figure: Figure) -> str:
        return self._choices[figure].why

    def layer(self, figure: Figure) -> str:
        """The layer that gave the figure its role, or else its outermost one."""
        return self._choices[figure].layer or "".join(figure.layers[:1])

    def guess(self, figures: Iterable[Figure], role: str) -> None:
        for figure in figures:
            self._choices[figure] = _Choice(role, GUESSED)

    def narrowed(self, cut: Iterable[Figure], marks: Iterable[Figure] = ()) -> Roles:
        """Roles for just these figures, whose guesses leave the present ones as they are."""
        narrow = copy(self)
        narrow._choices = {
            figure: replace(self._choices[figure], role=role)
            for role, figures in (("cut", cut), ("mark", marks))
            for figure in figures
        }
        narrow.border = []
        return narrow

    def report(self) -> tuple[Layer, ...]:
        """The layers in the order found, then the colours."""
        layers: dict[str, Counter[tuple[str, str]]] = {}
        colours: dict[str, Counter[tuple[str, str]]] = {}
        for figure, choice in self._choices.items():
            for table, key in [*((layers, name) for name in figure.layers), (colours, figure.colour)]:
                table.setdefault(key, Counter())[choice.role, choice.why] += 1
        if self.lists_border and self.border:
            choice = self._choices[self.border[0]]
            layers[BORDER] = Counter({(choice.role, choice.why): len(self.border)})
        hidden = [
            Layer(name, "ignore", HIDDEN, 0) for name in self._source.hidden_layers if name not in layers
        ]
        return (*map(_summary, layers.items()), *hidden, *map(_summary, colours.items()))

    def _choice(self, figure: Figure, by_name: bool) -> _Choice:
        """A colour outranks a layer, and an inner layer an outer one. What the user ignores stays out."""
        inner_first = figure.layers[::-1]
        given = [
            _Choice(self._given[folded(key)], CHOSEN, layer)
            for key, layer in [(figure.colour, ""), *zip(inner_first, inner_first, strict=True)]
            if folded(key) in self._given
        ]
        if given:
            return next((choice for choice in given if choice.role == "ignore"), given[0])
        for name in inner_first if by_name else ():
            if role := role_named(name, self._source.is_cad):
                return _Choice(role, NAMED, name)
            if name in self._source.unplotted_layers:
                return _Choice("ignore", UNPLOTTED, name)
        return _Choice("cut", GUESSED)

    def _keep_text_as_marks(self) -> None:
        """Text is cut only where the user says so of a layer or colour that holds nothing else."""
        cut = self.having("cut")
        mixed = {self._choices[figure].layer or figure.colour for figure in cut if not figure.is_text}
        for figure in cut:
            choice = self._choices[figure]
            if figure.is_text and (choice.why != CHOSEN or (choice.layer or figure.colour) in mixed):
                self.guess([figure], "mark")

    def _refuse_unknown(self, options: Options) -> None:
        figures = self._source.figures
        names = [name for figure in figures for name in figure.layers]
        found = dict.fromkeys([*names, *self._source.hidden_layers, *(figure.colour for figure in figures)])
        known = {*map(folded, found), *[BORDER] * bool(self.border)}
        for key in options.layers:
            if folded(key) not in known:
                quoted = listed([f'"{each}"' for each in found], most=40) or "none"
                raise PartitionError(f'It has no layer or colour "{key}". It has {quoted}.')


def _summary(entry: tuple[str, Counter[tuple[str, str]]]) -> Layer:
    key, choices = entry
    (role, why), _ = choices.most_common(1)[0]
    others = sorted({other for other, _ in choices} - {role})
    return Layer(key, role, why + "".join(f", partly {other}" for other in others), choices.total())
