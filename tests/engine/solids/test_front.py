from dataclasses import replace

import numpy as np
import pytest
import trimesh
from shapely import box
from solid_shapes import along, named, slab

from small_pieces.engine.basics.steps import finish
from small_pieces.engine.fabrication import Joints, Labels, assemble, pocket_depth
from small_pieces.engine.solids import cut, labels_for, make_solid, no_joints, no_labels
from small_pieces.engine.solids.building import lay_steps

BOARD = box(0, 0, 300, 200)
FRAME = [slab(BOARD - box(40, 40, 260, 160), 0, 6), slab(BOARD - box(50, 50, 250, 150), 6, 10)]
BEVELLED = [FRAME[0], replace(FRAME[1], vertices=FRAME[1].vertices.copy())]
_x, _y, _z = BEVELLED[1].vertices.T
_x[(_z == 10) & (_x == 50)] = 47
LETTERS = [box(20 + 45 * n, 20, 55 + 45 * n, 180) for n in range(6)]


def upside_down(meshes):
    return [mesh.transformed(np.diag([1.0, -1, -1, 1])) for mesh in meshes]


def less(shapes):
    return BOARD.difference(shapes[0]) if len(shapes) == 1 else less(shapes[1:]) - shapes[0]


@pytest.mark.parametrize(
    "meshes, back",
    [
        (FRAME, "top"),
        (upside_down(FRAME), "top"),
        (upside_down(BEVELLED), "top"),
        ([slab(less(LETTERS[:2]), 0, 2), slab(BOARD, 2, 6)], "top"),
        ([slab(BOARD, 0, 4), slab(less(LETTERS[:2]), 4, 6)], "underside"),
        (upside_down([slab(BOARD, 0, 4), slab(less(LETTERS), 4, 6)]), "underside"),
        (upside_down([slab(BOARD, 0, 4), *(slab(letter, 4, 6) for letter in LETTERS)]), "underside"),
        ([slab(BOARD, 0, 4, "White"), slab(LETTERS[0], 0, 1, "Red")], "top"),
        ([slab(BOARD, 0, 4, "White"), slab(LETTERS[0], 3, 4, "Red")], "underside"),
    ],
    ids=[
        "frame",
        "frame face down",
        "bevelled",
        "keyholes",
        "pockets",
        "engraved",
        "raised",
        "inlay below",
        "inlay",
    ],
)
def test_the_back_is_found_whichever_side_lies_on_the_bed(meshes, back):
    assert make_solid(named(*meshes)).back == back


def test_the_front_can_be_given():
    assert finish(lay_steps(named(*FRAME), front="-z")).solid.back == "underside"


def test_keys_and_labels_leave_the_front_of_a_frame_untouched():
    made, joints = make_solid(named(*FRAME)), Joints("key", 8, 0.2)
    labels, thin = labels_for(made, Labels(10, 0.6)), no_joints(made, pocket_depth(joints, 10))
    halves = along(made, [(150, -1), (150, 201)])
    assembly = assemble(
        halves, joints, labels, no_joints=thin, no_labels=no_labels(made, labels), thickness=10
    )
    for part, mesh in zip(assembly.parts, cut(made, assembly).meshes, strict=True):
        seen = trimesh.Trimesh(mesh.vertices, mesh.triangles)
        front, back = (seen.area_faces[(seen.triangles[:, :, 2] == z).all(axis=1)].sum() for z in (0, 10))
        assert front == pytest.approx(part.outline.area, rel=1e-5)
        taken = part.label.grooves.area + (part.pocket_area & part.outline).area
        assert part.pockets and back == pytest.approx(
            (part.outline - box(40, 40, 260, 160)).area - taken, rel=1e-4
        )
