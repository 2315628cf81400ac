"""The beds of common printers and lasers.

The printers' figures are those of the stock profiles in PrusaSlicer, Bambu Studio, OrcaSlicer and
the makers' own versions of it. docs/reference/machines.md lists them.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from itertools import groupby
from typing import Any

from shapely import box

from ..bounds import Disk, RotatedBox
from .machine import Machine

_LOOPS = 1.5  # Two loops of a skirt reach 1 to 1.2 mm past its distance, by the width of their lines.

# By maker: the slicer that comes with its printers, and the side of the prime tower on most of them.
_STOCK = {
    "Anycubic": ("orca", 45),
    "Bambu Lab": ("bambu", 35),
    "Creality": ("orca", 35),
    "Elegoo": ("orca", 35),
    "Prusa": ("prusa", 60),
    "QIDI": ("orca", 35),
}
_OTHER_MAKERS = ("orca", 60)


def maker_of(name: str) -> str:
    """The start of a built-in machine's name."""
    return "Bambu Lab" if name.startswith("Bambu Lab") else name.split()[0]


def _printer(width: float, depth: float, height: float, **more: Any) -> Machine:
    return Machine(RotatedBox(width, depth), kind="printer", max_height=height, centred=True, **more)


def _delta(radius: float, height: float, **more: Any) -> Machine:
    return Machine(Disk(radius), kind="printer", max_height=height, centred=True, **more)


def _laser(width: float, depth: float) -> Machine:
    return Machine(RotatedBox(width, depth), kind="laser", unconfirmed=True)


def _named(machines: dict[str, Machine]) -> dict[str, Machine]:
    """The machines with their names, and the printers with their maker's slicer and tower."""
    named = {}
    for name, machine in machines.items():
        slicer, tower = _STOCK.get(maker_of(name), _OTHER_MAKERS) if machine.kind == "printer" else ("", 0)
        named[name] = replace(machine, name=name, slicer=slicer, tower=machine.tower or tower)
    return named


_BAMBU_P1 = _printer(256, 256, 250, excluded=(box(0, 0, 18, 28),))  # The corner is the filament cutter's.
_TWO_NOZZLE_H2 = _printer(300, 320, 320, centre=(175, 160), tower=60)  # what both nozzles reach
_CENTAURI = _printer(256, 256, 256, excluded=(box(246, 0, 256, 20),))
_PRUSA_MINI = _printer(180, 180, 180, skirt=2 + _LOOPS)
_ADVENTURER = _printer(220, 220, 220, centre=(0, 0))
_NEPTUNE_4 = _printer(230, 230, 265)
_GLOWFORGE = _laser(495, 279)
_PRUSA_MK3 = _printer(250, 210, 210, skirt=2 + _LOOPS)

