"""Cuts the real solid by a plan, and finishes each piece in its pose."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
import shapely
from shapely import affinity

from ..basics.errors import PartitionError
from ..basics.steps import Pauses, Steps, at, within
from ..basics.wording import counted
from ..dowels.faces import Contact, alike, contacts_of, frame_of, seen_from
from ..dowels.fitter import Fitter
from ..dowels.labelling import label_face, label_inside
from ..dowels.report import named, with_joints
from ..dowels.workpiece import Workpiece, nudged
from ..fabrication import Assembly, Joints, Labels, Mesh, Part, colouring, place_on_bed
from ..geometry.parts import Floats, polygons
from ..machines import Machine
from ..meshes.triangles import TriMesh
from ..quality import Fault, FaultKind, notices
from ..solids import Solid
from ..solids.account import VolumeAccount, volume_of
from ..solids.chunks import Chunk
from .bodies import HAIR_MM
from .model import Subject, subject_steps
from .need import lower_bound
from .numbering import nearest_pieces, numbers_for
from .pieces import Piece
from .plan import SlabPlan, Slicing
from .poses import FOOT_MM2, BuildVolume, Stance
from .slicer import Slicer


@dataclass(frozen=True)
class SlabCut:
    """The parts of a solid, each with a mesh that stands on the bed."""

    assembly: Assembly
    meshes: tuple[Mesh, ...]
    lower_bound: int
    """No cut of the solid has fewer pieces, whatever its seams and poses."""
    plan: SlabPlan
    """What to keep, so that a later job cuts and numbers the same."""


def make_steps(
    solid: Solid,
    machine: Machine,
    plan: SlabPlan,
    joints: Joints | None = None,
    labels: Labels | None = None,
    *,
    first_number: int = 1,
) -> Steps[SlabCut]:
    """The solid's pieces with hidden joints, and their numbers on a cut face.

    A body that the plan leaves too large is cut further. New pieces are numbered from `first_number`.
    """
    volume = BuildVolume.of(machine)
    subject = yield from at(0.0, subject_steps(solid, volume, plan.drawn, plan.zones, rough=False))
    pieces, slicings = yield from at(0.1, _piece_steps(subject, plan))
    crumbs = [piece for piece in pieces if len(piece.bodies) == 1 and piece.bodies[0].chunk.is_crumb]
    numbered = numbers_for([piece for piece in pieces if piece not in crumbs], plan, first_number)
    numbers, pieces, works = list(numbered), list(numbered.values()), []
    for piece in pieces:
        works.append(Workpiece((yield from at(0.3, _united(piece))), piece.planes))
    fitter = Fitter(works)
    yield from at(0.35, fitter.survey_steps())

    if joints:
        yield from within(fitter.join_steps(joints, partial(_lap_cost, pieces)), 0.4, 0.7)
    beside = [sorted({one.other for one in fitter.contacts_at(index)}) for index in range(len(pieces))]
    parts, meshes, poses, inside, bare, warnings = [], [], [], list[int](), list[int](), list[str]()
    for index, (number, colour) in enumerate(zip(numbers, colouring(beside), strict=True)):
        yield 0.7 + 0.3 * index / len(pieces)
        work, contacts = works[index], fitter.contacts_at(index)
        if labels and contacts and not label_face(work, contacts, number, labels):
            is_inside = label_inside(work, solid.surface.bounds.mean(axis=0), number, labels)
            (inside if is_inside else bare).append(number)
        yield 0.7 + 0.3 * index / len(pieces)
        chunk, pose = _posed(work.finished(), pieces[index].downs, volume)
        outline = _outline(chunk, volume)
        yield 0.7 + 0.3 * (index + 0.5) / len(pieces)
        mesh, notes = chunk.mesh(outline)
        neighbours = tuple(numbers[other] for other in beside[index])
        parts.append(Part(number, outline, neighbours, colour % 6, None, False, placement=chunk.placement))
        meshes.append(mesh)
        poses.append(pose)
        warnings += [note for note in notes if note not in warnings]
    lost = sum(piece.surface.volume for piece in crumbs)
    VolumeAccount(
        solid.volume, sum(map(volume_of, meshes)), recesses=sum(work.lost for work in works), crumbs=lost
    ).check()
    warnings += _warnings(subject, numbered, poses, len(crumbs))
    if inside:
        warnings.append(f"The walls are too thin for labels on their edges, so look inside {named(inside)}.")
    if bare:
        warnings.append(f"No cut face of {named(bare)} has room for a label. Mark them as they are printed.")
    assembly = with_joints(Assembly(tuple(parts), machine.bound, tuple(warnings)), fitter, joints)
    middles = {number: np.array([body.middle for body in piece.bodies]) for number, piece in numbered.items()}
    least = lower_bound([body.surface for body in subject.roots if not body.chunk.is_crumb], volume)
    return SlabCut(
        assembly, tuple(meshes), least, replace(plan, slicings=slicings, pieces=middles, numbers=middles)
    )


def _piece_steps(subject: Subject, plan: SlabPlan) -> Pauses[tuple[list[Piece], tuple[Slicing, ...]]]:
    """The pieces of the real solid, joined as planned where they can be, and the slicings that it took."""
    slicer, pieces, slicings = Slicer(subject, plan.slicings), list[Piece](), list[Slicing]()
    for root in subject.roots:
        bodies = (yield from slicer.grow_steps(root, None, slicings)).leaves()
        contacts = yield from slicer.pieces.contact_steps(bodies)
        homes = nearest_pieces(plan, [body.middle for body in bodies])
        planned = [contact for contact in contacts if homes[contact.one] == homes[contact.other]]
        pieces += yield from slicer.pieces.join_steps(bodies, planned)
    return pieces, tuple(slicings)


def _united(piece: Piece) -> Pauses[Chunk]:
    """The piece's bodies as one. Each is pushed across the hairline that parts it from those before it."""
    bodies = piece.bodies
    contacts = [way for one in contacts_of([body.block for body in bodies]) for way in (one, one.reversed())]
    whole, pushes = bodies[0].chunk, {0: np.zeros(3)}
    while waiting := [one for one in contacts if one.one not in pushes and one.other in pushes]:
        yield
        own = [contact for contact in waiting if contact.one == waiting[0].one]
        gaps = [3 * HAIR_MM + contact.plane[:3] @ pushes[contact.other] for contact in own]
        push = np.linalg.lstsq([contact.plane[:3] for contact in own], gaps, rcond=0.1)[0]
        whole, pushes[own[0].one] = whole.joined(nudged(bodies[own[0].one].chunk, push)), push
    return whole


