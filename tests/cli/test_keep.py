"""`--keep`, as a maker uses it: what has not changed is the same file, byte for byte."""

import json
import shlex
from pathlib import Path

import numpy as np
import pytest
import shapely
import trimesh
from manifold3d import CrossSection
from shapely import Point, affinity, box

from small_pieces.cli import main

BOARD = box(0, 0, 600, 360)
STAR = shapely.Polygon([affinity.rotate(Point(6 + k % 2 * 8, 0), 36 * k, (0, 0)) for k in range(10)])
STARS = [affinity.translate(STAR, x, y) for x in (100, 300, 500) for y in (90, 270)]
DESIGNS = {
    "first": (BOARD, STARS),
    "drilled": (BOARD - Point(40, 40).buffer(3), STARS),
    "turned": (BOARD, [affinity.rotate(STARS[0], 36, (100, 90)), *STARS[1:]]),
    "other": (Point(300, 300).buffer(300), STARS[2:4]),
}


def write(folder, board, letters):
    def rings(area):
        return [np.array(ring.coords)[:-1] for ring in shapely.get_rings(shapely.orient_polygons(area))]

    def path(area, colour):
        data = "".join("M" + " ".join(f"{x},{600 - y}" for x, y in ring) + "Z" for ring in rings(area))
        return f'<path fill="{colour}" d="{data}"/>'

    folder.mkdir()
    page = 'xmlns="http://www.w3.org/2000/svg" width="900mm" height="900mm" viewBox="0 0 900 900"'
    (folder / "sign.svg").write_text(f"<svg {page}>{path(board, '#226')}{path(letters, '#fc0')}</svg>")
    mesh = (CrossSection(rings(board)).extrude(5) + CrossSection(rings(letters)).extrude(7)).to_mesh()
    trimesh.Trimesh(mesh.vert_properties, mesh.tri_verts).export(folder / "sign.stl")


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    for name, design in DESIGNS.items():
        write(tmp_path / name, *design)

    def run(line, code=0):
        assert main(shlex.split(f"--bed 250x210 --goal tidy --effort draft --labels --json {line}")) == code
        return json.loads(capsys.readouterr().out)

    return run


def files(folder):
    return {path.name: path.read_bytes() for path in Path(folder).iterdir()}


@pytest.mark.parametrize(
    "job",
    [
        "sign.stl --joint dovetail",
        "sign.stl --joint key --nest --format 3mf",
        "sign.svg --joint puzzle --thickness 4 --format stl --format dxf",
    ],
)
def test_only_the_files_of_the_touched_piece_differ(run, job):
    first, before = run(f"first/{job} --out a"), files("a")
    assert run(f"first/{job} --keep a --out same")["changed"] == [] and files("same") == before
    for change in ("drilled", "turned"):
        assert run(f"{change}/{job} --keep a --out {change}/out")["changed"] == [4]
        after, bed = files(f"{change}/out"), first["pieces"][3]["bed"]
        differing = {Path(name) for name in before if before[name] != after[name]}
        stems = {name.stem for name in differing if name.suffix in (".stl", ".3mf", ".dxf")}
        assert after.keys() == before.keys() and [stem[-2:] for stem in stems] == [f"{bed:02}"]


def test_a_file_that_was_changed_or_damaged_since_is_not_taken(run):
    job = "first/sign.stl --nest --format stl --format 3mf"
    run(f"{job} --out a")
    before = files("a")
    for suffix in ("stl", "3mf"):
        Path(f"a/sign-bed-01.{suffix}").write_bytes(before[f"sign-bed-02.{suffix}"])
        Path(f"a/sign-bed-02.{suffix}").write_bytes(before[f"sign-bed-02.{suffix}"][:-30])
    run(f"{job} --keep a --out a --overwrite")
    assert files("a") == before


def test_locks_stay_with_the_folder_and_changed_pieces_are_written_alone(run):
    run("first/sign.stl --joint dovetail --out a")
    locked = run("drilled/sign.stl --joint dovetail --keep a --lock 4 --out b")
    assert locked["changed"] == [] and "locked piece 4" in locked["warnings"][0]
    assert files("b")["sign-04.stl"] == files("a")["sign-04.stl"]
    assert run("drilled/sign.stl --joint dovetail --keep b")["warnings"] == locked["warnings"]
    run("drilled/sign.stl --joint dovetail --keep b --lock 0 --only changed --out c")
    assert list(files("c")) == ["sign-04.stl"]


def test_kept_seams_stay_tidy_and_another_goal_is_said_to_be_left_undone(run):
    run("first/sign.stl --out a")
    again = run("drilled/sign.stl --keep a --goal beds")
    assert again["tidy"] and again["changed"] == [4] and "another goal" in again["warnings"][0]


def test_a_cut_that_cannot_be_kept_is_refused_and_nothing_changes(run):
    run("first/sign.stl --out a")
    before = files("a")
    for line, words in (
        ("other/sign.stl --keep a", "another design"),
        ("first/sign.stl --keep a --lock 9", "no piece 9"),
        ("first/sign.stl --keep first", "kept-cut.json"),
        ("first/sign.stl --keep first/sign.svg", "damaged"),
    ):
        assert words in run(f"{line} --out a --overwrite", code=1)["error"]
    assert files("a") == before
