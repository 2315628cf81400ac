"""What is wrong with edited seams, as sentences and as figures for the viewport."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import bpy
import shapely
from shapely import Polygon

from ...engine import PartitionError
from ...engine.basics.steps import Steps, finish
from ...engine.basics.tolerances import FIT
from ...engine.basics.wording import counted
from ...engine.fabrication.tolerances import STORED_FIT
from ...engine.geometry.parts import Floats
from ...engine.job.guides import guide_steps
from ...engine.job.heights import is_cut_in_height
from ...engine.job.nesting import inside_kerf
from ...engine.job.sections import section_steps
from ...engine.job.towers import Tower, tower_for
from ...engine.keeping import KeptCut, SeamCheck
from ..figures import filled, outlines
from ..jobs.designs import design_steps
from ..jobs.keeping import kept_of
from ..jobs.targets import target_of
from ..overlay import Overlay
from ..settings.choices import Choices
from .edges import edited_lines

_TOO_LARGE, _CROSSED, _LOCKED = (1.0, 0.05, 0.05, 0.55), (1.0, 0.55, 0.0, 0.7), (0.5, 0.5, 0.5, 0.55)
_PIECES = (1.0, 1.0, 1.0, 0.4)
# Of the bed's size: a piece's outline is drawn this far inside it, and leaves the edges and points in sight.
_INSET = 0.016


@dataclass(frozen=True)
class Judge:
    """What one section's seams are checked against."""

    section: str
    kept: KeptCut
    check: SeamCheck
    tower: Tower | None
    matrix: Floats
    """From the design's millimetres to the world, on the face that the seams lie on."""
    inset: float


# Making one reads the design, so the last is kept. Its key is what the cut stores of its seams.
_judges: dict[tuple[int, str, str], Judge] = {}


def judge_steps(
    cut: bpy.types.Collection, depsgraph: bpy.types.Depsgraph, number: int | None
) -> Steps[Judge]:
    """For the section that is being edited, or else that which holds the piece of this `number`."""
    record, choices, kept = cut.small_pieces, Choices.of_cut(cut), kept_of(cut)
    placed = yield from design_steps(target_of(cut), choices, depsgraph)
    settings = choices.settings(depsgraph)
    machine = inside_kerf(choices.machine_with(depsgraph), settings.kerf * settings.nests)
    if is_cut_in_height(placed.design, machine, settings):
        raise PartitionError(
            "These pieces are cut in height too, so no flat drawing shows their seams. "
            "To place a cut, add a seam under Options > Seams."
        )
    name = next((name for name, own in kept.items() if number in own.fingerprints), next(iter(kept)))
    name = record.section if record.editing else name
    sections = yield from section_steps(placed.design, machine, settings, meshes=True)
    section = next((section for section in sections if section.name == name), None)
    if section is None:
        raise PartitionError("The source's materials have changed since this cut. Partition it again first.")
    design, bound = section.design, machine.bound
    assert bound is not None, "`kept_of` has refused a cut by area"
    zones = (yield from guide_steps(design, bound, settings, section.cover)).avoid
    own = kept[name].aligned(design.shape, zones)
    solid = placed.design.solid
    matrix = placed.top(depsgraph.scene, solid.plate_thickness if solid else None)
    judge = Judge(
        name,
        own,
        SeamCheck(own, design.shape, bound, zones),
        tower_for(section, machine),
        matrix,
        _INSET * bound.span,
    )
    _judges.clear()
    _judges[cut.session_uid, name, record.kept] = judge
    return judge


def _crowded(faces: Sequence[Polygon], tower: Tower | None) -> Iterator[Polygon]:
    """The faces that need a prime tower and leave it no room. Objects are float32, so a hair is allowed."""
    if tower:
        needing = (faces[index] for index in tower.needed_by(faces))
        yield from (face for face in needing if not tower.bound.fits(face, FIT + STORED_FIT))


def judged(cut: bpy.types.Collection) -> tuple[list[tuple[str, str]], list[Overlay]]:
    """Sentences with their icons, and figures, for the seams as they are now."""
    record = cut.small_pieces
    try:
        lines = edited_lines(cut)[record.section]
        judge = _judges.get((cut.session_uid, record.section, record.kept))
        judge = judge or finish(judge_steps(cut, bpy.context.evaluated_depsgraph_get(), None))
        verdict = judge.check(lines)
    except PartitionError as error:
        return [(str(error), "ERROR")], []
    faces = verdict.faces
    too_large = list(dict.fromkeys((*verdict.too_large, *_crowded(faces, judge.tower))))
    findings = [
        (counted(len(faces), "piece") + ". All fit." * (not too_large), "INFO" if too_large else "CHECKMARK")
    ]
    if too_large:
        findings.append((f"Red: {len(too_large)} too large, to be cut further", "ERROR"))
    if verdict.crossed:
        findings.append((f"Orange: {counted(len(verdict.crossed), 'zone')} crossed", "ERROR"))
    locked = [piece.blueprint.piece for piece in judge.kept.pieces if piece.number in judge.kept.locked]
    if locked:
        findings.append((f"Grey: {len(locked)} locked", "LOCKED"))
    areas = (locked, _LOCKED), (too_large, _TOO_LARGE), (verdict.crossed, _CROSSED)
    figures = [
        *(filled(some, judge.matrix, colour) for some, colour in areas if some),
        outlines(shapely.buffer(faces, -judge.inset, join_style="mitre"), judge.matrix, _PIECES),
    ]
    return [*findings, *((note, "INFO") for note in verdict.notes)], figures
