import forms
import numpy as np
import pytest
import shapely
from forms import SIGN, assert_reads_as_sign, assert_same, clean, count, in_world, link, read
from mathutils import Euler, Matrix
from shapely import affinity, box

from small_pieces.engine import PartitionError

pytestmark = pytest.mark.usefixtures("blender")
TILT = Euler((0.5, -0.3, 0.2)).to_matrix().to_4x4()


def test_unapplied_non_uniform_scale():
    obj = clean(affinity.scale(SIGN, 4, 0.1, origin=(0, 0)))
    obj.scale = (0.25, 10, 3)
    assert_reads_as_sign(obj)


@pytest.mark.parametrize("scale", [(-1, 1, 1), (1, -1, 1), (1, 1, -1), (1, 1, 0)])
def test_negative_scale_keeps_the_front_up(scale):
    obj = clean(affinity.scale(SIGN, *scale[:2], origin=(0, 0)))
    obj.scale = scale
    assert assert_reads_as_sign(obj).frame.normal.tolist() == [0, 0, 1]


@pytest.mark.parametrize("rotation", [(0, 0, 0.6), (np.pi / 2, 0, 0), (0.5, -1.2, 2.2), (np.pi, 0, 0)])
def test_axes_follow_the_object(rotation):
    obj = clean()
    obj.rotation_euler, obj.location = rotation, (3, -2, 1)
    assert np.allclose(assert_reads_as_sign(obj).frame.matrix, obj.matrix_world, atol=1e-6)


@pytest.mark.parametrize(
    "turn", [(np.pi / 2, 0, 0), (np.pi / 2, 0, np.pi / 2), (0.4, 0, 0), (0, 0.4, 0), (1.2, 0, 0)]
)
def test_applied_tilt_about_an_axis(turn):
    obj = clean()
    obj.data.transform(Euler(turn).to_matrix().to_4x4())
    assert_reads_as_sign(obj)


def test_applied_tilt_about_no_axis_follows_the_tightest_rectangle():
    obj = clean()
    obj.data.transform(TILT)
    assert_reads_as_sign(obj)


def test_a_parent_that_shears():
    obj, parent = clean(), link(None)
    obj.parent, obj.rotation_euler, parent.scale = parent, (0, 0, 0.5), (2, 1, 1)
    sheared = affinity.scale(affinity.rotate(SIGN, 0.5, (0, 0), use_radians=True), 2, 1, origin=(0, 0))
    assert_same(in_world(read(obj)), sheared)


def test_an_origin_a_kilometre_away():
    obj = clean()
    obj.matrix_world = Matrix.Translation((1000, -1000, 1000)) @ TILT
    assert assert_reads_as_sign(obj).slack < 2e-6


@pytest.mark.parametrize("tilt", [Matrix(), TILT])
def test_vertices_a_kilometre_away(tilt):
    obj = clean()
    obj.data.transform(Matrix.Translation((1000.1, -1000.3, 999.7)) @ tilt)
    assert_reads_as_sign(obj, warning="far from the origin", within=2e-4)


@pytest.mark.parametrize("unit", [1, 1000, 1000 / 25.4])
@pytest.mark.parametrize("offset", [0, 12.3, 1000.7])
@pytest.mark.parametrize("rows", [1, 2])
def test_exact_fits_survive_float32(unit, offset, rows):
    obj = clean(box(*np.array([offset, offset, offset + 0.66, offset + 0.22 * rows]) * unit))
    assert count(read(obj), 0.22 * unit) == 3 * rows


def test_a_real_excess_is_not_forgiven():
    assert count(read(clean(box(0, 0, 0.66001, 0.22)))) == 4


@pytest.mark.parametrize("size", [1e-6, 1e9])
def test_extreme_sizes(size):
    obj = clean(affinity.scale(SIGN, size, size, origin=(0, 0)))
    assert_same(shapely.transform(read(obj).shape, lambda points: points / size), SIGN)


@pytest.mark.parametrize("scale", [(0, 1, 1), (0, 0, 0)])
def test_zero_scale(scale):
    obj = clean()
    obj.scale = scale
    with pytest.raises(PartitionError, match=r"no area.*scale"):
        read(obj)


@pytest.mark.parametrize("value", [np.nan, np.inf])
def test_coordinates_that_are_no_number(value):
    with pytest.raises(PartitionError, match="not a finite number"):
        read(forms.mesh([(0, 0), (1, 0), (value, 1)], [(0, 1, 2)]))
