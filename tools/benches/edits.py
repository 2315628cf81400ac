"""How long a change to a sign of 24 pieces takes, beside cutting it afresh."""

from __future__ import annotations

import time
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import shapely
from shapely import MultiPolygon, affinity

from small_pieces.engine import RotatedBox
from small_pieces.engine.artwork import Mark
from small_pieces.engine.fabrication import Joints, Labels
from small_pieces.engine.job import Design, Job, Outcome, Settings
from small_pieces.engine.keeping import SeamCheck, read_kept, write_kept
from small_pieces.engine.machines import Machine

BED = RotatedBox(250, 210)
SETTINGS = Settings(thickness=5, joints=Joints("dovetail", 8, 0.2), labels=Labels(10, 0.6))
DRAG_MM = 3.0


def sign() -> Design:
    """A board with round corners and two lines of engraved letters."""
    letter = shapely.box(0, 0, 70, 120) - shapely.box(20, 25, 70, 95)
    letters = [affinity.translate(letter, 110 + 105 * x, y) for x in range(11) for y in (170, 470)]
    board = shapely.box(60, 60, 1290, 700).buffer(60)
    return Design("Sign", MultiPolygon([board]), marks=tuple(Mark("", "#ffcc00", one) for one in letters))


def timed(work: Callable[[], Any]) -> tuple[Any, float]:
    """The result, and the least processor time of three runs."""
    seconds = []
    for _ in range(3):
        start, result = time.process_time(), work()
        seconds.append(time.process_time() - start)
    return result, min(seconds)


def main() -> None:
    """Print the table. Each job reads the kept cut, makes all meshes and writes the next kept cut."""

    def cut(design: Design, text: str = "", **more: Any) -> tuple[Outcome, str]:
        outcome = Job(design, Machine(BED), SETTINGS, kept=read_kept(text) if text else None, **more).run()
        return outcome, write_kept(outcome.kept)

    design = sign()
    (first, text), fresh = timed(lambda: cut(design))
    seams = first.kept[""].seams
    middle = min(seams, key=design.shape.centroid.distance)
    ends = shapely.get_coordinates(middle.boundary)
    lines = shapely.transform(
        seams, lambda xy: xy + DRAG_MM * (xy[:, None] == ends).all(axis=2).any(axis=1)[:, None]
    )
    drilled = replace(design, shape=MultiPolygon([design.shape - shapely.Point(60, 60).buffer(3)]))
    print("| Job | Pieces | Changed | Seconds | Of a fresh cut |\n|---|---|---|---|---|")
    print(f"| Fresh cut | {len(first.assembly.parts)} | | {fresh:.2f} | |")
    for name, work in {
        "One seam dragged": lambda: cut(design, text, edited={"": lines}),
        "A hole drilled": lambda: cut(drilled, text),
    }.items():
        (outcome, _), seconds = timed(work)
        counts = f"{len(outcome.assembly.parts)} | {len(outcome.changed)}"
        print(f"| {name} | {counts} | {seconds:.2f} | {seconds / fresh:.0%} |")
    check = SeamCheck(first.kept[""], design.shape, BED, first.answer.search.guides.avoid)
    seconds = timed(lambda: check(lines))[1]
    print(f"| The check while dragging | | | {seconds:.2f} | {seconds / fresh:.0%} |")


if __name__ == "__main__":
    main()
