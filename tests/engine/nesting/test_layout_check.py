"""The exact check finds each kind of fault."""

import math

import pytest
from shapely import box

from small_pieces.engine import AlignedBox, Disk, RotatedBox
from small_pieces.engine.machines import Machine
from small_pieces.engine.nesting import Spot, check_layout

SQUARE, BED = box(0, 0, 10, 10), RotatedBox(100)


def at(x, y=0.0, bed=1, angle=0.0):
    return Spot(bed, angle, (x, y))


@pytest.mark.parametrize(
    ("spots", "bed", "spacing", "fault"),
    [
        ([at(0), at(13)], BED, 3, None),
        ([at(0), at(10)], BED, 0, None),
        ([at(0), at(0, bed=2)], BED, 3, None),
        ([at(0), at(12.999)], BED, 3, "Pieces 1 and 2 lie closer"),
        ([at(0), at(9.999)], BED, 0, "Pieces 1 and 2 lie closer"),
        ([at(0), at(0)], BED, 0, "Pieces 1 and 2 lie closer"),
        ([at(0), at(90.001)], BED, 3, "Piece 2 is not within"),
        ([at(5, 5), at(50, 4)], Machine(BED, margin=5), 3, "Piece 2 is not within"),
        ([at(0), at(50)], Machine(BED, excluded=(box(59, 9, 70, 20),)), 3, "Piece 2 is not within"),
        ([at(0), at(26, 26)], Disk(50), 3, "Piece 2 is not within"),
        ([at(0), at(50, 50, angle=math.pi)], AlignedBox(100), 3, "Piece 2 is turned"),
        ([at(0), at(0, bed=3)], BED, 3, None),
        ([at(0), at(0, bed=0)], BED, 3, "The beds are not numbered"),
        ([at(0), at(math.nan)], BED, 3, "A piece's place is not a number"),
        ([at(0)], BED, 3, "The layout has places for 1"),
    ],
)
def test_faults(spots, bed, spacing, fault):
    found = check_layout([SQUARE] * 2, spots, bed, spacing)
    assert found is None if fault is None else found.startswith(fault)


def test_a_piece_may_lie_in_a_hole_but_not_on_material():
    plate, spots = box(0, 0, 50, 50), [at(0), at(20, 20)]
    assert check_layout([plate - box(15, 15, 35, 35), SQUARE], spots, BED, 3) is None
    assert check_layout([plate, SQUARE], spots, BED, 3) is not None


def test_slack_forgives_rounding():
    spots = [at(-1e-5), at(13 - 2e-5)]
    assert check_layout([SQUARE] * 2, spots, BED, 3) is not None
    assert check_layout([SQUARE] * 2, spots, BED, 3, slack=1e-4) is None
