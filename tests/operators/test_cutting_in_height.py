"""A model that is too tall for the printer."""

import csv

import bpy
import numpy as np
import pytest
import trimesh
from scenes import cut, record, reopen, select, solid_volume, world_points

MINI = {"machine": "Prusa MINI", "bound": "ROTATED_BOX"}


@pytest.fixture
def egg(blender):
    blender.ops.mesh.primitive_uv_sphere_add(segments=16, ring_count=8, radius=0.08, location=(1, 2, 3))
    egg = blender.context.object
    egg.scale.z, egg.rotation_euler = 2, (0.3, 0.2, 0.1)
    return egg


def dowels():
    return [obj for obj in bpy.data.objects if obj.small_pieces.loose_name]


def heights(piece, egg):
    """Its lowest and highest point along the egg's own axis, in millimetres."""
    along = (world_points(piece) - egg.location) @ np.array(egg.rotation_euler.to_matrix())[:, 2]
    return round(1000 * along.min()), round(1000 * along.max())


def test_the_pieces_stand_in_place_and_are_exported_on_their_cut_faces(blender, egg, tmp_path):
    whole, corners = 2 * solid_volume(egg), world_points(egg)
    pieces = cut(**MINI, joint="DOWEL", labels=True, nest=True)
    made = np.concatenate([world_points(piece) for piece in pieces])
    assert np.abs(corners[:, None] - made).max(axis=2).min(axis=1).max() < 1e-6
    assert 0.99 * whole < sum(map(solid_volume, pieces)) < whole and len(dowels()) >= 2
    reopen(tmp_path)
    blender.ops.small_pieces.export(directory=str(tmp_path / "out"), format="STL")
    for mesh in map(trimesh.load, (tmp_path / "out").glob("Sphere-0*.stl")):
        on_bed = (np.abs(mesh.triangles[..., 2]) < 1e-3).all(axis=1)
        assert mesh.is_volume and mesh.bounds[1, 2] <= 180 and mesh.area_faces[on_bed].sum() > 10_000
    (file,) = (tmp_path / "out").glob("*Dowel*.stl")
    assert file.stem.endswith(f"x{len(dowels())}")
    assert "Dowel" in str(list(csv.reader((tmp_path / "out" / "Sphere-parts.csv").read_text().splitlines())))


def test_the_pieces_are_exploded_and_laid_out(blender, egg, tmp_path):
    pieces = cut(**MINI, joint="DOWEL", nest=True)
    before = [world_points(piece) for piece in pieces]
    record(pieces[0]).explode = 1
    apart = [world_points(piece).mean(axis=0) for piece in pieces]
    assert np.linalg.norm(apart[0] - apart[1]) > 1.7 * np.linalg.norm(before[0].mean(0) - before[1].mean(0))
    blender.ops.small_pieces.lay_out()
    assert np.ptp([world_points(obj)[:, 2].min() for obj in (*pieces, *dowels())]) < 1e-6
    blender.ops.small_pieces.export(directory=str(tmp_path), format="THREE_MF", nest=True)
    assert list(tmp_path.glob("*bed*.3mf"))
    blender.ops.small_pieces.lay_out()
    assert all(np.array_equal(world_points(piece), old) for piece, old in zip(pieces, before, strict=True))


def test_an_object_s_plane_is_a_cut(blender, egg):
    blender.ops.mesh.primitive_plane_add(size=0.1, rotation=egg.rotation_euler)
    blender.context.object.location = egg.matrix_world @ type(egg.location)((0, 0, 0.005))
    select(egg)
    pieces = cut(**MINI, seams="Plane")
    assert sorted(heights(piece, egg) for piece in pieces) == [(-160, 10), (10, 160)]


def test_what_an_object_covers_stays_whole(blender, egg):
    blender.ops.mesh.primitive_cube_add(size=0.1, location=egg.location, rotation=egg.rotation_euler)
    select(egg)
    assert not any(low <= -50 and high >= 50 for low, high in (heights(piece, egg) for piece in cut(**MINI)))
    pieces = cut(**MINI, avoid="Cube")
    assert any(low <= -50 and high >= 50 for low, high in (heights(piece, egg) for piece in pieces))


def test_its_seams_are_kept_and_not_edited(blender, egg):
    cut(**MINI, joint="PIN")
    pieces = cut(**MINI, joint="PIN", keep_seams=True)
    assert not any(piece.small_pieces.changed for piece in pieces) and "Pin" in record(pieces[0]).details
    with pytest.raises(RuntimeError, match="cut in height"):
        blender.ops.small_pieces.edit_seams()


def test_straight_down_never_cuts_across(egg):
    egg.scale = (2, 2, 0.5)
    assert not any(piece.small_pieces.placement for piece in cut(**MINI, straight_down=True))