# An entry that names several models has the least height and the widest skirt among them.
PRINTERS = _named(
    {
        "Anycubic Kobra 3": _printer(250, 250, 260, centre=(127.5, 127.5)),  # 255, less an excluded border
        "Anycubic Kobra 3 Max": _printer(420, 420, 501, centre=(213, 210), tower=30),
        "Anycubic Kobra S1": _printer(250, 250, 250),
        "Bambu Lab A1": _printer(256, 256, 256),
        "Bambu Lab A1 mini": _printer(180, 180, 180),
        "Bambu Lab A2L": _printer(330, 320, 325),
        "Bambu Lab H2C": _TWO_NOZZLE_H2,
        "Bambu Lab H2D": _TWO_NOZZLE_H2,
        "Bambu Lab H2S": _printer(340, 320, 340, tower=60),
        "Bambu Lab P1, X1": _BAMBU_P1,
        "Bambu Lab P2S": _printer(256, 256, 256),
        # The second nozzle misses a strip of the bed, whose middle slicers still centre on.
        "Bambu Lab X2D": _printer(256, 256, 256, excluded=(box(0, 0, 20.5, 256),)),
        "Creality Ender-3, K1": _printer(220, 220, 240, skirt=2 + _LOOPS),
        "Creality Ender-3 V3 Plus": _printer(300, 300, 330),
        "Creality Hi": _printer(260, 260, 300, tower=60),
        "Creality K1 Max": _printer(300, 300, 300),
        "Creality K2": _printer(260, 260, 260, tower=40),
        "Creality K2 Plus": _printer(350, 350, 350, tower=40),
        "Creality K2 Pro": _printer(300, 300, 300, tower=40),
        "Elegoo Centauri Carbon": _CENTAURI,
        "Elegoo Centauri Carbon 2": _CENTAURI,
        "Elegoo Neptune 4": _NEPTUNE_4,
        "Elegoo Neptune 4 Max": _printer(426, 426, 480),
        "Elegoo Neptune 4 Plus": _printer(325, 325, 385),
        "Flashforge AD5X": _printer(220, 220, 220),
        "Flashforge Adventurer 5M": _ADVENTURER,
        "FLSUN Super Racer": _delta(135, 330, skirt=5 + _LOOPS),
        "FLSUN V400": _delta(149.85, 410),  # the circle inside the profile's 72 corners at a radius of 150
        "Prusa CORE One": _printer(250, 220, 270),
        "Prusa CORE One L": _printer(300, 300, 330),
        "Prusa MINI": _PRUSA_MINI,
        "Prusa MK3": _PRUSA_MK3,
        "Prusa MK3, MK4": _PRUSA_MK3,
        "Prusa MK4": _printer(250, 210, 220),
        "Prusa XL": _printer(360, 360, 360),
        "QIDI Plus 4": _printer(305, 305, 280, excluded=(box(0, 302, 35, 305), box(293, 0, 305, 20))),
        "QIDI Q2": _printer(270, 270, 256, excluded=(box(0, 0, 11, 16),)),
        "Snapmaker U1": _printer(270, 270, 270, centre=(135.5, 136)),
        "Sovol SV06": _printer(220, 220, 250, skirt=3 + _LOOPS),
        "Sovol SV08": _printer(350, 350, 345, skirt=5.5),  # a 5 mm brim, and its gap
        "Sovol SV08 Max": _printer(500, 500, 500),
        "Voron 2.4 350": _printer(350, 350, 325),
    }
)
LASERS = _named(
    {
        "Creality Falcon A1": _laser(381, 305),
        "Epilog Fusion Edge 24": _laser(609.6, 609.6),
        "Glowforge Plus, Pro": _GLOWFORGE,
        "K40": _laser(300, 200),
        "OMTech Polar": _laser(508, 305),
        "Ortur Laser Master 3": _laser(400, 400),
        "Trotec Speedy 100": _laser(609.6, 304.8),
        "xTool D1 Pro": _laser(430, 348),  # with the largest head
        "xTool P2": _laser(600, 305),
        "xTool S1": _laser(498, 319),
    }
)
MACHINES = PRINTERS | LASERS


def _by_maker(names: Iterable[str]) -> dict[str, tuple[str, ...]]:
    return {maker: tuple(own) for maker, own in groupby(sorted(names, key=str.casefold), maker_of)}


# The names that a menu offers for each maker. "Prusa MK3, MK4" stays only for files that name it.
MAKERS = _by_maker(name for name in MACHINES if name != "Prusa MK3, MK4")

# Single models, which `find_machine` knows and menus leave out.
MODELS = _named(
    {
        **{
            f"Bambu Lab {model}": _BAMBU_P1 for model in ("P1", "P1P", "P1S", "X1", "X1C", "X1 Carbon", "X1E")
        },
        **{f"Creality Ender-3{model}": _printer(220, 220, 250, skirt=2 + _LOOPS) for model in ("", " Pro")},
        **{f"Creality Ender-3 {model}": _printer(220, 220, 250) for model in ("V2", "V3", "V3 SE")},
        "Creality Ender-3 S1": _printer(220, 220, 270, skirt=2 + _LOOPS),
        "Creality Ender-3 V3 KE": _printer(220, 220, 240),
        **{f"Creality {model}": _printer(220, 220, 250) for model in ("K1", "K1C")},
        "Elegoo Neptune 4 Pro": _NEPTUNE_4,
        "Flashforge Adventurer 5M Pro": _ADVENTURER,
        "Prusa MINI+": _PRUSA_MINI,
        **{f"Prusa {model}": _PRUSA_MK3 for model in ("MK3S", "MK3S+")},
        "Prusa MK4S": PRINTERS["Prusa MK4"],
        **{f"Glowforge {model}": _GLOWFORGE for model in ("Plus", "Pro")},
        **{f"xTool D1 Pro {watts} W": _laser(430, 400) for watts in (5, 10)},
        "xTool D1 Pro 20 W": _laser(430, 390),
        "xTool D1 Pro 40 W": LASERS["xTool D1 Pro"],
    }
)
