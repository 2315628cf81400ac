"""What the sidebar tells of an outcome: its counts, their proofs, and what each warning offers."""

import json
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import asdict
from typing import Any

import bpy

from ...engine.basics.wording import Notice, counted, listed
from ...engine.fabrication import Assembly
from ...engine.job import Outcome
from ..settings.choices import Choices


def store_report(record: bpy.types.PropertyGroup, outcome: Outcome, choices: Choices) -> None:
    """Fill in those fields of a cut's record."""
    warnings = {warning: _changes(warning, choices) for warning in outcome.warnings}
    record.summary, record.warnings = outcome.summary, "\n".join(outcome.warnings)
    record.remedies = json.dumps({warning: changes for warning, changes in warnings.items() if changes})
    record.glance, record.offer = "\n".join(_glance(outcome)), outcome.tidy_offer or ""
    record.proofs, record.notes = "\n".join(outcome.proofs), "\n".join(outcome.design.notes)
    record.details = "\n".join(_details(outcome.assembly))
    record.volume = outcome.volume * outcome.settings.copies / 1000


def _glance(outcome: Outcome) -> Iterator[str]:
    copies = outcome.settings.copies
    yield counted(len(outcome.assembly.parts), "piece") + f", {copies} times" * (copies > 1)
    if outcome.layout:
        yield counted(outcome.layout.beds, "sheet" if outcome.machine.kind == "laser" else "bed")


def _details(assembly: Assembly) -> Iterator[str]:
    materials = Counter(part.material for part in assembly.parts if part.material)
    yield from (f"{name}: {counted(count, 'piece')}" for name, count in materials.items())
    if assembly.keys:
        yield counted(len(assembly.keys), "key")
    yield from (f"{part.quantity} \N{MULTIPLICATION SIGN} {part.name}" for part in assembly.loose)
    alike: dict[int, list[str]] = {}
    for part in assembly.parts:
        alike.setdefault(part.alike or part.number, []).append(str(part.number))
    if groups := [" = ".join(numbers) for numbers in alike.values() if len(numbers) > 1]:
        yield f"Alike: {listed(groups, most=6)}"


def _changes(warning: str, choices: Choices) -> dict[str, Any]:
    """The choices that follow the warning's remedy. None if the sidebar has no field for part of it."""
    known, changes = asdict(choices), dict[str, Any]()
    for name, value in warning.remedy.items() if isinstance(warning, Notice) else ():
        changes |= _as_choices(name, value)
    is_known = all(isinstance(value, str | int | float) and name in known for name, value in changes.items())
    return {name: value for name, value in changes.items() if is_known and value != known[name]}


def _as_choices(name: str, value: Any) -> Mapping[str, Any]:
    """The way back from `Choices.settings`, for one field."""
    if name == "joints":
        sizes = {"joint_size": value.size, "clearance": value.clearance, "bit": value.bit} if value else {}
        return {"joint": value.kind.upper() if value else "NONE", **sizes}
    if name == "labels":
        sizes = {"label_height": value.height, "label_depth": value.depth} if value else {}
        return {"labels": bool(value), **sizes, **({"label_side": value.side.upper()} if value else {})}
    if name == "whole_holes":
        return {"auto_holes": True} if value is None else {"auto_holes": False, name: value}
    if name == "thickness":
        return {"keep_thickness": True} if value is None else {"keep_thickness": False, name: value}
    return {name: value.upper() if isinstance(value, str) else 0 if value is None else value}
