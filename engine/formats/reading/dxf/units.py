"""The unit that a DXF file is read in."""

from __future__ import annotations

from ..drawings.figures import Unit
from ..drawings.options import UNITS

# By the code in $INSUNITS: the name, and the length in millimetres.
_DECLARED = {
    1: ("inches", 25.4),
    2: ("feet", 304.8),
    4: ("millimetres", 1.0),
    5: ("centimetres", 10.0),
    6: ("metres", 1000.0),
    8: ("microinches", 25.4e-6),
    9: ("mils", 0.0254),
    10: ("yards", 914.4),
    13: ("micrometres", 1e-3),
    14: ("decimetres", 100.0),
}
# Millimetres. Under the first a drawing is probably in inches. Exporters that write millimetres often
# declare another unit, so a drawing in any other is doubted sooner.
_LIKELY_IN_MILLIMETRES, _LIKELY_OTHERWISE = (20.0, 10_000.0), (5.0, 1500.0)
# Millimetres: nothing this long is made in pieces on a desk, so the declared unit is only a default.
_ABSURD = 50_000.0


def unit_of(code: int | None, given: str | None, size: float) -> tuple[float, Unit]:
    """The millimetres in one unit, from the header's code, the user's word, and the size in those units."""
    if given:
        return UNITS[given], Unit(f"Read in {given}, as set.")
    if code not in _DECLARED:
        sentence = "The file states no unit, so it was read in millimetres."
        return 1.0, Unit(sentence, sentence)
    name, length = _DECLARED[code]
    if length > 1 and size * length > _ABSURD:
        sentence = (
            f"The file states {name}, which would make it {size * length / 1000:,.0f} m long, "
            "so it was read in millimetres."
        )
        return 1.0, Unit(sentence, sentence)
    likely = _LIKELY_IN_MILLIMETRES if length == 1 else _LIKELY_OTHERWISE
    return length, Unit(f"Read in {name}, as the file states.", "", likely)
