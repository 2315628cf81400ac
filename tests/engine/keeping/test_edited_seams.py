"""Applying seams that the user has moved, added or deleted."""

import numpy as np
import pytest
import shapely
from keeping_jobs import BED, BOARD, GRID, again, cut, dragged
from shapely import LineString, Point, box

from small_pieces.engine.keeping import SeamCheck


@pytest.fixture(scope="module")
def board():
    """Pieces 1 to 3 above 4 to 6, each 200 x 180."""
    return cut(seams=GRID)


def moved(board, x):
    """The seams, with the right upright one at `x`."""
    return dragged(board, lambda points: np.where(np.isclose(points, (400, -1)), x, points))


def test_a_moved_seam_changes_the_pieces_beside_it(board):
    second = again(board, edited=moved(board, 420.1))
    assert second.kept.changed == (2, 3, 5, 6) and second.warnings == ()
    assert all(second.bodies()[number] == board.bodies()[number] for number in (1, 4))
    assert second.parts[3].blueprint.piece.bounds == pytest.approx((420.1, 180, 600, 360))


def test_only_a_piece_that_is_too_large_is_cut_further(board):
    second = again(board, edited=moved(board, 500))
    assert second.kept.changed == (2, 3, 5, 6, 7, 8) and second.warnings == ()
    assert second.parts[3].blueprint.piece.equals(box(500, 180, 600, 360))


def test_a_deleted_seam_leaves_a_gap_in_the_numbers():
    short = LineString([(100, 180), (100, 360)])
    first = cut(seams=[*GRID, short])
    second = again(first, edited=GRID)
    assert len(second.kept.removed) == 1
    assert len(second.parts) == 6 and max(second.parts) == 7


def test_ends_that_fall_short_or_run_over_are_mended_without_a_word(board):
    lines = [*GRID[::2], LineString([(410, 12), (410, 179)]), LineString([(410, 178), (410, 380)])]
    second = again(board, edited=lines)
    assert len(second.parts) == 6 and second.warnings == ()


@pytest.mark.parametrize(
    ("line", "count", "words"),
    [
        ([(100, 180), (100, 300)], 7, "ended inside a piece at (100, 300) mm"),
        ([(100, 180), (100, 200)], 6, "The seam at (100, 190) mm parts nothing"),
        ([(90, 90), (110, 90)], 6, "The seam at (100, 90) mm parts nothing"),
        ([(700, 0), (700, 100)], 6, "The seam at (700, 50) mm parts nothing"),
        ([(200.3, 180), (200.3, 360)], 6, "or only a splinter"),
    ],
)
def test_dangling_and_stray_seams_are_named_by_their_place(board, line, count, words):
    second = again(board, edited=[*GRID, LineString(line)])
    assert len(second.parts) == count and words in second.warnings[0]


def test_seams_that_cross_meet(board):
    second = again(
        board, edited=[*GRID, LineString([(0, 90), (200, 90)]), LineString([(100, 0), (100, 180)])]
    )
    assert list(second.parts) == list(range(1, 10)) and second.warnings == ()


def test_the_seams_of_a_locked_piece_do_not_move(board):
    second = again(board, edited=moved(board, 420), locked=[3])
    assert second.parts[3].outline == board.parts[3].outline and 3 not in second.kept.changed
    assert "locked piece 3 stay" in second.warnings[0]
    assert shapely.union_all(second.partition.pieces).equals(BOARD)


def test_the_live_check_finds_large_faces_and_crossed_zones(board):
    check = SeamCheck(board.kept, BOARD, BED, zones := [Point(500, 90).buffer(9), box(0, 0, 200, 50)])
    unedited, edited = check(dragged(board)), check(moved(board, 500))
    assert (len(unedited.faces), unedited.too_large, unedited.crossed) == (6, (), ())
    assert sorted(face.bounds for face in edited.too_large) == [(200, 0, 500, 180), (200, 180, 500, 360)]
    assert edited.crossed == (zones[0],)
    assert check([]).too_large[0].equals(BOARD)
