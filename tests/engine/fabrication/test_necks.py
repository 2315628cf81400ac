"""Seams keep off necks that are too narrow for a joint."""

import pytest
from shapely import box

from small_pieces.engine import AlignedBox, partition
from small_pieces.engine.fabrication import Joints, assemble, partition_for_joints

# The even grid's seam, which is also the shortest, runs through the neck.
DUMBBELL = box(0, 0, 145, 60) | box(145, 28, 155, 32) | box(155, 0, 300, 60)


@pytest.mark.parametrize("kind", ["dovetail", "key"])
def test_a_seam_moves_off_a_neck_that_takes_no_joint(kind):
    joints, bed = Joints(kind, 8, 0.2), AlignedBox(220)
    assert "are narrow" in assemble(partition(DUMBBELL, bed, min_width=3), joints).warnings[0]
    cut = partition_for_joints(DUMBBELL, bed, joints, min_width=3)
    assembly = assemble(cut, joints)
    assert len(cut.pieces) == 2 and cut.warnings == assembly.warnings == () and cut.zones is None
