"""Whole jobs that start from a kept cut."""

import numpy as np
import pytest
from keeping_jobs import BED
from shapely import LineString, MultiPolygon, box

from small_pieces.engine.fabrication import Joints
from small_pieces.engine.job import Design, Job, Settings
from small_pieces.engine.keeping import read_kept, write_kept
from small_pieces.engine.machines import Machine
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
