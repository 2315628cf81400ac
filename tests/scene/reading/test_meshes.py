from itertools import pairwise

import bpy
import numpy as np
import pytest
import shapely
from forms import (
    HOLE,
    OUTER,
    SIGN,
    assert_reads_as_sign,
    assert_same,
    clean,
    corners,
    count,
    curve,
    edit,
    in_world,
    link,
    mesh,
    read,
    soup,
    triangles,
)
from shapely import Point, Polygon, affinity, box

from small_pieces.engine import PartitionError

pytestmark = pytest.mark.usefixtures("blender")


def loops(*rings, more=()):
    ends = np.cumsum([len(ring) for ring in rings])
    edges = [
        (end - len(ring) + i, end - len(ring) + (i + 1) % len(ring))
        for ring, end in zip(rings, ends, strict=True)
        for i in range(len(ring))
    ]
    return mesh(np.concatenate(rings), edges=np.random.default_rng(0).permutation([*edges, *more]).tolist())


def with_nodes(obj, *steps):
    """Geometry Nodes that pass the geometry through the named nodes."""
    tree = bpy.data.node_groups.new("Nodes", "GeometryNodeTree")
    for side in ("INPUT", "OUTPUT"):
        tree.interface.new_socket("Geometry", in_out=side, socket_type="NodeSocketGeometry")
    nodes = [tree.nodes.new(kind) for kind in ("NodeGroupInput", *steps, "NodeGroupOutput")]
    for before, after in pairwise(nodes):
        tree.links.new(before.outputs[0], after.inputs[0])
    obj.modifiers.new("Nodes", "NODES").node_group = tree
    return nodes[1:-1]


def test_clean_mesh():
    assert_reads_as_sign(clean())


def test_ngon_with_a_keyhole():
    assert_reads_as_sign(soup([[*OUTER, OUTER[0], HOLE[0], *HOLE[::-1]]]))


def test_self_crossing_ngon_keeps_both_lobes():
    assert read(soup([[(0, 0), (2, 2), (2, 0), (0, 2)]])).shape.area == pytest.approx(2)


def test_soup_with_mixed_normals_and_duplicates():
    faces = [face[:: (-1) ** index] for index, face in enumerate(triangles())]
    assert_reads_as_sign(soup(faces + faces[:3] + [face[::-1] for face in faces[2:6]]))


def test_soup_whose_corners_only_nearly_meet():
    random = np.random.default_rng(1)
    assert_reads_as_sign(soup([face + random.uniform(-2e-7, 2e-7, (3, 2)) for face in triangles()]))


def test_overlapping_faces():
    assert_reads_as_sign(soup(triangles(SIGN & box(0, 0, 0.5, 1)) + triangles(SIGN & box(0.2, 0, 1, 1))))


@pytest.mark.parametrize("seed", range(3))
def test_t_junctions_leave_no_crack(seed):
    random, faces = np.random.default_rng(seed), triangles()
    for _ in range(60):
        a, b, c = np.roll(faces.pop(random.integers(len(faces))), random.integers(3), axis=0)
        middle = a + (b - a) * random.uniform(0.3, 0.7)
        faces += [np.array([a, middle, c]), np.array([middle, b, c])]
    outline = assert_reads_as_sign(soup(faces))
    assert shapely.get_num_coordinates(outline.shape) == shapely.get_num_coordinates(SIGN)


def test_stray_edges_and_vertices_off_the_plane():
    data = clean().data
    vertices = [vertex.co for vertex in data.vertices] + [(5, 5, 5), (6, 5, 1), (-3, 0, 2)]
    obj = mesh(vertices, [face.vertices for face in data.polygons], [(0, 9), (9, 10)])
    assert_reads_as_sign(obj, warning="2 edges were left out")


@pytest.mark.parametrize("place", [(0.9, 0.2, 0), (0.2, 0.2, 0), (0.2, 0.2, 0.3), (4, 0, 0), (40, 0, 0.01)])
def test_specks(place):
    speck = np.array([(0, 0, 0), (1e-4, 0, 0), (0, 1e-4, 0)]) + place
    assert_reads_as_sign(soup([*triangles(), speck]), warning="1 speck was left out")


def test_small_islands_and_holes_stay():
    shape = SIGN - Point(0.5, 0.1).buffer(2e-4, 2) | box(0.7, 0, 0.702, 0.002)
    assert_same(read(clean(shape)).shape, shape)


def test_edge_loops_with_no_face():
    assert_reads_as_sign(loops(OUTER, HOLE))


def test_edge_loops_with_a_bridge():
    assert_reads_as_sign(loops(OUTER, HOLE, more=[(0, 5)]), warning="1 open line was left out")


def test_edge_loop_with_a_chord():
    assert_reads_as_sign(loops(OUTER, HOLE, more=[(1, 3)]), warning="Lines that divide")


