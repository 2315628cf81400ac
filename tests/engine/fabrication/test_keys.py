from itertools import combinations

import checker
import numpy as np
import pytest
import shapely
import shapes
import trimesh
from shapely import affinity, box

from small_pieces.engine import AlignedBox, Partition, partition
from small_pieces.engine.fabrication import Joints, Labels, assemble

KEY = Joints("key", 8, 0.2)
ROW = Partition((box(0, 0, 130, 130), box(130, 0, 260, 130), box(260, 60, 390, 73)), 3, AlignedBox(130))


def body(mesh):
    return trimesh.Trimesh(mesh.vertices.astype(np.float32), mesh.triangles)


def test_keys_are_counted_by_size_and_are_not_pieces():
    assembly = assemble(ROW, KEY)
    assert len(assembly.parts) == 3 and all(part.held for part in assembly.parts)
    assert [key.pieces for key in assembly.keys] == [(1, 2), (1, 2), (2, 3)]
    assert [(key.size, count) for key, count in assembly.key_sets] == [(8, 2), (4, 1)]
    for key, _ in assembly.key_sets:
        assert key.outline.bounds[1::2] == (-key.size, key.size)
        assert body(key.mesh(3)).volume == pytest.approx(3 * key.outline.area, rel=1e-5)


def test_a_key_has_its_clearance_and_locks_in_both_parts():
    assembly = assemble(ROW, KEY)
    for key in assembly.keys:
        for number, away in zip(key.pieces, (-1, 1), strict=True):
            part = assembly.parts[number - 1].outline
            assert key.outline.distance(part) == pytest.approx(0.2)
            assert (affinity.translate(part, 1.5 * away) & key.outline).area > 0.01


def test_in_a_thick_plate_keys_sit_in_pockets_under_an_unbroken_front():
    through, hidden = assemble(ROW, KEY, thickness=3), assemble(ROW, KEY, Labels(10, 0), thickness=5)
    assert not any(part.pockets for part in through.parts)
    for part, socketed in zip(hidden.parts, through.parts, strict=True):
        assert (part.outline.convex_hull - part.outline).buffer(-0.1).is_empty
        assert (part.flat_outline ^ socketed.outline).area < 1e-9
        solid, hollow = body(part.mesh(5)), part.outline.area - socketed.outline.area
        assert solid.is_volume and solid.volume == pytest.approx(5 * part.outline.area - 3 * hollow, rel=1e-5)
        front = np.isclose(solid.triangles[:, :, 2], 5).all(axis=1)
        assert solid.area_faces[front].sum() == pytest.approx(part.outline.area, rel=1e-5)
        assert part.flat_outline.contains(part.label.grooves)
    assert all(body(key.mesh(5)).extents[2] == pytest.approx(2.8) for key in hidden.keys)


@pytest.mark.parametrize("seed", range(6))
def test_keys_on_random_shapes_break_nothing(seed):
    shape, bound = shapes.random_shape(seed), shapes.BOUNDS[seed]
    assembly = assemble(partition(shape, bound, effort="draft"), Joints("key", 2, 0.05))
    parts, keys = [part.outline for part in assembly.parts], [key.outline for key in assembly.keys]
    assert keys and all(part.geom_type == "Polygon" and part.is_valid for part in parts)
    assert max(checker.fill(part, bound) for part in parts) <= 1 + 1e-9
    assert shapely.distance(keys, shape.boundary).min() > 0.4
    assert shapely.distance(keys, shapely.union_all(parts)) == pytest.approx(0.05)
    assert all(one.distance(other) > 0.4 for one, other in combinations(keys, 2))
