from dataclasses import replace

import numpy as np
import pytest
import shapely
import trimesh
from shapely import Point, box
from solid_shapes import corners_of, hills, loose_triangles, named, slab

from small_pieces.engine import PartitionError
from small_pieces.engine.fabrication import Mesh
from small_pieces.engine.solids import building, make_solid

RING = box(0, 0, 300, 200) - Point(100, 100).buffer(40, 4)
BOARD = slab(RING, 0, 5)
VOLUME = 5 * RING.area


def mended(corners, **options):
    return make_solid(named(loose_triangles(corners)), **options)


def merged(corners):
    mesh = trimesh.Trimesh(**trimesh.triangles.to_kwargs(corners))
    return make_solid(named(Mesh(np.zeros(3), np.array(mesh.vertices), np.array(mesh.faces))))


@pytest.mark.parametrize("seed", range(6))
def test_unmerged_flipped_and_doubled_faces_are_mended_silently(seed):
    chance, corners = np.random.default_rng(seed), corners_of(BOARD)
    corners = np.concatenate([corners, corners[chance.integers(len(corners), size=seed)]])
    flipped = chance.random(len(corners)) < seed / 5
    corners[flipped] = corners[flipped, ::-1]
    made = mended(corners)
    assert (made.volume, made.warnings, made.is_plate) == (pytest.approx(VOLUME), (), True)


def test_narrow_cracks_are_closed():
    corners = corners_of(BOARD)
    made = mended(corners + np.random.default_rng(0).uniform(-0.005, 0.005, corners.shape))
    assert (made.volume, made.warnings) == (pytest.approx(VOLUME, rel=2e-3), ())


def test_t_junctions_are_closed():
    corners = corners_of(BOARD)
    finer = trimesh.Trimesh(**trimesh.triangles.to_kwargs(corners[::2])).subdivide().triangles
    made = mended(np.concatenate([corners[1::2], finer]))
    assert (made.volume, made.warnings) == (pytest.approx(VOLUME), ())


def test_a_missing_underside_is_capped_around_its_holes():
    corners = corners_of(BOARD)
    made = mended(corners[corners[:, :, 2].max(axis=1) > 0])
    assert made.volume == pytest.approx(VOLUME)
    assert '1 hole in "Part 0" was closed, near (150, 100, 0)' in made.warnings[0]


def test_a_large_bent_hole_is_refused_with_its_place():
    ball = trimesh.creation.icosphere(2, 100)
    x, y, z = ball.triangles_center.T
    with pytest.raises(PartitionError, match=r"hole near \(.*\).*Fill it"):
        mended(ball.triangles[~((z > 20) & (np.abs(y) < 25) & (x > -90))])


def test_a_fin_is_left_out_with_a_warning():
    made = merged(np.concatenate([corners_of(BOARD), [[(0, 0, 0), (0, 0, 5), (-20, -20, 2)]]]))
    assert made.footprint.area == pytest.approx(RING.area)
    assert "1 stray triangle" in made.warnings[0]


@pytest.mark.parametrize(
    "other, volume, bodies",
    [((100, 0, 200, 100), 100_000, 1), ((100, 100, 200, 200), 100_000, 2), ((0, 0, 150, 50), 62_500, 1)],
)
def test_bodies_that_share_vertices_are_united(other, volume, bodies):
    made = merged(corners_of(slab((0, 0, 100, 100), 0, 5), slab(other, 0, 5)))
    assert (made.volume, made.warnings) == (pytest.approx(volume), ())
    assert len(made.footprint.geoms) == bodies


def test_a_cavity_stays_and_an_inverted_boss_is_turned():
    cavity, boss = slab((200, 50, 220, 70), 1, 3), slab((250, 50, 270, 70), 4, 9)
    made = mended(np.concatenate([corners_of(BOARD), corners_of(cavity, boss)[:, ::-1]]))
    assert made.volume == pytest.approx(VOLUME - 800 + 1600)


def test_a_distant_speck_is_left_out_with_a_warning():
    made = mended(corners_of(BOARD, slab((9000, 0, 9000.1, 0.1), 50, 50.1)))
    assert (made.size, made.warnings) == (300, ("1 speck far from the model was left out.",))


@pytest.mark.parametrize("flipped", [False, True])
def test_a_surface_gets_a_base_under_its_lowest_point(flipped):
    corners = np.delete(corners_of(hills()), 930, axis=0)
    lowest = corners[:, :, 2].min()
    made = mended(corners[:, ::-1] if flipped else corners, thickness=3)
    assert (made.volume, made.has_base) == (pytest.approx(90_000 * (3 - lowest)), True)
    assert made.lying == "It lies on its -Z side, with +Z up."
    with pytest.raises(PartitionError, match="Give a thickness"):
        mended(corners)


@pytest.mark.parametrize("seed", range(5))
def test_a_tilted_solid_is_laid_on_its_flat_side(seed):
    turn = trimesh.transformations.random_rotation_matrix(np.random.default_rng(seed).random(3))[:3, :3]
    made = mended((corners_of(BOARD, slab((200, 50, 220, 70), 5, 9)) @ turn).astype(np.float32))
    assert sorted(made.footprint.bounds[2:]) == pytest.approx([200, 300], rel=1e-5)
    assert (made.height, made.plate_thickness) == pytest.approx((9, 5), rel=0.01)
    assert (made.volume, len(made.surface.connected())) == (pytest.approx(VOLUME + 1600, rel=1e-4), 1)
    assert made.sections[1][0] == pytest.approx(RING.area, rel=1e-4)


def test_the_digest_tells_solids_apart():
    first, again, thicker = (make_solid(named(mesh)) for mesh in (BOARD, BOARD, slab(RING, 0, 6)))
    assert first.digest == again.digest
    assert len({first.digest, thicker.digest, first.scaled(2).digest}) == 3


def test_bad_input_is_refused(monkeypatch):
    with pytest.raises(PartitionError, match="not a finite number"):
        make_solid(named(replace(BOARD, vertices=BOARD.vertices * (1, np.nan, 1))))
    with pytest.raises(PartitionError, match="upright axis"):
        make_solid(named(BOARD), up="w")
    monkeypatch.setattr(building, "MAX_TRIANGLES", 10)
    with pytest.raises(PartitionError, match="limit of 10 triangles"):
        make_solid(named(BOARD))


def test_parts_that_touch_but_for_rounding_leave_no_cracks_in_the_outline():
    zigzag = [(100 + 0.004 * (-1) ** y, y) for y in range(0, 101, 5)]
    left = shapely.Polygon([(0, 100), (0, 0), *zigzag])
    parts = slab(left, 0, 2, "White"), slab((100, 0, 200, 100), 0, 3, "Red"), slab((200.01, 0, 250, 90), 0, 2)
    (island,) = make_solid(named(*parts)).footprint.geoms
    assert (len(island.interiors), island.length) == (0, pytest.approx(700, abs=0.1))
