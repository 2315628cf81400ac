"""A sign with raised letters, and other solids, through the operators."""

import bpy
import numpy as np
import pytest
import shapely
import trimesh
from forms import text
from scenes import cut, outline, record, select, snapshot, solid_volume, world_points

pytestmark = pytest.mark.usefixtures("blender")


def block(size, at=(0, 0, 0)):
    bpy.ops.mesh.primitive_cube_add(size=1, location=at)
    bpy.context.object.scale = size
    return bpy.context.object


@pytest.fixture
def sign():
    board, letters = block((0.6, 0.16, 0.006), (0.28, 0.04, -0.003)), text("H O M E")
    letters.data.size, letters.data.extrude, letters.data.offset = 0.14, 0.004, 0.002
    for obj, name in ((board, "Green"), (letters, "Cream")):
        obj.data.materials.append(bpy.data.materials.new(name))
    select(board, letters)
    return board, letters


@pytest.mark.parametrize(("front", "back"), [("Z", -0.006), ("MINUS_Z", 0.006)])
def test_keys_lie_in_the_back_whichever_side_is_the_front(blender, front, back):
    select(block((0.4, 0.16, 0.012), (0, 0, 0)))
    cut(bound="ROTATED_BOX", joint="KEY", front=front, up="Z")
    keys = [world_points(obj)[:, 2] for obj in blender.data.objects if obj.small_pieces.is_key]
    assert keys and all(abs(heights - back).min() < 1e-6 for heights in keys)


def raised_islands(pieces):
    """The tops of the letters, piece by piece."""
    found = []
    for piece in pieces:
        points = world_points(piece)
        faces = [points[list(face.vertices)] for face in piece.data.polygons]
        tops = [shapely.Polygon(face[:, :2]) for face in faces if face[:, 2].min() > 0.0039]
        found += [top for top in shapely.get_parts(shapely.union_all(tops).buffer(1e-6)) if top.area]
    return found


@pytest.mark.parametrize("joint", ["DOVETAIL", "KEY"])
def test_letters_stay_whole_and_keep_their_colour(blender, sign, joint, tmp_path):
    before = snapshot()
    pieces = cut(bound="ROTATED_BOX", joint=joint, labels=True, nest=True)
    others = [line for line in record(pieces[0]).warnings.splitlines() if "details whole takes" not in line]
    assert not others and len(pieces) > 2
    assert len(raised_islands(pieces)) == 4
    assert all(solid_volume(piece) > 0 for piece in pieces)
    assert {material.name for piece in pieces for material in piece.data.materials} == {"Green", "Cream"}
    record(pieces[0]).explode = 0.2
    blender.ops.small_pieces.lay_out()
    blender.ops.small_pieces.export(directory=str(tmp_path), format="STL", nest=True)
    files = [trimesh.load(path) for path in tmp_path.glob("*.stl")]
    made = sum(solid_volume(obj) for obj in blender.data.objects if obj.small_pieces.cut)
    assert sum(file.volume for file in files) == pytest.approx(1e9 * made, rel=1e-4)
    assert all(file.is_volume and file.bounds[0, 2] == 0 for file in files)
    blender.ops.small_pieces.remove()
    assert snapshot()[0][:3] == before[0][:3]


def test_a_recut_replaces_the_pieces(blender, sign):
    first = len(cut())
    pieces = cut(width=0.33)
    assert len(pieces) == 2 < first and len(blender.data.objects) == 4
    assert shapely.union_all([outline(piece) for piece in pieces]).area == pytest.approx(0.096, rel=1e-4)


def test_a_piece_that_is_mostly_wall_is_exported_upright(blender, tmp_path):
    select(block((0.5, 0.02, 0.002), (0, 0, 0.001)), block((0.5, 0.004, 0.1), (0, 0, 0.05)))
    cut(up="Z")
    blender.ops.small_pieces.export(directory=str(tmp_path), format="STL")
    heights = [trimesh.load(path).extents[2] for path in tmp_path.glob("*.stl")]
    assert heights == pytest.approx([100] * 3)


def test_terrain_gets_the_thickness_as_its_base(blender):
    bpy.ops.mesh.primitive_grid_add(x_subdivisions=12, y_subdivisions=12, size=0.4)
    for vertex in bpy.context.object.data.vertices:
        vertex.co.z = 0.01 * np.sin(20 * vertex.co.x) ** 2
    with pytest.raises(RuntimeError, match="Give a thickness"):
        cut()
    pieces = cut(thickness=0.003)
    assert [world_points(piece)[:, 2].min() for piece in pieces] == pytest.approx([-0.003] * 4, abs=1e-6)
