"""Plates are sound however they are put together: from stamps of digits, and from strips."""

import numpy as np
import pytest
import shapely
import trimesh
from shapely import Polygon, box

from small_pieces.engine.fabrication import Label, Labels, flat_mesh, place_label, solid
from small_pieces.engine.fabrication.meshes import solid_steps


def assert_plate(mesh, outline, label, thickness=3):
    stored = trimesh.Trimesh(mesh.vertices.astype(np.float32), mesh.triangles)
    assert len(stored.vertices) == len(mesh.vertices)
    assert stored.is_volume
    assert stored.euler_number == 2 - 2 * len(outline.interiors)
    taken = thickness * outline.area - stored.volume
    assert taken == pytest.approx(label.depth * label.grooves.area, rel=0.01, abs=2e-6 * outline.area)
    # No triangle is turned over, and the floor lies where the grooves are drawn.
    assert (stored.area_faces @ np.abs(stored.face_normals[:, 2])) == pytest.approx(
        2 * outline.area, rel=1e-5
    )
    floor = label.depth if label.side == "underside" else thickness - label.depth
    corners = (mesh.vertices + mesh.origin)[mesh.triangles]
    sunk = shapely.polygons(corners[np.isclose(corners[..., 2], floor).all(axis=1), :, :2])
    assert (shapely.union_all(sunk) ^ label.grooves).area < 0.02 * label.grooves.area


@pytest.mark.parametrize("side", ["top", "underside"])
@pytest.mark.parametrize("text", ["1234567890", "0.15", "6", "698", "1"])
def test_every_digit_is_engraved_as_it_is_drawn(text, side):
    outline = box(900, 400, 1100, 600)
    for angle in (0, 0.3, np.pi / 2):
        label = Label(1, (1003.3, 497.1), angle, 9, 0.6, side, text)
        assert_plate(solid(outline, 3, label), outline, label)


def test_a_label_that_nearly_touches_the_edge_is_engraved_too():
    outline, label = box(-4, -5.9, 30, 30), Label(8, (0, 0), 0, 10, 0.6, "top")
    assert_plate(solid(outline, 3, label), outline, label)


def perforated():
    places = np.mgrid[5:200:10, 5:100:10].reshape(2, -1).T
    holes = shapely.buffer(shapely.points(places[np.hypot(*(places - (100, 50)).T) > 20]), 3, quad_segs=10)
    return Polygon(box(0, 0, 200, 100).exterior, shapely.get_exterior_ring(holes))


def ragged():
    angles = np.linspace(0, 2 * np.pi, 9000, endpoint=False)
    radii = 80 + 20 * np.sin(7 * angles) + np.random.default_rng(0).random(len(angles))
    return Polygon(radii[:, None] * np.column_stack([np.cos(angles), np.sin(angles)]))


@pytest.mark.parametrize("outline", [perforated(), ragged()], ids=["perforated", "ragged"])
def test_an_outline_of_many_corners_is_meshed_in_strips_that_join(outline):
    label = place_label(outline, 47, Labels(10, 0.6))
    mesh = solid(outline, 3, label)
    assert_plate(mesh, outline, label)
    assert len(set(solid_steps(outline, 3, label))) > 3
    sheet = flat_mesh(outline)
    sheet = trimesh.Trimesh(sheet.vertices, sheet.triangles)
    assert sheet.euler_number == 1 - len(outline.interiors)
    assert sheet.area == pytest.approx(outline.area, rel=1e-6)
