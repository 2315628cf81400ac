"""Whole jobs that start from a kept cut."""

from dataclasses import replace

import numpy as np
import pytest
from keeping_jobs import BED
from shapely import LineString, MultiPolygon, box
from solid_shapes import named, slab

from small_pieces.engine import PartitionError
from small_pieces.engine.fabrication import Joints
from small_pieces.engine.job import Design, Job, Settings
from small_pieces.engine.keeping import read_kept, write_kept
from small_pieces.engine.machines import Machine
from small_pieces.engine.solids import make_solid
from small_pieces.engine.solids.account import volume_of


@pytest.mark.parametrize("locked", [[1], [1, 2]])
def test_a_locked_piece_keeps_its_dowel_holes_and_new_neighbours_match_them(locked):
    seams = [LineString([(x, 0), (x, 200)]) for x in (200, 400)]
    design = Design("Board", MultiPolygon([box(0, 0, 600, 200)]), seams=tuple(seams))
    job = (design, Machine(BED), Settings(thickness=14, joints=Joints("dowel", 4, 0.2), effort="draft"))
    first = Job(*job).run()
    kept = {"": read_kept(write_kept(first.kept))[""].with_locks(locked)}
    across = LineString([(200 * len(locked), 70), (200 * len(locked) + 200, 70)])
    second = Job(*job, kept=kept, edited={"": [*seams, across]}).run()
    assert (
        second.kept[""].warnings == () and set(second.changed).isdisjoint(locked) and len(second.meshes) == 4
    )
    for index in range(len(locked)):
        assert volume_of(second.meshes[index]) == pytest.approx(volume_of(first.meshes[index]), abs=1e-2)
    centres = [np.round(hole.centre, 2) for part in second.assembly.parts for hole in part.blueprint.holes]
    assert set(np.unique(centres, axis=0, return_counts=True)[1]) == {2}
    assert sum(loose.quantity for loose in second.assembly.loose) == len(centres) / 2
    assert len(second.assembly.parts[len(locked) - 1].joined_to) == 1 + len(locked)


def test_pieces_that_leave_a_new_prime_tower_no_room_are_cut_further_within_their_seams():
    seam, bed = LineString([(240, 0), (240, 200)]), Machine(BED, tower=60)
    solid = make_solid(named(slab((0, 0, 480, 200), 0, 3, "blue"), slab((20, 20, 460, 30), 3, 4, "gold")))
    design, settings = Design("Sign", solid.footprint, 4, solid=solid), Settings(effort="draft")
    kept = Job(replace(design, seams=(seam,)), Machine(BED), settings).run().kept
    parts = Job(design, bed, settings, kept=kept).run().assembly.parts
    assert len(parts) == 4 and not any(part.outline.buffer(-0.01).intersects(seam) for part in parts)
    with pytest.raises(PartitionError, match="too small for the locked piece 1"):
        Job(design, bed, settings, kept={"": kept[""].with_locks([1])}).run()
