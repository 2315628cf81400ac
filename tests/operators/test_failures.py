"""Whatever goes wrong, the scene stays as it was."""

import math

import pytest
import shapely
from scenes import ELL, add, cut, select, snapshot

from small_pieces.scene.results import making, pieces

pytestmark = pytest.mark.usefixtures("blender")


def assert_refused(message, **arguments):
    before = snapshot()
    with pytest.raises(RuntimeError, match=message) as refusal:
        cut(**arguments)
    assert "Traceback" not in str(refusal.value)
    assert snapshot() == before


@pytest.mark.parametrize(
    ("message", "arguments"),
    [
        ("Width is 0", {"width": 0}),
        ("Width is -1", {"width": -1}),
        ("Width is nan", {"width": math.nan}),
        ("Depth .* is 0", {"height": 0}),
        ("Diameter is 0", {"bound": "DISK", "diameter": 0}),
        ("Thickness is -1", {"thickness": -1}),
        ("margin leaves no room", {"margin": 0.11}),
        ("Shares is", {"bound": "AREA", "areas": "1, a"}),
        ("Shares is", {"bound": "AREA", "areas": "1, 0"}),
        ("Equal Parts is 0", {"bound": "AREA", "parts": 0}),
        ("No object is chosen as the bed", {"bound": "OBJECT"}),
        ("Paper method cannot", {"method": "PAPER", "count": 3}),
        ("Piece Count is -1", {"count": -1}),
        ("no object or collection", {"avoid": "Logo"}),
        ("not a list of points", {"excluded": "0x0,18"}),
        ("encloses no area", {"excluded": "0x0,0x28"}),
        ("Did you mean", {"machine": "Prusa MK5"}),
        ("spacing", {"nest": True, "spacing": -1}),
        ("bed", {"nest": True, "bound": "PERIMETER"}),
        ("fewest beds", {"goal": "BEDS", "count": 3}),
        ("bit", {"joint": "DOVETAIL", "bit": 0.02}),
        ("[Jj]oint size", {"joint": "DOVETAIL", "joint_size": 0}),
        ("[Ll]abel", {"labels": True, "thickness": 0.0005, "label_depth": -1}),
    ],
)
def test_bad_settings(message, arguments):
    add()
    assert_refused(message, **arguments)


def test_nothing_selected(blender):
    add()
    select()
    assert_refused("Select a mesh")


def test_a_shape_that_is_taller_than_the_machine(blender):
    blender.ops.mesh.primitive_cube_add()
    assert_refused("2,?000 mm.*250 mm", bound="ROTATED_BOX", machine="Bambu Lab P1S", straight_down=True)


def test_a_bed_that_is_not_convex():
    add(ELL, "Bed")
    add()
    assert_refused("not convex", bound="OBJECT", bed_object="Bed")


@pytest.mark.parametrize("method", ["FEWEST", "PAPER"])
def test_millimetres_imported_as_metres(method):
    add(shapely.box(0, 0, 500, 300))
    assert_refused("300 m .* likely cause is the scale", method=method)


@pytest.mark.parametrize("step", ["fill_mesh", "hide", "select_only"])
@pytest.mark.parametrize("situation", ["fresh", "edit mode", "again"])
def test_a_failure_while_making_objects_is_taken_back(blender, monkeypatch, step, situation):
    add(ELL, "Bystander")
    add()
    if situation == "edit mode":
        blender.ops.object.mode_set(mode="EDIT")
        blender.ops.mesh.select_all(action="SELECT")
    if situation == "again":
        cut(width=0.4)
    module = pieces if step == "fill_mesh" else making
    before, real, calls = snapshot(), getattr(module, step), []

    def failing(*arguments):
        result = real(*arguments)
        calls.append(result)
        if len(calls) == (4 if step == "fill_mesh" else 1):
            raise MemoryError("halfway")
        return result

    monkeypatch.setattr(module, step, failing)
    with pytest.raises(RuntimeError, match=r'bug \(MemoryError\).*"Small Pieces bug"') as failure:
        cut()
    assert snapshot() == before
    assert len(str(failure.value).strip().splitlines()) == 1
    details = blender.data.texts["Small Pieces bug"].as_string()
    assert "in failing" in details and "MemoryError: halfway" in details
