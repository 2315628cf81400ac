"""The beds of common printers and lasers."""

from __future__ import annotations

from ..bounds import Bound, Disk, RotatedBox
from .machine import Machine


def _named(beds: dict[str, Bound]) -> dict[str, Machine]:
    return {name: Machine(bed, name=name) for name, bed in beds.items()}


PRINTERS = _named(
    {
        "Anycubic Kobra 3": RotatedBox(250, 250),
        "Bambu Lab A1": RotatedBox(256, 256),
        "Bambu Lab A1 mini": RotatedBox(180, 180),
        "Bambu Lab P1, X1": RotatedBox(238, 256),  # A corner is kept for the filament cutter.
        "Creality Ender-3, K1": RotatedBox(220, 220),
        "Creality K1 Max": RotatedBox(300, 300),
        "Elegoo Neptune 4": RotatedBox(225, 225),
        "FLSUN Super Racer": Disk(130),
        "FLSUN V400": Disk(150),
        "Prusa CORE One": RotatedBox(250, 220),
        "Prusa MINI": RotatedBox(180, 180),
        "Prusa MK3, MK4": RotatedBox(250, 210),
        "Prusa XL": RotatedBox(360, 360),
        "Voron 2.4 350": RotatedBox(350, 350),
    }
)
LASERS = _named(
    {
        "Epilog Fusion Edge 24": RotatedBox(610, 610),
        "Glowforge Plus, Pro": RotatedBox(495, 279),
        "K40": RotatedBox(300, 200),
        "Trotec Speedy 100": RotatedBox(610, 305),
        "xTool D1 Pro": RotatedBox(430, 390),
        "xTool P2": RotatedBox(600, 305),
        "xTool S1": RotatedBox(498, 319),
    }
)
MACHINES = PRINTERS | LASERS