@pytest.mark.parametrize("height", [1e-6, 2e-4])
def test_slight_unevenness(height):
    obj = clean()
    for vertex, z in zip(
        obj.data.vertices, np.random.default_rng(2).uniform(-height, height, 9), strict=True
    ):
        vertex.co.z = z
    assert_reads_as_sign(obj, warning="was flattened" * (height > 1e-5))


def test_more_unevenness_makes_a_surface():
    obj = clean()
    obj.data.vertices[3].co.z = 0.005
    with pytest.raises(PartitionError, match=r"not flat.*Give a thickness"):
        read(obj)


@pytest.mark.parametrize(
    "vertices, faces", [([], []), ([(0, 0)], []), ([(0, 0), (1, 1), (2, 2)], [(0, 1, 2)])]
)
def test_no_area(vertices, faces):
    with pytest.raises(PartitionError, match="has no area"):
        read(mesh(vertices, faces))


def test_mirror_and_array_modifiers():
    obj = clean(box(0, 0, 0.33, 0.22))
    obj.modifiers.new("Mirror", "MIRROR")
    obj.modifiers.new("Array", "ARRAY").relative_offset_displace = (0, 1, 0)
    outline = read(obj)
    assert_same(in_world(outline), box(-0.33, 0, 0.33, 0.44))
    assert count(outline) == 6


def test_shape_keys():
    obj = clean(affinity.scale(SIGN, 0.5, 1, origin=(0, 0)))
    obj.shape_key_add()
    key = obj.shape_key_add()
    for point in key.data:
        point.co.x *= 2
    key.value = 1
    assert_reads_as_sign(obj)


@pytest.mark.parametrize("hidden", [False, True])
@pytest.mark.parametrize("instanced", [False, True])
def test_geometry_nodes(instanced, hidden):
    obj = clean(affinity.scale(SIGN, 0.5, 0.5, origin=(0, 0)))
    *_, transform = with_nodes(obj, *["GeometryNodeGeometryToInstance"] * instanced, "GeometryNodeTransform")
    transform.inputs["Scale"].default_value = (2, 2, 2)
    obj.hide_set(hidden)
    assert_reads_as_sign(obj)


def test_geometry_nodes_that_put_out_curves():
    obj = loops(OUTER, HOLE)
    with_nodes(obj, "GeometryNodeMeshToCurve")
    with pytest.raises(PartitionError, match="Fill Curve"):
        read(obj)


def test_geometry_nodes_that_fill_a_curve():
    obj = curve(OUTER, HOLE, filled=False)
    with_nodes(obj, "GeometryNodeFillCurve")
    assert_reads_as_sign(obj)


def test_collection_instance():
    collection, obj, empty = bpy.data.collections.new("Kit"), clean(), link(None)
    collection.objects.link(obj)
    bpy.context.scene.collection.objects.unlink(obj)
    empty.instance_type, empty.instance_collection, empty.location = "COLLECTION", collection, (1, 0, 0)
    assert_same(in_world(read(empty)), affinity.translate(SIGN, 1))


def test_edit_mode_takes_the_selected_faces_of_several_objects():
    left = soup([*triangles(SIGN & box(0, 0, 0.35, 1)), corners(box(2, 2, 3, 3))])
    right = clean(SIGN & box(0.35, 0, 1, 1))
    edit(left, right, faces=lambda face: face.center.x < 1)
    assert_reads_as_sign(left, right)
    assert bpy.context.mode == "EDIT_MESH"


@pytest.mark.parametrize("side", [(1, 0, 0), (-1, 0, 0), (0, 1, 0), (0, -1, 0), (0, 0, 1), (0, 0, -1)])
def test_a_face_of_a_solid_is_seen_from_outside(side):
    bpy.ops.mesh.primitive_cube_add()
    cube = bpy.context.object
    edit(cube, faces=lambda face: face.normal.dot(side) > 0.5)
    outline = read(cube)
    assert outline.frame.normal.tolist() == list(side)
    assert outline.shape.equals(box(0, 0, 2, 2))
    assert side[2] or outline.frame.y_axis.tolist() == [0, 0, 1]


def test_edit_mode_with_nothing_selected():
    obj = clean()
    edit(obj, faces=lambda face: False)
    with pytest.raises(PartitionError, match="Select the faces"):
        read(obj)


def test_edit_mode_says_that_modifiers_are_left_out():
    obj = clean()
    obj.modifiers.new("Mirror", "MIRROR")
    edit(obj)
    assert_reads_as_sign(obj, warning="modifiers")


def test_an_object_within_another_is_reported():
    outline = read(clean(Polygon(OUTER)), clean(Polygon(HOLE), name="Window"))
    assert_same(outline.shape, Polygon(OUTER))
    assert '"Window" lies wholly within' in outline.warnings[0]
