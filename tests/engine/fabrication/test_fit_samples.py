import pytest
import shapely
import trimesh

from small_pieces.engine import PartitionError
from small_pieces.engine.fabrication import FIT_TEST_THICKNESS_MM, JOINT_KINDS, Joints, fit_test, largest_bit
from small_pieces.engine.formats import export_assembly


@pytest.mark.parametrize("kind", JOINT_KINDS)
@pytest.mark.parametrize(
    ("size", "clearance", "texts"),
    [
        (8, 0.2, "0.10 0.15 0.20 0.25 0.30"),
        (8, 0, "0.00 0.05 0.10 0.15 0.20"),
        (20, 0.15, "0.07 0.11 0.15 0.19 0.23"),
        (3, 0.5, "0.1 0.2 0.3 0.4 0.5"),
    ],
)
def test_each_pair_has_the_clearance_that_it_shows(kind, size, clearance, texts):
    test = fit_test(Joints(kind, size, clearance))
    assert len({part.name for part in test.parts}) == 10
    for text, one, other in zip(texts.split(), test.parts[::2], test.parts[1::2], strict=True):
        assert one.label.text == other.label.text == text and other.neighbours == (one.number,)
        assert one.outline.contains(one.label.grooves) and one.label.height > 0.4 * size
        assert one.outline.distance(other.outline) == pytest.approx(float(text), abs=1e-9)
        assert largest_bit(one.joint_area) == pytest.approx(size / 2)
    assert [count for _, count in test.key_sets] == [5] * (kind == "key")
    outlines = [part.outline for part in test.parts]
    assert shapely.union_all(outlines).area == pytest.approx(shapely.area(outlines).sum())


def test_it_exports_as_a_few_cubic_centimetres(tmp_path):
    export_assembly(fit_test(Joints("puzzle", 8, 0.2)), tmp_path, ["stl"], thickness=FIT_TEST_THICKNESS_MM)
    bodies = [trimesh.load(path) for path in tmp_path.glob("*.stl")]
    assert len(bodies) == 10 and all(body.is_volume for body in bodies)
    assert sum(body.volume for body in bodies) < 5000


def test_it_needs_a_joint():
    with pytest.raises(PartitionError, match="needs a joint"):
        fit_test(None)
