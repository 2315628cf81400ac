"""The long run and the redo panel. A Blender without a window sends no events, so the tests do."""

from dataclasses import replace
from types import SimpleNamespace

import pytest
import shapely
from checker import faults
from scenes import ELL, add, snapshot

from small_pieces.engine import RotatedBox
from small_pieces.engine.job.searching import Search
from small_pieces.operators import running
from small_pieces.operators.cutting import shown_search
from small_pieces.scene import overlay
from small_pieces.scene.jobs.scene_job import SceneJob
from small_pieces.scene.results.making import cut_steps
from small_pieces.scene.settings.choices import Choices

RING = shapely.Point(0, 0).buffer(0.5) - shapely.box(-0.2, -0.6, 0.2, 0.2)


def start(blender, redo=False, **changes):
    scene = blender.context.scene
    choices = replace(Choices.read(scene.small_pieces, scene), **{"effort": "DRAFT", "nest": False} | changes)
    return SceneJob(blender.context, choices, redo=redo)


def finished(job):
    list(job.steps())
    return job.outcomes[0]


@pytest.fixture
def send(blender, monkeypatch):
    """Starts a thorough run that does one step for each timer event, and sends it events."""
    monkeypatch.setattr(running, "_LONGEST_SECONDS", 0)
    add(RING)
    job = start(blender, effort="THOROUGH")
    run = running.ModalRun(blender.context, job.steps(), job.take_best)
    run.job = job
    yield lambda kind: run.handle(blender.context, SimpleNamespace(type=kind, value="PRESS"))
    if running.ModalRun.current is not None:
        run.end(blender.context)


def test_escape_ends_the_run_and_changes_nothing(blender, send):
    before = snapshot()
    assert [send(kind) for kind in ("TIMER", "G", "WHEELUPMOUSE")] == ["RUNNING_MODAL"] * 2 + ["PASS_THROUGH"]
    assert not blender.ops.small_pieces.partition.poll()
    assert send("ESC") == "CANCELLED"
    assert snapshot() == before and blender.ops.small_pieces.partition.poll()


def test_the_best_seams_so_far_are_drawn_while_the_search_runs(blender):
    add(ELL).location.z = 2
    search = shown_search(start(blender))
    run = running.ModalRun(blender.context, search)
    status = next(status for status in search if status.count)
    ((lines, _),) = overlay.shown["search"]
    edges = shapely.get_parts(
        shapely.polygonize(
            shapely.get_parts(shapely.union_all(shapely.linestrings(lines[..., :2]), grid_size=1e-6))
        )
    )
    assert (
        len(edges) == status.count
        and (shapely.union_all(edges) ^ ELL).area < 1e-5
        and (lines[..., 2] == 2).all()
    )
    run.end(blender.context)
    assert not overlay.shown


def test_enter_takes_the_best_so_far(blender, send):
    run = running.ModalRun.current
    while not run.status.startswith("Best so far"):
        send("TIMER")
    status = run.status
    send("RET")
    while send("TIMER") != "FINISHED":
        pass
    (outcome,) = run.job.outcomes
    pieces = [part.outline for part in outcome.assembly.parts]
    assert status == f"Best so far: {len(pieces)} pieces" and "stopped early" in outcome.warnings[-1]
    assert not faults(outcome.design.shape, pieces, RotatedBox(250, 210), 1e-6)
    assert not outcome.answer.serving(outcome.answer.search, redo=False)
    assert finished(start(blender, redo=True, effort="THOROUGH")).answer is outcome.answer


@pytest.mark.parametrize("steps", [1, 4])
def test_cancelling_while_objects_are_made_changes_nothing(blender, steps):
    add(ELL)
    job, before = start(blender, joint="KEY"), snapshot()
    finished(job)
    making = cut_steps(job.designs, job.outcomes, [], [])
    for _ in range(steps):
        next(making)
    assert len(blender.data.objects) == 1 + steps and len(blender.context.scene.objects) == 1
    making.close()
    assert snapshot() == before


def test_progress_never_goes_back(blender):
    add(ELL)
    fractions = [step.fraction for step in start(blender, joint="DOVETAIL", labels=True, thickness=4).steps()]
    assert fractions == sorted(fractions) and 0 <= fractions[0] < fractions[-1] <= 1


@pytest.mark.parametrize(
    ("redo", "changes", "new_searches"),
    [
        (True, {"thickness": 4, "joint": "PUZZLE", "labels": True}, 0),
        (True, {"width": 300}, 1),
        (True, {"seed": 1}, 1),
        (False, {"thickness": 4, "labels": True}, 0),
        (False, {"joint": "PUZZLE"}, 1),
    ],
)
def test_when_a_search_is_reused(blender, monkeypatch, redo, changes, new_searches):
    add(ELL)
    finished(start(blender))
    real, calls = Search.steps, []
    monkeypatch.setattr(Search, "steps", lambda *arguments: calls.append(1) or real(*arguments))
    finished(start(blender, redo, **changes))
    assert len(calls) == new_searches
