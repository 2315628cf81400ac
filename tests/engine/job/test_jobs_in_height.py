import json
import shlex
from dataclasses import replace

import numpy as np
import pytest
import trimesh
from assembling import check_assembled, check_printable, in_place, mesh_of
from manifold3d import Manifold
from shapely import MultiPolygon, box

from small_pieces.cli import main
from small_pieces.engine import PartitionError, RotatedBox
from small_pieces.engine.fabrication import Joints
from small_pieces.engine.job import Design, Job, Settings
from small_pieces.engine.machines import Machine

PRINTER = Machine(RotatedBox(250, 210), kind="printer", max_height=220)
BLOCK = Design("Block", MultiPolygon([box(40, 50, 290, 260)]), 440)
DRAFT = Settings(effort="draft")
CONE = Manifold.cylinder(500, 40, 15, 96).translate((7, -90, 30))


@pytest.fixture
def report(tmp_path, capsys):
    def run(body, line):
        mesh = mesh_of(body)
        trimesh.Trimesh(mesh.vertices, mesh.triangles).export(tmp_path / "model.stl")
        common = ["--machine", "Prusa MK4", "--effort", "draft", "--json"]
        assert main([str(tmp_path / "model.stl"), *shlex.split(line), *common]) == 0
        return json.loads(capsys.readouterr().out)

    return run


@pytest.mark.parametrize("kind", ["dowel", "pin", "magnet"])
def test_a_tall_block_is_cut_in_height_where_it_lies(kind):
    outcome = Job(BLOCK, PRINTER, replace(DRAFT, joints=Joints(kind, 8, 0.2))).run()
    check_printable(outcome.assembly, outcome.meshes, PRINTER)
    model = Manifold.cube((250, 210, 440)).translate((40, 50, 0))
    assert len(check_assembled(outcome.assembly, outcome.meshes, model)[1, 2]) > 1
    assert outcome.summary == "2 pieces (optimal)" and not outcome.warnings


def test_straight_down_refuses_it_and_says_what_its_bound_is_for():
    straight = replace(DRAFT, straight_down=True)
    with pytest.raises(PartitionError, match="440 mm tall"):
        Job(BLOCK, PRINTER, straight)
    wide = Design("Wide", MultiPolygon([box(0, 0, 215, 215)]), 50)  # On edge it would be one piece.
    assert Job(wide, PRINTER, straight).run().summary == "2 pieces (optimal for straight-down cuts)"


def test_straight_down_warns_of_a_model_with_no_flat_side(report):
    assert "no flat side" in report(CONE, "--straight-down")["warnings"][0]


def test_a_plane_parts_a_flat_design_too_or_is_refused():
    plate = replace(BLOCK, thickness=30, planes=(((0, 0, 10), (0, 0, 1)),))
    outcome = Job(plate, PRINTER, DRAFT).run()
    tops = [body.bounding_box()[5] for body in in_place(outcome.assembly, outcome.meshes).values()]
    assert tops == pytest.approx([10, 30], abs=0.01)
    with pytest.raises(PartitionError, match="Draw a seam"):
        Job(plate, replace(PRINTER, kind="laser"), DRAFT)


def test_points_to_keep_whole_steer_a_straight_down_cut_too():
    zone = np.array([(x, y, 3) for x in (170, 230) for y in (0, 100)], dtype=float)
    strip = Design("Strip", MultiPolygon([box(0, 0, 400, 100)]), 5, whole=(zone,))
    parts = Job(strip, PRINTER, DRAFT).run().assembly.parts
    assert any(part.outline.buffer(0.01).contains(box(170, 0, 230, 100)) for part in parts)


def test_the_search_can_be_stopped_at_its_first_cut():
    job, seen = Job(replace(BLOCK, thickness=700), PRINTER, Settings()), []

    def progress(status):
        seen.append(status.fraction)
        job.take_best = status.count is not None

    outcome = job.run(progress)
    assert len(outcome.meshes) == 4 and seen == sorted(seen) and seen[-1] == 1


def test_planes_and_the_size_go_by_the_files_own_axes(report, tmp_path):
    found = report(CONE, f"--size 400 --plane z=190 --format stl --out {tmp_path / 'out'}")
    files = sorted((tmp_path / "out").glob("model-[0-9]*.stl"))
    spans = [
        trimesh.load(file).apply_transform(piece["placement"]).bounds[:, 2]
        for file, piece in zip(files, found["pieces"], strict=True)
    ]
    assert np.allclose(np.array(spans) - spans[0][0], [(0, 190), (190, 400)], atol=0.01)
    assert not found["notes"]


def test_the_estimate_of_a_tall_model_holds_for_its_cut(report):
    cube = Manifold.cube((300, 300, 300))
    bounds, found = report(cube, "--estimate"), report(cube, "--nest")
    assert 3 <= bounds["lower_bound"] <= found["count"] <= bounds["upper_bound"] <= 8
