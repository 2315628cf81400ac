"""No unsound result reaches a caller, whatever a method returns."""

import pytest
from shapely import Polygon, box

from small_pieces.engine import (
    AlignedBox,
    Partition,
    PartitionError,
    Progress,
    partition,
    partition_by_area_steps,
    partition_into,
    partition_into_steps,
    partition_steps,
    search,
)
from small_pieces.engine.partitioning.check import check_areas, find_fault

SHAPE, BOUND = box(0, 0, 1, 1), AlignedBox(0.6, 1)
LEFT, RIGHT = box(0, 0, 0.5, 1), box(0.5, 0, 1, 1)
UNSOUND = {
    "do not make up": (LEFT, box(0.500001, 0, 1, 1)),
    "overlap": (LEFT, box(0.499999, 0, 1, 1)),
    "make up the shape": (LEFT, box(0.5, 0, 1.000001, 1)),
}


def returning(*results):
    return lambda *_, **__: iter([Progress(0.5, Partition(pieces, 1, None)) for pieces in results])


@pytest.mark.parametrize("fault", UNSOUND)
def test_pieces_that_miss_the_shape_by_a_millionth_are_refused(fault, monkeypatch):
    monkeypatch.setattr(search, "fewest_steps", returning(UNSOUND[fault]))
    monkeypatch.setattr(search, "smallest_steps", returning(UNSOUND[fault]))
    with pytest.raises(PartitionError, match=fault):
        partition(SHAPE, BOUND)
    with pytest.raises(PartitionError, match=fault):
        partition_into(SHAPE, 2, BOUND)


def test_a_piece_that_is_too_large_by_a_millionth_is_refused(monkeypatch):
    pieces = box(0, 0, 0.600001, 1), box(0.600001, 0, 1, 1)
    monkeypatch.setattr(search, "fewest_steps", returning(pieces))
    assert find_fault(SHAPE, pieces, BOUND) == "a piece is too large"
    with pytest.raises(PartitionError, match="too large"):
        partition(SHAPE, BOUND)


def test_an_unsound_result_never_shows_and_an_earlier_sound_one_stays(monkeypatch):
    monkeypatch.setattr(search, "fewest_steps", returning((LEFT, RIGHT), (LEFT,)))
    assert {step.best.pieces for step in partition_steps(SHAPE, BOUND) if step.best} == {(LEFT, RIGHT)}


def test_areas_that_are_wrong_by_a_millionth_are_refused():
    check_areas(SHAPE, [LEFT, RIGHT], [0.5, 0.5])
    with pytest.raises(PartitionError, match="wrong area"):
        check_areas(SHAPE, [LEFT, RIGHT], [0.500001, 0.499999])


def test_a_gap_and_an_excess_of_the_same_area_do_not_cancel():
    sheared = Polygon([(0.5, 0), (1.00001, 0), (0.99999, 1), (0.5, 1)])
    assert find_fault(SHAPE, [LEFT, sheared], None) == "the pieces do not make up the shape"


def test_the_limit_is_twenty_thousand_pieces():
    bed = AlignedBox(1)
    assert next(partition_steps(box(0, 0, 200, 100), bed)).best is None
    partition_into_steps(SHAPE, 20_000, bed)
    with pytest.raises(PartitionError, match="20,001 pieces, and the limit is 20,000"):
        next(partition_steps(box(0, 0, 177, 113), bed))
    with pytest.raises(PartitionError, match="20,000 or fewer"):
        partition_into_steps(SHAPE, 20_001, bed)
    with pytest.raises(PartitionError, match="20,000 or fewer"):
        partition_by_area_steps(SHAPE, [1] * 20_001)