def _lap_cost(pieces: Sequence[Piece], side: Contact, lips: list[TriMesh], left: float) -> float:
    """The further support that lips take. It is infinite if they, or their rebate, spoil a piece's pose."""
    giver, taker = pieces[side.one], pieces[side.other]
    assert giver.pose is not None and taker.pose is not None
    pose = giver.subject.volume.pose(TriMesh.together([giver.surface, *lips]), giver.downs)
    on_rebate = alike(taker.pose.down[None], -side.plane[None, :3]).any()
    if pose is None or pose.stands < giver.stands or (on_rebate and left * taker.pose.foot < FOOT_MM2):
        return np.inf
    return pose.rank[1] - giver.pose.rank[1]


def _posed(chunk: Chunk, downs: Floats, volume: BuildVolume) -> tuple[Chunk, Stance]:
    """The chunk on z = 0 in its best pose, turned as it fits the bed."""
    chunk = replace(chunk, known_surface=None).separate()[0]  # A fragment's is raw from its booleans.
    if (pose := volume.pose(chunk.surface, downs)) is None:
        raise PartitionError("A piece came out too large for the printer. This is a bug; try another seed.")
    frame = frame_of(np.append(-pose.down, 0))
    laid = seen_from(frame, chunk.surface)
    angle = place_on_bed(shapely.linestrings(laid.vertices[:, :2]).convex_hull, volume.bound).angle
    cos, sin = np.cos(angle), np.sin(angle)
    frame[:3, :2] = frame[:3, :2] @ np.array([[cos, sin], [-sin, cos]])
    frame[:3, 3] = frame[:3, :3] @ seen_from(frame, chunk.surface).bounds[0]
    return replace(chunk.moved(np.linalg.inv(frame)), known_surface=seen_from(frame, chunk.surface)), pose


def _outline(chunk: Chunk, volume: BuildVolume) -> shapely.Polygon:
    """The chunk's shadow, less what rounding has made it too large by."""
    parts = polygons(chunk.shadow())
    outline = parts[0] if len(parts) == 1 else shapely.MultiPolygon(parts).convex_hull
    if volume.bound.fits(outline):
        return outline
    scale = 1 / volume.bound.fill(outline)
    return affinity.scale(outline, scale, scale)


def _warnings(
    subject: Subject, pieces: dict[int, Piece], poses: Sequence[Stance], crumbs: int
) -> Iterator[str]:
    crossed = subject.crossed(piece.bodies for piece in pieces.values())
    yield from notices(
        [Fault(FaultKind.CROSSED_ZONE, crossed, len(subject.zones)), Fault(FaultKind.IDLE_SEAM, subject.idle)]
    )
    if round_ones := [number for number, pose in zip(pieces, poses, strict=True) if not pose.stands]:
        yield f"There is no flat face to stand {named(round_ones)} on. Print with supports and a brim."
    if fragile := [number for number, piece in pieces.items() if piece.is_fragile]:
        yield f"The cuts leave {named(fragile)} tiny or with a thin edge. Try more effort or another seed."
    if crumbs:
        yield f"The pieces leave out {counted(crumbs, 'loose crumb')} too small to print."
