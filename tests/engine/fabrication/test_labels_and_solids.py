import numpy as np
import pytest
import shapely
import shapes
import trimesh
from shapely import affinity, box

from small_pieces.engine import Partition, PartitionError, partition
from small_pieces.engine.fabrication import (
    LABEL_SIDES,
    Joints,
    Labels,
    assemble,
    flat_mesh,
    place_label,
    solid,
)


def as_stored(mesh):
    """As a slicer sees it: in float32, with equal corners joined."""
    return trimesh.Trimesh(mesh.vertices.astype(np.float32), mesh.triangles)


def test_numbers_run_in_reading_order():
    cells = [box(x, y + x / 10, x + 50, y + x / 10 + 50) for x in (100, 0, 50) for y in (0, 50)]
    parts = assemble(Partition(tuple(cells), 1, None)).parts
    assert [(part.number, *part.outline.bounds[:2]) for part in parts] == [
        *[(1, 0, 50), (2, 50, 55), (3, 100, 60)],
        *[(4, 0, 0), (5, 50, 5), (6, 100, 10)],
    ]


def test_an_uneven_row_is_still_read_from_the_left():
    cells = [box(100 * k, y, 100 * k + 100, y + 100) for k, y in enumerate([30, 20, 0, 60])]
    assert [part.outline for part in assemble(Partition(tuple(cells), 1, None)).parts] == cells


def test_neighbours_share_a_seam_and_differ_in_colour():
    cells = [box(x, y, x + 1, y + 1) for x in range(2) for y in range(2)]
    parts = assemble(Partition(tuple(cells), 1, None)).parts
    assert [part.neighbours for part in parts] == [(2, 3), (1, 4), (1, 4), (2, 3)]
    assert all(part.colour != parts[number - 1].colour for part in parts for number in part.neighbours)


@pytest.mark.parametrize("side", LABEL_SIDES)
def test_an_engraved_number_is_not_mirrored_from_its_own_side(side):
    plate = box(-30, -30, 30, 30)
    mesh = solid(plate, 4, place_label(plate, 7, Labels(10, 0.6, side)))
    x, y, z = mesh.vertices.T
    floor = np.isclose(z, 3.4 if side == "top" else 0.6)
    rightwards = x if side == "top" else -x
    # A 7 has its foot to the left of its top right corner, and nothing at its lower right.
    foot, head = rightwards[floor & (y < -3)], rightwards[floor & (y > 3)]
    assert foot.max() < 0 and head.max() > 3 and head.min() < -3


def test_strokes_read_from_above_whatever_the_side():
    top, underside = (place_label(box(0, 0, 60, 60), 27, Labels(10, 0.6, side)) for side in LABEL_SIDES)
    assert top.strokes.equals(underside.strokes)


def test_no_two_numbers_look_alike_when_a_piece_is_turned():
    labels = [place_label(box(-30, -30, 30, 30), number, Labels(10, 0)) for number in range(1, 100)]
    strokes = [label.strokes for label in labels]
    for number, drawn in enumerate(strokes):
        alike = shapely.hausdorff_distance(affinity.rotate(drawn, 180, origin=(0, 0)), strokes) < 1
        assert set(np.flatnonzero(alike)) <= {number}


def test_a_label_turns_and_shrinks_to_fit_and_else_is_reported():
    pieces = (box(0, 0, 60, 60), box(100, 0, 116, 60), box(200, 0, 208, 60), box(300, 0, 302, 60))
    wide, upright, narrow, thin = (place_label(piece, 123, Labels(10, 0.6)) for piece in pieces)
    assert (wide.height, wide.angle, upright.height, upright.angle) == (10, 0, 10, np.pi / 2)
    assert narrow.height < 6 and thin is None
    (warning,) = assemble(Partition(pieces, 1, None), labels=Labels(10, 0.6)).warnings
    assert "no room for a label on piece 4" in warning


def test_a_groove_never_goes_through():
    plate = box(0, 0, 60, 60)
    mesh = solid(plate, 1, place_label(plate, 8, Labels(10, 5)))
    assert sorted(set(mesh.vertices[:, 2])) == [0, 0.5, 1]


@pytest.mark.parametrize("seed", range(12))
def test_solids_are_watertight_with_labels_clear_of_the_edges(seed):
    cut = partition(shapes.random_shape(seed), shapes.BOUNDS[seed // 3], effort="draft")
    labels = Labels(4, 0.3, LABEL_SIDES[seed % 2])
    parts = assemble(cut, Joints("puzzle", 2, 0.05) if seed % 4 < 2 else None, labels).parts
    assert any(part.label for part in parts)
    for part in parts:
        body, volume = as_stored(part.mesh(2)), 2 * part.outline.area
        if part.label:
            assert part.outline.buffer(-0.19 * part.label.height).contains(part.label.grooves)
            volume -= 0.3 * part.label.grooves.area
        assert body.is_volume and body.volume == pytest.approx(volume, rel=1e-4)


@pytest.mark.parametrize(
    "hole", [[(0, 5), (5, 3), (5, 7)], [(0, 0), (5, 3), (3, 5)]], ids=["on an edge", "at a corner"]
)
def test_a_hole_that_touches_the_outline_still_gives_a_manifold(hole):
    piece = shapely.Polygon(box(0, 0, 10, 10).exterior, [hole])
    body = as_stored(solid(piece, 1))
    assert body.is_volume and body.volume == pytest.approx(piece.area, rel=1e-4)


def test_a_flat_mesh_faces_up_and_covers_the_piece():
    piece = shapes.random_shape(1)
    sheet = as_stored(flat_mesh(max(shapely.get_parts(piece), key=shapely.area)))
    assert (sheet.face_normals[:, 2] > 0.99).all()
    assert sheet.area == pytest.approx(max(shapely.area(shapely.get_parts(piece))), rel=1e-5)


@pytest.mark.parametrize("arguments", [(0, 0.6), (10, -1), (float("inf"), 0.6), (10, 0.6, "edge")])
def test_bad_labels_are_refused(arguments):
    with pytest.raises(PartitionError, match=r"[Ll]abel"):
        Labels(*arguments)


def test_a_label_keeps_off_zones_where_it_can_and_always_out_of_thin_places():
    plate, labels = box(0, 0, 100, 60), Labels(10, 0.6)
    middle, everywhere = box(20, -1, 101, 61), box(-1, -1, 101, 61)

    def label(zones, no_labels):
        return (
            assemble(Partition((plate,), 1, None, zones=zones), None, labels, no_labels=no_labels)
            .parts[0]
            .label
        )

    for zones, no_labels in ((middle, None), (None, middle), (everywhere, middle)):
        found = label(zones, no_labels)
        assert found.height == 10 and found.grooves.disjoint(middle)
    assert label(everywhere, None).height == 10 and label(None, everywhere) is None


@pytest.mark.parametrize(("side", "helps"), [(3, True), (1, False)])
def test_a_smaller_label_is_offered_only_if_it_fits(side, helps):
    cut = Partition((shapely.box(0, 0, side, side),), 1, None)
    (warning,) = assemble(cut, None, Labels(10, 0.6)).warnings
    assert ("height of 5" in warning) == helps == bool(warning.remedy)
    assert not helps or assemble(cut, None, warning.remedy["labels"]).warnings == ()
