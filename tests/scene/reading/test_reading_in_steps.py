"""Reading pauses often, and can be given up at any pause."""

import bpy
import pytest

from small_pieces.scene.reading import read_outline, read_outline_steps


@pytest.mark.parametrize("as_mesh", [False, True])
def test_reading_can_be_given_up_at_any_step(as_mesh):
    bpy.ops.wm.read_homefile(use_empty=True, use_factory_startup=True)
    bpy.ops.object.text_add()
    bpy.context.object.data.body, bpy.context.object.data.extrude = "Bo", 0.02
    if as_mesh:
        bpy.ops.object.convert(target="MESH")
    objects, depsgraph = [bpy.context.object], bpy.context.evaluated_depsgraph_get()

    def blocks():
        return len(bpy.data.objects), len(bpy.data.curves), len(bpy.data.meshes)

    before = blocks()
    pauses = [blocks() for _ in read_outline_steps(objects, depsgraph)]
    assert len(pauses) > 15
    assert set(pauses) == {before}
    assert sorted(len(island.interiors) for island in read_outline(objects, depsgraph).shape.geoms) == [1, 2]
