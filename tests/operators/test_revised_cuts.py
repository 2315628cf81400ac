"""The buttons beside a result: the other goal, and what a warning offers."""

import json

import pytest
import shapely
from scenes import ELL, add, cut, outline, record

from small_pieces.engine.job.searching import Search


def test_the_goal_is_switched_and_back_without_a_search(blender, monkeypatch):
    add(ELL)
    fewest = [outline(piece).wkb for piece in cut(bound="ROTATED_BOX", effort="NORMAL", joint="DOVETAIL")]
    monkeypatch.setattr(Search, "steps", lambda _: pytest.fail("it searched again"))
    blender.ops.small_pieces.switch_goal()
    assert json.loads(record(blender.context.object).choices)["goal"] == "TIDY"
    assert blender.context.scene.small_pieces.goal == "TIDY"
    blender.ops.small_pieces.switch_goal()
    pieces = sorted(blender.context.selected_objects, key=lambda obj: obj.name)
    assert [outline(piece).wkb for piece in pieces] == fewest


def test_the_result_has_a_line_for_each_figure_and_names_alike_pieces(blender):
    add(shapely.Point(0, 0).buffer(0.2, 32))
    found = record(cut(goal="TIDY", nest=True, thickness=0.01)[0])
    assert found.glance.splitlines() == ["4 pieces", "4 beds"] and found.details == "Alike: 1 = 2 = 3 = 4"
    assert found.volume == pytest.approx(1256, rel=0.01) and "fewer than" in found.proofs


def test_a_warning_s_setting_is_applied(blender):
    add(shapely.box(0, 0, 0.44, 0.2))
    pieces = cut(joint="DOVETAIL", effort="NORMAL")
    assert len(pieces) == 3 and "With keys" in record(pieces[0]).warnings
    blender.ops.small_pieces.apply_remedy()
    assert len(blender.context.selected_objects) == 2 and blender.context.scene.small_pieces.joint == "KEY"
    with pytest.raises(RuntimeError, match="0 offer a setting"):
        blender.ops.small_pieces.apply_remedy()
