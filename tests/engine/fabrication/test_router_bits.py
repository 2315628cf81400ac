from itertools import combinations

import pytest
import shapely
from shapely import Polygon, affinity, box

from small_pieces.engine import AlignedBox, Partition
from small_pieces.engine.fabrication import JOINT_KINDS, Joints, assemble, bit_fits, largest_bit, relieve

HALVES = Partition((box(-60, 0, 0, 50), box(0, 0, 60, 50)), 1, None)
BENT = Polygon([(0, 0), (70, 0), (70, 45), (110, 60), (60, 120), (0, 120)])
LAYOUTS = {
    "straight": HALVES,
    "bent": Partition((BENT, box(0, 0, 160, 120) - BENT), 1, None),
    "tight": Partition(HALVES.pieces, 1, AlignedBox(64, 50)),
}


def routed(outline, bit):
    """What a round bit leaves: the waste is opened by its radius."""
    waste = outline.envelope.buffer(3 * bit) - outline
    cleared = waste.buffer(-bit / 2, quad_segs=32).buffer(bit / 2, quad_segs=32)
    return outline.envelope.buffer(bit) - cleared


def things(assembly):
    parts = [(part.flat_outline, part.joint_area) for part in assembly.parts]
    return parts + [(key.outline, key.joint_area) for key in assembly.keys]


def overlap(outlines):
    """The area of the overlaps that are over a fiftieth of a millimetre deep."""
    return sum((one & other).buffer(-0.01).area for one, other in combinations(outlines, 2))


@pytest.mark.parametrize("kind", JOINT_KINDS)
@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize(("bit", "clearance"), [(3.175, 0.1), (4, 0)])
def test_routed_parts_go_together_only_with_relief(kind, layout, bit, clearance):
    cut = LAYOUTS[layout]
    assembly = assemble(cut, Joints(kind, 8, clearance, bit), thickness=6)
    made = things(assembly)
    assert assembly.warnings == () and all(bit_fits(outline, area, bit) for outline, area in made)
    assert overlap([routed(outline, bit) for outline, _ in made]) > 0.01
    relieved = [relieve(outline, area, bit) for outline, area in made]
    assert all((new - old).area < 1e-9 for new, (old, _) in zip(relieved, made, strict=True))
    assert overlap([routed(outline, bit) for outline in relieved]) == 0


@pytest.mark.parametrize("kind", JOINT_KINDS)
def test_the_smallest_joint_for_a_bit_still_locks(kind):
    made = things(assemble(HALVES, Joints(kind, 8, 0.2, bit=4)))
    left, *others = (routed(relieve(outline, area, 4), 4) for outline, area in made)
    assert overlap([affinity.translate(left, -1.5), others[-1]]) > 0.05


def test_corners_away_from_seams_get_no_relief():
    notched = Partition((HALVES.pieces[0] - box(-40, 10, -20, 30), HALVES.pieces[1]), 1, None)
    part = assemble(notched, Joints("dovetail", 8, 0.2)).parts[0]
    taken = part.outline - relieve(part.outline, part.joint_area, 3)
    assert taken.area > 1 and taken.bounds[0] > -12


def test_a_shrunk_joint_is_reported_or_not_made():
    short = Partition((box(-60, 0, 0, 12), box(0, 0, 60, 12)), 1, None)
    part = assemble(short, Joints("dovetail", 8, 0.2)).parts[0]
    area = shapely.from_wkb(affinity.rotate(part.joint_area, 30, origin=(0, 0)).wkb)
    outline = affinity.rotate(part.outline, 30, origin=(0, 0))
    assert largest_bit(area) == pytest.approx(2)
    assert bit_fits(outline, area, 2) and not bit_fits(outline, area, 3)
    (warning,) = assemble(short, Joints("dovetail", 8, 0.2, bit=3)).warnings
    assert warning.startswith("No joint holds") and "this bit" in warning
