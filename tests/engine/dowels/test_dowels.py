import numpy as np
import pytest
import shapely
from assembling import check_assembled, in_place, mesh_of, union
from manifold3d import Manifold
from shapely import box

from small_pieces.engine import Partition
from small_pieces.engine.basics.steps import finish
from small_pieces.engine.dowels import dowel_steps, has_room
from small_pieces.engine.dowels.faces import Block, contacts_of
from small_pieces.engine.dowels.stages import order_steps
from small_pieces.engine.fabrication import Joints, assemble
from small_pieces.engine.meshes.triangles import TriMesh

QUARTERS = [box(x, y, x + 150, y + 120) for x in (0, 150) for y in (0, 120)]


def joined(pieces, thickness, joints):
    assembly = assemble(Partition(tuple(pieces), 1, None), joints)
    meshes = [part.mesh(thickness) for part in assembly.parts]
    model = union(in_place(assembly, meshes).values()).hull()
    assembly, meshes = finish(dowel_steps(assembly, meshes, joints))
    return assembly, check_assembled(assembly, meshes, model)


@pytest.mark.parametrize(
    ("joints", "thickness", "name"),
    [
        (Joints("dowel", 8, 0.2), 30, "Dowel 8 x 24 mm"),
        (Joints("dowel", 8, 0.2), 18, "Dowel 5 x 15 mm"),
        (Joints("dowel", 8, 0.2), 10, "Dowel 3 x 9 mm"),
        (Joints("dowel", 8, 0.2), 4, "Pin of 1.75 mm filament, 10 mm long"),
        (Joints("pin", 8, 0.2), 30, "Pin of 1.75 mm filament, 10 mm long"),
        (Joints("magnet", 6, 0.2), 10, "Magnet 6 x 3 mm"),
        (Joints("magnet", 8, 0.2), 6, "Pin of 1.75 mm filament, 10 mm long"),
    ],
)
def test_every_seam_of_four_quarters_gets_the_largest_pegs_that_fit(joints, thickness, name):
    assembly, pegs = joined(QUARTERS, thickness, joints)
    assert has_room(joints, thickness) and [loose.name for loose in assembly.loose] == [name]
    assert len(pegs) == 4 and all(len(some) > 1 for some in pegs.values())
    assert [len(added) for _, added in assembly.stages] == [1, 1, 2]
    assert bool(assembly.warnings) == (not name.lower().startswith(joints.kind))


@pytest.mark.parametrize("seed", range(3))
def test_slanted_pieces_are_all_held_and_can_be_slid_together(seed):
    points = shapely.multipoints(np.random.default_rng(seed).uniform(0, 400, (7, 2)))
    cells = shapely.get_parts(shapely.voronoi_polygons(points, extend_to=box(0, 0, 400, 400)))
    assembly, _ = joined(shapely.intersection(cells, box(0, 0, 400, 400)), 12, Joints("dowel", 8, 0.2))
    assert all(part.held for part in assembly.parts) and len(assembly.stages) == 6


def test_a_seam_too_short_for_any_peg_is_named():
    assembly = assemble(Partition((box(0, 0, 50, 3), box(50, 0, 100, 3)), 1, None))
    meshes = [part.mesh(10) for part in assembly.parts]
    assembly, _ = finish(dowel_steps(assembly, meshes, Joints("dowel", 8, 0.2)))
    assert not assembly.loose and "piece 2" in assembly.warnings[0] and not assembly.parts[0].held


def order_of(bodies, planes):
    surfaces = [TriMesh(mesh.vertices, mesh.triangles, mesh.triangles[:, 0]) for mesh in map(mesh_of, bodies)]
    contacts = list(contacts_of([Block.of(surface, np.array(planes, float)) for surface in surfaces]))
    return finish(order_steps(surfaces, contacts))


def test_a_piece_under_an_arm_that_it_does_not_touch_goes_on_first():
    base = Manifold.cube((100, 20, 10))
    stud = Manifold.cube((20, 20, 20)).translate((70, 0, 10))
    post = Manifold.cube((10, 20, 50)) + Manifold.cube((100, 20, 10)).translate((0, 0, 40))
    order = order_of([base, stud, post.translate((0, 0, 10))], [(0, 0, 1, 10)])
    assert [(stage.base, stage.added) for stage in order.stages] == [((0,), (1,)), ((0, 1), (2,))]


def test_a_piece_that_is_shut_in_is_reported():
    shell = Manifold.cube((50, 50, 50)) - Manifold.cube((30, 30, 30)).translate((10, 10, 10))
    order = order_of([shell, Manifold.cube((10, 10, 10)).translate((20, 20, 10))], [(0, 0, 1, 10)])
    assert order.locked == ((0, 1),) and not order.stages
