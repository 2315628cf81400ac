"""The warnings that name a colour or layer, with the setting that would read it another way."""

from __future__ import annotations

from collections.abc import Iterable
from math import ceil, floor, log10

from ....basics.wording import listed
from ....geometry.gaps import Gap
from .figures import Figure, Figures
from .options import Options

# An illustration may have hundreds of colours. The list of layers has them all.
_MOST_KEYS = 8


class Advice:
    """Collects the warnings about one drawing."""

    def __init__(self, source: Figures, options: Options) -> None:
        self._source, self._wording = source, options.wording
        self.warnings: list[str] = []
        self._colours: dict[str, set[str]] = {}

    def add(self, *warnings: str) -> None:
        self.warnings += warnings

    def about(self, figures: Iterable[Figure], text: str, role: str, key: str | None = None) -> None:
        """Warn, if there are figures. `text` has {which} for their colours and {setting} for the remedy.

        The remedy gives the role to `key`, or else to their layers or colours.
        """
        if not (figures := list(figures)):
            return
        which = listed(list(dict.fromkeys(map(self._name, figures))), _MOST_KEYS)
        keys = [key] if key else list(dict.fromkeys(map(self._key, figures)))
        setting = self._wording.role(keys[0], role) + ", and likewise for the others" * (len(keys) > 1)
        self.warnings.append(text.format(which=which, setting=setting))

    def gaps(self, gaps: list[Gap]) -> str:
        """The widest gap's place and width, and how to close them all."""
        widest = gaps[0]
        digit = 10.0 ** (floor(log10(widest.width)) - 1)
        setting = self._wording.close_gaps.format(width=(ceil(widest.width / digit) + 1) * digit)
        count = "a gap" if len(gaps) == 1 else f"{len(gaps):,} gaps, the widest"
        place = self._source.place(widest.middle)
        return f"{count} of {widest.width:.3g} mm at {place}. Join its loose ends, or {setting}."

    def _name(self, figure: Figure) -> str:
        return figure.colour + (f' on layer "{figure.layers[-1]}"' if self._is_by_layer(figure) else "")

    def _key(self, figure: Figure) -> str:
        return figure.layers[-1] if self._is_by_layer(figure) else figure.colour

    def _is_by_layer(self, figure: Figure) -> bool:
        """Whether the figure's layer is all of one colour, so that its name picks out no more."""
        if self._source.is_cad and not self._colours:
            for each in self._source.figures:
                self._colours.setdefault(each.layers[-1], set()).add(each.colour)
        return self._source.is_cad and len(self._colours) > 1 and len(self._colours[figure.layers[-1]]) == 1
