"""What the search for the fewest pieces does with the tidy cut, with patterns, and when GEOS fails."""

import numpy as np
import pytest
import shapely
from checker import faults
from shapely import Point, Polygon, box
from shapely.errors import GEOSException
from threadpoolctl import threadpool_info, threadpool_limits

from small_pieces.engine import AlignedBox, Disk, RotatedBox, partition, partition_steps
from small_pieces.engine.geometry.noding import noded
from small_pieces.engine.search import fewest, islands, openings

DISC = Point(0, 0).buffer(200, quad_segs=24)
SQUARE = box(0, 0, 1.26, 1.26)  # Three unit squares cover it only if two of them slant.


def lattice(columns, rows):
    cells = [box(42 * x + 2, 42 * y + 2, 42 * x + 40, 42 * y + 40) for x, y in np.ndindex(columns, rows)]
    return Polygon(box(0, 0, 42 * columns, 42 * rows).exterior, shapely.get_exterior_ring(cells))


def holes_cut(shape, result):
    return len(shape.interiors) - sum(len(piece.interiors) for piece in result.pieces)


def test_the_tidy_cut_is_taken_where_it_costs_no_piece():
    result = partition(DISC, AlignedBox(220))
    assert (result.tidy, result.tidy_offer) == (True, None)
    assert shapely.area(result.pieces) == pytest.approx([DISC.area / 4] * 4)


def test_on_a_round_bed_only_a_symmetric_design_gets_a_tidy_cut_unasked():
    lopsided = Polygon([(0, 0), (400, 30), (310, 170), (60, 220)])
    results = [partition(shape, Disk(150)) for shape in (DISC, lopsided)]
    assert [bool(result.tidy or result.tidy_cut) for result in results] == [True, False]


def test_a_tidy_cut_of_more_pieces_is_kept_and_offered():
    result = partition(SQUARE, RotatedBox(1), min_width=0)
    assert (len(result.pieces), result.tidy, result.tidy_offer) == (3, False, "Tidy seams would take 4.")
    assert result.tidy_cut.pieces == partition(SQUARE, RotatedBox(1), min_width=0, tidy=True).pieces
    assert faults(SQUARE, result.tidy_cut.pieces, RotatedBox(1)) == []


@pytest.mark.parametrize(
    ("shape", "bed", "width"),
    [(lattice(13, 9), RotatedBox(250, 210), None), (lattice(11, 9), RotatedBox(220), 60)],
    ids=["no width", "a width"],
)
def test_a_lattice_is_cut_along_its_walls(shape, bed, width):
    result = partition(shape, bed, whole_holes=width)
    assert (len(result.pieces), holes_cut(shape, result), result.warnings) == (6, 0, ())


def test_cells_that_are_cut_to_save_a_piece_are_counted():
    shape = lattice(7, 3)
    result = partition(shape, AlignedBox(150))
    assert (len(result.pieces), holes_cut(shape, result), holes_cut(shape, result.tidy_cut)) == (2, 3, 0)
    assert result.warnings == (
        "Seams cut 3 of 21 holes of a pattern. Tidy seams run between them, in 3 pieces.",
    )
    assert result.warnings[0].remedy == {"goal": "tidy"}


@pytest.mark.parametrize(
    ("module", "stage"),
    [(fewest, "tidy_steps"), (islands, "descend"), (islands, "finished"), (openings, "mended")],
)
def test_a_stage_that_geos_cannot_build_leaves_the_best_cut_standing(monkeypatch, module, stage):
    calls = []

    def unbuildable(*_, **__):
        calls.append(stage)
        yield
        raise GEOSException("side location conflict")

    monkeypatch.setattr(fewest, "tidy_steps", lambda *_, **__: iter(()))
    monkeypatch.setattr(module, stage, unbuildable)
    shape = box(0, 0, 2, 1) if stage == "mended" else SQUARE
    assert faults(shape, partition(shape, RotatedBox(1)).pieces, RotatedBox(1)) == []
    assert calls


def test_a_speck_that_welding_would_collapse_stays_as_it_is():
    speck = Polygon([(1, 1), (1, np.nextafter(1, 2)), (np.nextafter(1, 2), 1)])
    assert noded([speck, box(0, 0, 1, 1)], [0])[0].area > 0


def test_the_matrix_library_has_one_thread_during_steps_and_its_own_between_them():
    def threads():
        return {library["num_threads"] for library in threadpool_info() if library["user_api"] == "blas"}

    def room(*_):
        during.append(threads())
        yield

    during = []
    with threadpool_limits(2, "blas"):
        between = threads()
        steps = partition_steps(SQUARE, AlignedBox(1), effort="draft", room=room)
        assert all(threads() == between for _ in steps)
    assert during == [{1} if between else set()]
