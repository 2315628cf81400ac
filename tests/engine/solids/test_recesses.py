import numpy as np
import pytest
import shapely
from shapely import box
from solid_checks import sound_volume

from small_pieces.engine import PartitionError
from small_pieces.engine.fabrication import solid
from small_pieces.engine.solids import Recess, recessed

PLATE = box(500, 300, 700, 400)


def test_recesses_take_their_volume_from_their_own_side():
    top, under = Recess(box(510, 310, 530, 320), 1), Recess(box(690, 350, 720, 360), 2.5, "underside")
    mesh = recessed(solid(PLATE, 4), [top, under])
    assert sound_volume(mesh) == pytest.approx(80_000 - 200 - 250)
    assert set(mesh.vertices[:, 2]) == {0, 2.5, 3, 4}
    assert mesh.materials == ()


def test_recesses_that_touch_at_a_corner_stay_watertight():
    squares = shapely.MultiPolygon([box(510, 310, 520, 320), box(520, 320, 530, 330)])
    assert sound_volume(recessed(solid(PLATE, 4), [Recess(squares, 1)])) == pytest.approx(79_800, abs=0.5)


@pytest.mark.parametrize("seed", range(8))
def test_recesses_clipped_to_the_outline_stay_watertight(seed):
    chance = np.random.default_rng(seed)
    outline = shapely.MultiPoint(chance.uniform(0, 200, (9, 2))).convex_hull
    strokes = shapely.LineString(chance.uniform(0, 200, (12, 2))).buffer(1.5).intersection(outline)
    mesh = recessed(solid(outline, 3), [Recess(strokes, 0.6)])
    assert sound_volume(mesh) == pytest.approx(3 * outline.area - 0.6 * strokes.area, rel=1e-4)


def test_a_recess_that_leaves_nothing_is_refused():
    with pytest.raises(PartitionError, match="less deep"):
        recessed(solid(PLATE, 4), [Recess(PLATE.buffer(1), 5)])
