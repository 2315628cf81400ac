"""3MF: what a slicer would print of one plate, or of the objects that are asked for."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from ....basics.errors import PartitionError
from ....basics.steps import Steps
from ....geometry.parts import Floats
from ....meshes.projects import Project
from ....solids.bands import box
from ....solids.building import check_meshes
from ....solids.composing import Volume, compose_steps
from .contents import Contents, damaged, quoted, refuse_unknown_parts
from .three_mf_build import Build, Item
from .three_mf_parts import ModelPart, Package
from .three_mf_settings import print_settings

_MILLIMETRES = {"micron": 1e-3, "millimeter": 1, "centimeter": 10, "inch": 25.4, "foot": 304.8, "meter": 1000}

_SUNK = 0.01  # millimetres below the bed, which is more than rounding


def three_mf_steps(path: Path, plate: int | None, names: Sequence[str]) -> Steps[Contents]:
    """The meshes of a plate, or of the objects and parts with the given names."""
    package, root = Package(path), ModelPart()
    yield from root.steps(package, package.root)
    if root.unit not in _MILLIMETRES:
        raise damaged(f'its unit "{root.unit}" is not one of 3MF')
    is_sliced = any(name.lower().endswith(".gcode") for name in package.names)
    has_shapes = any(one.corners or one.components for one in root.objects.values())
    if is_sliced and not (root.items and has_shapes):
        raise PartitionError("It is a sliced file, with G-code and no model. Save the project in the slicer.")
    settings = print_settings(package)
    build = Build(package, root, settings.project if settings else None, path.stem)
    items, plates, printable, seen = [], [], [], Counter[str]()
    for place, link in enumerate(root.items):
        items.append((yield from build.item_steps(link)))
        plates.append(build.slicer.plates.get((number := link["objectid"], seen[number]), 0))
        printable.append(
            link.get("printable") not in ("0", "false") and place not in build.slicer.unprintable
        )
        seen[number] += 1
    check_meshes([(one.name, one.mesh) for item in items for one in item.volumes if one.role == "part"])
    if len(set(plates) - {0}) < 2:
        plates = _plates_by_place(items, settings.beds if settings else [], max(*plates, 1))
    chosen, plate, warnings = _chosen(items, plates, printable, plate, names)
    project, objects = settings.of_plate(plate) if settings else None, []
    for item in chosen:
        volumes = _with_ranges(item, project)
        if (
            volumes
            and project
            and project.settings
            and item.bounds[0, 2] < -_SUNK < _SUNK < item.bounds[1, 2]
        ):
            low, high = item.bounds + np.array([[-1], [1]])
            volumes = [
                *volumes,
                Volume(item.name, box(low, np.append(high[:2], 0)), "negative", volumes[0].material),
            ]
            warnings.append(f'What lies of "{item.name}" below the bed was left out, as in the slicer.')
        own, notes = yield from compose_steps(volumes)
        objects += own
        warnings += (*item.warnings, *notes)
    if ignored := [name for item in chosen for name in item.ignored]:
        warnings.append(
            f"Supports, empty parts and modifiers that set no filament were left out: {quoted(ignored)}."
        )
    return Contents(objects, _MILLIMETRES[root.unit], tuple(dict.fromkeys(warnings)), project)


def _chosen(
    items: list[Item], plates: list[int], printable: list[bool], plate: int | None, names: Sequence[str]
) -> tuple[list[Item], int, list[str]]:
    """The items to read, their plate, and warnings. Plate 0 holds what lies on none."""
    rows = list(zip(items, plates, printable, strict=True))
    listing = "; ".join(
        f"{number}: {quoted([item.name for item, own, _ in rows if own == number])}"
        for number in sorted(set(plates) - {0})
    )
    if plate is not None and plate not in set(plates) - {0}:
        raise PartitionError(f"It has no plate {plate} with objects on it. Choose one of these. {listing}.")
    rows = [row for row in rows if plate in (None, row[1])]
    known = [
        name for item, *_ in rows for name in (item.name, *(v.name for v in item.volumes if v.role == "part"))
    ]
    refuse_unknown_parts(names, known)
    if names:
        rows = [(_only(item, names), own, True) for item, own, _ in rows]
    rows = [row for row in rows if any(volume.role == "part" for volume in row[0].volumes) or not names]
    used = {own for _, own, prints in rows if prints}
    if len(used - {0}) > 1:
        raise PartitionError(
            f"It has several plates, which are not one design. Choose a plate or a part. {listing}."
        )
    if not used:
        raise PartitionError(f"Nothing there is set to print. Choose a part by name: {quoted(known)}.")
    skipped = [item.name for item, own, prints in rows if own == max(used) and not prints]
    skipped += [item.name for item, own, _ in rows if not own and max(used)]
    warning = (
        f"What the slicer would not print was left out: {quoted(skipped)}. Choose a part by name to cut it."
    )
    return (
        [item for item, own, prints in rows if prints and own == max(used)],
        max(used),
        [warning] * bool(skipped),
    )


def _only(item: Item, names: Sequence[str]) -> Item:
    """The item if it is named, or else its named parts, with all that acts on them."""
    if item.name in names:
        return item
    return replace(item, volumes=[one for one in item.volumes if one.role != "part" or one.name in names])


def _plates_by_place(items: list[Item], beds: list[Floats], first: int) -> list[int]:
    """An object is on the bed that holds it, unless it touches one that is too large for any."""
    plates = np.full(len(items), first)
    solid = [place for place, item in enumerate(items) if any(one.role == "part" for one in item.volumes)]
    if len(beds) > 1:
        low, high = np.array([items[place].bounds[:, :2] for place in solid]).swapaxes(0, 1)
        within = np.array([((low >= bed[0] - 1) & (high <= bed[1] + 1)).all(axis=1) for bed in beds])
        large = ~within.any(axis=0)
        touches = ((low[:, None] <= high[large]) & (high[:, None] >= low[large])).all(axis=2).any(axis=1)
        plates[solid] = np.where(touches, 1, within.argmax(axis=0) + 1)
    return [int(plate) for plate in plates]


def _with_ranges(item: Item, project: Project | None) -> list[Volume]:
    """Its volumes, with a modifier for each range of heights that has a filament. Other modifiers win."""
    if not any(volume.role == "part" for volume in item.volumes):
        return []
    if project is None or not item.settings.ranges:
        return item.volumes
    (left, front, bed), (right, back, _) = item.bounds + np.array([[-1, -1, 0], [1, 1, 0]])
    bands = [
        Volume(
            item.name,
            box(np.array([left, front, bed + low]), np.array([right, back, bed + high])),
            "modifier",
            project.filament(filament),
        )
        for low, high, filament in item.settings.ranges
        if high > low
    ]
    after = max(place for place, volume in enumerate(item.volumes, 1) if volume.role == "part")
    return [*item.volumes[:after], *bands, *item.volumes[after:]]
