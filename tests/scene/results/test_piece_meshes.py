import bpy
import numpy as np
import pytest
import trimesh
from mathutils import Euler, Matrix
from scenes import solid_volume
from shapely import box

from small_pieces.engine import Partition
from small_pieces.engine.fabrication import assemble
from small_pieces.engine.solids import cut
from small_pieces.scene.reading import read_outline
from small_pieces.scene.results.meshes import export_bodies, fill_mesh

pytestmark = pytest.mark.usefixtures("blender")

MILLIMETRES = np.diag([1000.0, 1000, 1000, 1])


def block(size, at, material):
    bpy.ops.mesh.primitive_cube_add(size=1, location=at, scale=size)
    bpy.context.object.data.materials.append(bpy.data.materials.new(material))
    return bpy.context.object


def left_piece(*objects, seam=200):
    """The object made of the solid left of a seam, and the frame that it lies in."""
    outline = read_outline(objects, bpy.context.evaluated_depsgraph_get())
    solid = outline.solid.scaled(1000)
    halves = solid.footprint & box(0, 0, seam, 1e4), solid.footprint & box(seam, 0, 1e4, 1e4)
    mesh = cut(solid, assemble(Partition(halves, 2, None))).meshes[0].scaled(0.001)
    piece = bpy.data.objects.new("Piece", bpy.data.meshes.new("Piece"))
    fill_mesh(piece.data, mesh)
    bpy.context.scene.collection.objects.link(piece)
    piece.location = outline.frame.to_world(mesh.origin[None])[0]
    assert not piece.data.validate()
    return piece


@pytest.fixture
def inlaid():
    """200 x 100 x 10 mm of white, with a flush red inlay of 40 x 20 x 2 mm."""
    return left_piece(
        block((0.4, 0.1, 0.01), (0.2, 0.05, 0.005), "White"),
        block((0.04, 0.02, 0.002), (0.1, 0.05, 0.009), "Red"),
    )


def volumes(piece):
    bodies, warnings = export_bodies(piece, bpy.context.evaluated_depsgraph_get(), MILLIMETRES)
    assert warnings == ()
    meshes = {body.name: trimesh.Trimesh(body.vertices, body.triangles) for body in bodies}
    assert all(mesh.is_volume for mesh in meshes.values())
    return {name: mesh.volume for name, mesh in meshes.items()}


def test_a_piece_is_one_closed_surface_that_shows_its_inlay(inlaid):
    assert solid_volume(inlaid) == pytest.approx(2e-4, rel=1e-5)
    assert [material.name for material in inlaid.data.materials] == ["White", "Red"]
    assert sum(face.area for face in inlaid.data.polygons if face.material_index) == pytest.approx(8e-4, 1e-4)


def test_bodies_survive_saving_and_renaming(inlaid, tmp_path):
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "sign.blend"))
    bpy.ops.wm.open_mainfile(filepath=str(tmp_path / "sign.blend"))
    bpy.data.materials["Red"].name = "Blue"
    assert volumes(bpy.data.objects["Piece"]) == pytest.approx({"White": 198_400, "Blue": 1600}, rel=1e-4)


def test_bodies_follow_an_applied_transform_and_a_drilled_hole(inlaid):
    drill = block((0.01, 0.01, 0.1), (0.1, 0.05, 0), "White")
    inlaid.modifiers.new("Drill", "BOOLEAN").object = drill
    assert volumes(inlaid) == pytest.approx({"White": 197_600, "Red": 1400}, rel=1e-4)
    inlaid.modifiers.clear()
    inlaid.data.transform(Matrix.LocRotScale((1, 2, 3), Euler((0.3, 0.2, 1)), (2, 1, 1)))
    assert volumes(inlaid) == pytest.approx({"White": 2 * 198_400, "Red": 3200}, rel=1e-3)


def test_a_letter_pulled_higher_stays_of_its_material():
    piece = left_piece(
        block((0.4, 0.1, 0.01), (0.2, 0.05, 0.005), "White"),
        block((0.04, 0.02, 0.004), (0.1, 0.05, 0.01), "Red"),
    )
    for vertex in piece.data.vertices:
        vertex.co.z += 0.003 * (vertex.co.z > 0.011)
    assert volumes(piece) == pytest.approx({"White": 198_400, "Red": 800 * 7}, rel=1e-4)


def test_a_painted_face_becomes_a_skin():
    plate = block((0.4, 0.1, 0.01), (0.2, 0.05, 0.005), "White")
    plate.data.materials.append(bpy.data.materials.new("Red"))
    max(plate.data.polygons, key=lambda face: face.center.z).material_index = 1
    assert volumes(left_piece(plate)) == pytest.approx({"White": 188_000, "Red": 12_000}, rel=1e-4)


def test_uvs_and_smooth_shading_survive():
    bpy.ops.mesh.primitive_uv_sphere_add(radius=0.2)
    ball = bpy.context.object
    ball.data.shade_smooth()
    for loop in ball.data.loops:
        ball.data.uv_layers[0].uv[loop.index].vector = ball.data.vertices[loop.vertex_index].co[:2]
    ball.scale.z = 0.5
    piece = left_piece(ball, seam=130)
    data, smooth = piece.data, [face for face in piece.data.polygons if face.use_smooth]
    assert all(abs(face.normal.x) > 0.999 for face in data.polygons if face.area and not face.use_smooth)
    assert 0 < len(smooth) < len(data.polygons)
    for corner in (corner for face in smooth if face.area > 1e-6 for corner in face.loop_indices):
        point = np.add(data.vertices[data.loops[corner].vertex_index].co, piece.location)
        outwards = point * (1, 1, 4) / np.linalg.norm(point * (1, 1, 4))
        assert data.uv_layers.active.uv[corner].vector[:] == pytest.approx(point[:2], abs=1e-5)
        assert np.dot(data.corner_normals[corner].vector, outwards) > 0.998
