"""The parts of a new partition, of which those that nothing has touched are the kept ones."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import shapely
from shapely import Polygon

from ..basics.steps import Steps, at, within
from ..fabrication import Assembly, Joints, Labels, Part, assemble_steps, pocket_depth, reading_order
from ..fabrication.assembly import Precedent
from ..fabrication.joints.advice import named
from ..fabrication.joints.clearance import open_seams
from ..fabrication.joints.obstacles import Obstacles
from ..fabrication.joints.profiles import BEND
from ..fabrication.joints.sites import Site, with_joints
from ..fabrication.seams import Seam, seam_steps
from ..geometry.parts import polygons
from ..result import Partition
from .dividing import same_piece
from .kept import KeptCut, KeptPiece
from .matching import nearness


def reassemble_steps(
    kept: KeptCut,
    partition: Partition,
    joints: Joints | None = None,
    labels: Labels | None = None,
    *,
    first_number: int = 1,
    **options: Any,
) -> Steps[Assembly]:
    """`assemble_steps` for a result of `recut_steps`, with the same options.

    A piece has the number of the kept one that it overlaps most, or else one from `first_number` that was
    never given. It keeps its joints and label if it is locked, or if it is the same and they still serve.
    """
    pieces, near, tree = partition.pieces, nearness(kept.outline), shapely.STRtree(kept.polygons)
    joints = None if joints is None or joints.is_hidden else joints
    same = {
        index: old for index, piece in enumerate(pieces) if (old := same_piece(tree, piece, near)) is not None
    }
    numbers = _numbers(kept, pieces, same, max(first_number, kept.highest + 1))
    yield 0.0
    seams = yield from at(0.0, seam_steps(pieces))
    now, before = _seam_lengths(seams, len(pieces)), _seam_lengths(kept.borders, len(kept.pieces))
    depth, settled = pocket_depth(joints, options.get("thickness", 0.0)), dict[int, KeptPiece]()
    for index, old in same.items():
        made = kept.pieces[old].blueprint
        serves = made.joints == joints and all(site.profile.depth == depth for site in made.sites)
        if numbers[index] in kept.locked or (
            serves and (not joints or abs(now[index] - before[old]) < 100 * near)
        ):
            settled[index] = kept.pieces[old]
    locked = {index for index in settled if numbers[index] in kept.locked}
    sites = yield from at(0.1, _settle(settled, locked, partition, seams, joints, near, options))

    parts, no_labels = dict[int, Part](), options.get("no_labels")
    for index, piece in settled.items():
        label, made = piece.label, replace(piece.blueprint, piece=pieces[index])
        made = replace(made, sites=tuple(_renumbered(sites.get(_place(s)), numbers) or s for s in made.sites))
        made = replace(made, holes=(made.holes or ()) if index in locked else None)
        if index not in locked:
            is_covered = label and no_labels is not None and no_labels.intersects(label.strokes)
            label, made = None if made.labels != labels or is_covered else label, replace(made, labels=labels)
        parts[index] = replace(piece, blueprint=made, label=label).part
    precedent = Precedent(numbers, parts, list(sites.values()))
    assembly = yield from within(
        assemble_steps(partition, joints, labels, precedent=precedent, **options), 0.1, 1
    )
    unpaired = [
        parts[i] for i in sorted(locked) if any(_place(s) not in sites for s in settled[i].blueprint.sites)
    ]
    labelled = {numbers[index]: settled[index].label for index in locked}
    made_parts = [
        replace(part, label=labelled[part.number]) if part.number in labelled else _clear_of(part, unpaired)
        for part in assembly.parts
    ]
    which = named(part.number for part in unpaired)
    note = f"A joint of the locked {which} has lost its other half. Glue it there."
    return replace(assembly, parts=tuple(made_parts), warnings=assembly.warnings + (note,) * bool(unpaired))


def _numbers(kept: KeptCut, pieces: Sequence[Polygon], same: Mapping[int, int], spare: int) -> dict[int, int]:
    """By index. Each kept number goes to at most one piece."""
    heirs, taken = dict(same), set(same.values())
    others = np.array([None if index in same else piece for index, piece in enumerate(pieces)], dtype=object)
    new, old = shapely.STRtree(kept.polygons).query(others)
    common = shapely.area(shapely.intersection(others[new], np.array(kept.polygons)[old]))
    for pair in np.argsort(-common, kind="stable").tolist():
        if common[pair] > pieces[new[pair]].area / 10 and new[pair] not in heirs and old[pair] not in taken:
            heirs[int(new[pair])] = int(old[pair])
            taken.add(old[pair])
    numbers = {index: kept.pieces[old].number for index, old in heirs.items()}
    return numbers | {i: n for n, i in enumerate((i for i in reading_order(pieces) if i not in heirs), spare)}


def _settle(
    settled: dict[int, KeptPiece],
    locked: set[int],
    partition: Partition,
    seams: Sequence[Seam],
    joints: Joints | None,
    near: float,
    options: Mapping[str, Any],
) -> Steps[dict[bytes, Site]]:
    """Take those from `settled` that lose a joint. Returns the joints of the rest, by their places."""
    pieces, obstacles = partition.pieces, Obstacles.of(partition, options.get("no_joints"))
    bounds = [(options.get("bound_of") or {}).get(index, partition.bound) for index in range(len(pieces))]
    every = {_place(site): site for piece in settled.values() for site in piece.blueprint.sites}
    sites = _still_standing(list(every.values()), pieces, obstacles, near, locked)
    for index, piece in list(settled.items()):
        if index not in locked and (bound := bounds[index]) and not bound.fits(piece.part.flat_outline):
            del settled[index]
        yield 0.0
    while True:
        for index, piece in list(settled.items()):
            if index not in locked and any(_place(site) not in sites for site in piece.blueprint.sites):
                del settled[index]
        sites = {
            place: site for place, site in sites.items() if site.giver in settled or site.receiver in settled
        }
        beside = [seam for seam in seams if seam.left not in settled or seam.right not in settled]
        opened, _ = yield from at(0.0, open_seams(pieces, beside, joints.clearance if joints else 0, bounds))
        count = len(sites)
        for index in sorted(set(range(len(pieces))) - settled.keys()):
            own = [site for site in sites.values() if index in (site.giver, site.receiver)]
            if own and (bound := bounds[index]) and not bound.fits(with_joints(opened[index], index, own)):
                costly = [site for site in own if site.gain(index) is not None] or own
                for site in [site for site in costly if not {site.giver, site.receiver} & locked] or costly:
                    del sites[_place(site)]
            yield 0.0
        if len(sites) == count:
            return sites


def _still_standing(
    sites: Sequence[Site], pieces: Sequence[Polygon], obstacles: Obstacles, near: float, locked: set[int]
) -> dict[bytes, Site]:
    """The joints that still have a piece's material on each side, between the indices of those pieces."""
    if not sites:
        return {}
    rings = []
    for site in sites:
        profile, stray = site.profile, BEND * site.profile.joints.size
        own = (
            profile.footprint(end=-stray),
            profile.footprint(start=stray),
            profile.extent,
            profile.footprint(),
        )
        rings.append([site.placed(ring - 4 * near * np.sign(ring - ring.mean(axis=0))) for ring in own])
    behind, ahead, cuts, footprints = shapely.polygons(np.array(rings)).T
    tree, allowed = shapely.STRtree(pieces), obstacles.allow(cuts, footprints, tiny=False)
    if len(tiny := np.flatnonzero([site.profile.is_tiny for site in sites])):
        allowed[tiny] = obstacles.allow(cuts[tiny], footprints[tiny], tiny=True)
    givers, receivers = (dict(tree.query(half, "covered_by").T.tolist()) for half in (behind, ahead))
    return {
        _place(site): replace(site, giver=givers[index], receiver=receivers[index])
        for index, site in enumerate(sites)
        if len(pair := {givers.get(index), receivers.get(index)} - {None}) == 2
        and (allowed[index] or pair & locked)
    }


def _clear_of(part: Part, locked: Iterable[Part]) -> Part:
    """The part, cut back where the tab of a locked part reaches into it without a socket."""
    for other in locked:
        if (
            part.blueprint
            and (made := other.blueprint)
            and made.joints
            and part.outline.overlaps(other.outline)
        ):
            rest = polygons(part.outline - other.outline.buffer(made.joints.clearance, join_style="mitre"))
            outline = max(rest, key=lambda polygon: polygon.area)
            part = replace(part, outline=outline, blueprint=replace(part.blueprint, outline=outline))
    return part


def _place(site: Site) -> bytes:
    """What tells a joint from all others, in the records of both its pieces."""
    return site.centre.tobytes()


def _renumbered(site: Site | None, numbers: Mapping[int, int]) -> Site | None:
    return site and site.renamed(numbers)


def _seam_lengths(seams: Iterable[Seam], count: int) -> list[float]:
    lengths = [0.0] * count
    for seam in seams:
        lengths[seam.left] += seam.line.length
        lengths[seam.right] += seam.line.length
    return lengths
