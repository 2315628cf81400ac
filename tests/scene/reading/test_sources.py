"""Where a source lives makes no difference, and reading it changes nothing."""

import bpy
import pytest
from forms import HOLE, OUTER, SIGN, assert_reads_as_sign, clean, curve, link, read, solidified, text
from shapely import affinity

from small_pieces.engine import PartitionError
from small_pieces.engine.basics import limits

pytestmark = pytest.mark.usefixtures("blender")


def inventory():
    kinds = (bpy.data.objects, bpy.data.meshes, bpy.data.curves, bpy.data.collections)
    states = [(obj.hide_viewport, obj.visible_get(), obj.data and obj.data.users) for obj in bpy.data.objects]
    return [[block.name for block in kind] for kind in kinds], states


def nested(obj):
    outer, inner = bpy.data.collections.new("Outer"), bpy.data.collections.new("Inner")
    bpy.context.scene.collection.children.link(outer)
    outer.children.link(inner)
    inner.objects.link(obj)
    bpy.context.scene.collection.objects.unlink(obj)
    return bpy.context.view_layer.layer_collection.children["Outer"]


HIDING = {
    "nested": nested,
    "hidden": lambda obj: obj.hide_set(True),
    "disabled": lambda obj: setattr(obj, "hide_viewport", True),
    "collection hidden": lambda obj: setattr(nested(obj), "hide_viewport", True),
    "collection disabled": lambda obj: setattr(nested(obj).collection, "hide_viewport", True),
    "collection excluded": lambda obj: setattr(nested(obj), "exclude", True),
}


@pytest.mark.parametrize("hiding", HIDING)
@pytest.mark.parametrize("kind", ["mesh", "plate", "curve"])
def test_hidden_sources_keep_their_modifiers_and_transform(kind, hiding):
    half = affinity.scale(SIGN, 0.5, 1, origin=(0, 0))
    obj = curve(half.exterior.coords[:-1], half.interiors[0].coords[:-1]) if kind == "curve" else clean(half)
    HIDING[hiding](obj)
    obj.parent = link(None)
    obj.parent.scale.x = 2
    if kind == "plate":
        solidified(obj)
    bpy.context.view_layer.update()
    before = inventory()
    assert_reads_as_sign(obj, thickness=0.004 * (kind == "plate"))
    assert inventory() == before


@pytest.mark.parametrize("make", [clean, lambda: curve(OUTER, HOLE)])
def test_linked_from_a_library(make, tmp_path):
    bpy.data.libraries.write(str(tmp_path / "kit.blend"), {make()})
    bpy.ops.wm.read_homefile(use_empty=True, use_factory_startup=True)
    with bpy.data.libraries.load(str(tmp_path / "kit.blend"), link=True) as (found, wanted):
        wanted.objects = found.objects
    (obj,) = wanted.objects
    bpy.context.scene.collection.objects.link(obj)
    assert_reads_as_sign(obj)
    obj.hide_set(True)
    assert_reads_as_sign(obj)


def test_shared_data():
    first = clean()
    second = link(first.data)
    second.location.x, second.scale = 1, (2, 2, 2)
    assert read(first, second).shape.area == pytest.approx(5 * SIGN.area)


def test_a_refusal_leaves_nothing_behind():
    obj = text("Sign")
    obj.hide_viewport, obj.scale.x, obj.name = True, 0, "Schild \N{SNOWMAN}"
    bpy.context.view_layer.update()
    before = inventory()
    with pytest.raises(PartitionError, match='"Schild \N{SNOWMAN}" has no area'):
        read(obj)
    assert inventory() == before


def test_too_many_corners(monkeypatch):
    monkeypatch.setattr(limits, "MAX_CORNERS", 8)
    with pytest.raises(PartitionError, match=r"limit of 8 corners.*Decimate"):
        read(clean())
