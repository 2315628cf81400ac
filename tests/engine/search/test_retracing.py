"""Finished pieces are traced back into seams to be polished again, so no seam may get lost."""

import numpy as np
import pytest
import shapely
from shapely import Polygon, box

from small_pieces.engine.geometry.noding import merged, noded
from small_pieces.engine.geometry.parts import shared_lengths
from small_pieces.engine.search.model.contour import Contour
from small_pieces.engine.search.seams.tracing import between_pieces


def test_a_corner_that_rounding_moved_is_its_neighbours_again():
    changed, kept = Polygon([(0, 0), (1, 0), (np.nextafter(1, 0), 1), (0, 1)]), box(1, 0, 2, 1)
    pieces = noded([changed, kept], [0])
    assert shared_lengths(pieces) == {(0, 1): pytest.approx(1)}
    assert pieces[1] is kept


@pytest.mark.parametrize("seed", range(20))
def test_a_seam_that_ends_in_a_dent_and_points_into_a_piece_still_cuts(seed):
    start, dent = np.random.default_rng(seed).uniform(0.9, 1.1, 2) * [1, 1.3]
    below = Polygon([(0, 0), (1, 0), (1, dent), (0, start)])
    above = Polygon([(0, start), (1, dent), (2, dent), (2, 2), (0, 2)])
    pieces = between_pieces(Contour(merged([below, above]), small=0), [below, above]).pieces()
    assert pieces is not None and shapely.equals(pieces, [below, above]).all()
