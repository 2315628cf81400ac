"""The long run and the redo panel. A Blender without a window sends no events, so the tests do."""

from dataclasses import replace
from types import SimpleNamespace

import pytest
import shapely
from checker import faults
from scenes import ELL, add, snapshot

from small_pieces.engine import RotatedBox
from small_pieces.operators import running
from small_pieces.scene.jobs import searches
from small_pieces.scene.jobs.scene_job import Job
from small_pieces.scene.settings.choices import Options

RING = shapely.Point(0, 0).buffer(0.5) - shapely.box(-0.2, -0.6, 0.2, 0.2)


def start(blender, redo=False, **changes):
    options = replace(Options.read(blender.context.scene.small_pieces), **{"effort": "DRAFT"} | changes)
    return Job(blender.context, options, keep_thickness=True, redo=redo)


def finished(job):
    while job.advance():
        pass
    return job.plans[0]


@pytest.fixture
def send(blender, monkeypatch):
    """Starts a thorough run that does one step for each timer event, and sends it events."""
    monkeypatch.setattr(running, "_WORK_SECONDS", 0)
    add(RING)
    run = running.Run(blender.context, start(blender, effort="THOROUGH"))
    yield lambda kind: run.handle(blender.context, SimpleNamespace(type=kind, value="PRESS"))
    if running.Run.current is not None:
        run.end(blender.context)


def test_escape_ends_the_run_and_changes_nothing(blender, send):
    before = snapshot()
    assert [send(kind) for kind in ("TIMER", "G", "WHEELUPMOUSE")] == ["RUNNING_MODAL"] * 2 + ["PASS_THROUGH"]
    assert not blender.ops.small_pieces.partition.poll()
    assert send("ESC") == "CANCELLED"
    assert snapshot() == before and blender.ops.small_pieces.partition.poll()


def test_enter_takes_the_best_so_far(send):
    run = running.Run.current
    while run.job.best_count is None:
        send("TIMER")
    assert run.status == f"Best so far: {run.job.best_count} pieces"
    count = run.job.best_count
    send("RET")
    while send("TIMER") != "FINISHED":
        pass
    (plan,) = run.job.plans
    pieces = [part.outline for part in plan.assembly.parts]
    assert len(pieces) == count and "stopped early" in plan.warnings[-1]
    assert not faults(plan.target.outline.shape, pieces, RotatedBox(0.25, 0.21), 1e-6)
    assert searches.start(plan.target.outline, RotatedBox(0.25, 0.21), plan.options, redo=False).best is None
    assert searches.start(plan.target.outline, RotatedBox(0.25, 0.21), plan.options, redo=True).best


def test_progress_never_goes_back(blender):
    add(ELL)
    job, fractions = start(blender, joint="DOVETAIL", labels=True, thickness=0.004), []
    while job.advance():
        fractions.append(job.fraction)
    assert fractions == sorted(fractions) and 0 <= fractions[0] < fractions[-1] <= 1


@pytest.mark.parametrize(
    ("redo", "changes", "new_searches"),
    [
        (True, {"thickness": 0.004, "joint": "PUZZLE", "labels": True}, 0),
        (True, {"width": 0.3}, 1),
        (True, {"seed": 1}, 1),
        (False, {"thickness": 0.004, "labels": True}, 0),
        (False, {"joint": "PUZZLE"}, 1),
    ],
)
def test_when_a_search_is_reused(blender, monkeypatch, redo, changes, new_searches):
    add(ELL)
    finished(start(blender))
    real, calls = searches.Search, []
    monkeypatch.setattr(searches, "Search", lambda *arguments: calls.append(1) or real(*arguments))
    finished(start(blender, redo, **changes))
    assert len(calls) == new_searches
