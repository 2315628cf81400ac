import json
import re
import shlex
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
import shapely
import trimesh

from small_pieces.cli import blender_command, main
from small_pieces.cli.progress import ProgressLine

PAGE = (
    '<svg xmlns="http://www.w3.org/2000/svg" width="1000mm" height="1000mm" viewBox="0 0 1000 1000">{}</svg>'
)
MANUAL = Path(__file__).parents[2] / "docs" / "reference" / "command-line.md"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("sign.svg").write_text(PAGE.format('<rect width="660" height="440"/>'))
    Path("bed.svg").write_text(PAGE.format('<path d="M0 0H330V440H0Z"/>'))
    return tmp_path


@pytest.fixture
def report(capsys):
    def run(line, command=main, code=0):
        assert command([*shlex.split(line), "--effort", "draft", "--json"]) == code
        return json.loads(capsys.readouterr().out)

    return run


def test_a_report_alone_writes_nothing(capsys, folder):
    assert main(["sign.svg", "--bed", "220", "--no-rotate"]) == 0
    printed = capsys.readouterr()
    assert printed.out.startswith("sign, 660 x 440 mm: 6 pieces (optimal)\nNothing was written")
    assert not printed.err
    assert len(list(folder.iterdir())) == 2


@pytest.mark.parametrize(
    "options, count",
    [
        ("--bed 440x110", 6),
        ("--bed 440x110 --no-rotate", 8),
        ("--bed 24cm --margin 10", 6),
        ("--bed 220 --size 33cm", 2),
        ("--round-bed 551", 2),
        ("--bed-outline bed.svg --no-rotate", 2),
        ("--straight-diameter 551", 2),
        ("--geodesic-diameter 551", 2),
        ("--perimeter 1541", 2),
        ("--parts 3", 3),
        ("--parts 3 --method paper", 3),
    ],
)
def test_every_rule(report, options, count):
    result = report(f"sign.svg {options}")
    assert result["count"] == len(result["pieces"]) == count
    assert sum(piece["area_mm2"] for piece in result["pieces"]) == pytest.approx(result["area_mm2"], rel=1e-5)


def test_a_bed_drawn_in_pixels_is_reported(report):
    Path("bed.svg").write_text('<svg><rect width="2000" height="2000"/></svg>')
    (warning,) = report("sign.svg --bed-outline bed.svg")["warnings"]
    assert warning.startswith('Bed "bed.svg": The file gives its size in pixels')


def test_shares(report):
    areas = sorted(piece["area_mm2"] for piece in report("sign.svg --areas 1,1,2")["pieces"])
    assert areas == pytest.approx([72600, 72600, 145200])


def test_the_paper_and_its_estimate(report):
    bounds, cut = report("sign.svg --bed 250 --estimate"), report("sign.svg --bed 250 --method paper")
    assert bounds["lower_bound"] <= 6 < cut["count"] <= bounds["upper_bound"]


@pytest.mark.parametrize("bed, too_large", [(440, False), (110, True)])
def test_a_count(report, bed, too_large):
    result = report(f"sign.svg --bed {bed} --no-rotate --count 6")
    assert (result["count"], result["scale"]) == (6, pytest.approx(220 / bed))
    assert any("too large" in warning for warning in result["warnings"]) == too_large


def test_jointed_and_labelled_solids(report):
    result = report(
        "sign.svg --bed 250 --thickness 1/8in --joint dovetail --labels --format STL,dxf --out made"
    )
    assert sorted(map(Path, result["files"])) == sorted(Path("made").iterdir())
    solids = [trimesh.load(path) for path in Path("made").glob("*.stl")]
    assert len(solids) == len(list(Path("made").glob("*.dxf"))) == 6
    assert all(solid.is_watertight and solid.extents.max() <= 250 for solid in solids)
    assert max(solid.extents.max() for solid in solids) > 225
    assert solids[0].extents[2] == pytest.approx(3.175)


def test_a_named_machine_gets_its_pieces_in_its_own_coordinates(report):
    result = report("sign.svg --machine 'flsun v400' --thickness 3 --out made")
    radii = [np.hypot(*trimesh.load(path).vertices[:, :2].T).max() for path in Path("made").glob("*.stl")]
    assert result["machine"] == "FLSUN V400" and len(radii) == result["count"] and max(radii) <= 150


def test_a_bed_can_be_described_in_full(report):
    report("sign.svg --bed 256 --bed-centre -1x0 --exclude -129x-128,-100x-90 --thickness 3 --out made")
    for path in Path("made").glob("*.stl"):
        hull = shapely.MultiPoint(trimesh.load(path).vertices[:, :2]).convex_hull
        assert (
            (shapely.box(-129, -128, 127, 128) - shapely.box(-129, -128, -100, -90)).buffer(1e-3).covers(hull)
        )


def test_the_machines_are_listed(capsys):
    assert main(["--list-machines"]) == 0
    assert re.search(r"Bambu Lab P1, X1 +256 x 256 mm, 250 mm high, less 0x0,18x28", capsys.readouterr().out)


def test_a_drawn_seam_is_followed_and_a_zone_stays_whole(report):
    areas = [piece["area_mm2"] for piece in report("sign.svg --bed 700 --seams 100x-5,100x445")["pieces"]]
    assert sorted(areas) == pytest.approx([100 * 440, 560 * 440])
    pieces = report("sign.svg --bed 440 --no-rotate --avoid 250x0,400x440")["pieces"]
    assert len(pieces) == 2 and not 250 < pieces[0]["width_mm"] < 400


@pytest.mark.parametrize("goal", ["--nest", "--goal beds"])
def test_nested_pieces_share_a_file(report, goal):
    squares = "".join(f'<rect x="{120 * n}" width="100" height="100"/>' for n in range(7))
    Path("sign.svg").write_text(PAGE.format(squares))
    result = report(f"sign.svg --bed 220 --thickness 3 {goal} --spacing 5 --out made")
    assert (result["count"], result["islands"], result["beds"]) == (7, 7, 2)
    assert sorted(piece["bed"] for piece in result["pieces"]) == [1] * 4 + [2] * 3
    assert len(list(Path("made").glob("*.stl"))) == 2


def test_keys_cost_no_piece(report):
    result = report("sign.svg --bed 220 --joint key --thickness 3 --out made")
    assert result["count"] == 6 and result["keys"] >= 7 and f"{result['keys']} keys" in result["summary"]


def test_the_fit_test(report):
    assert len(report("--fit-test --joint puzzle --clearance 0.3 --out made")["pieces"]) == 10
    assert [trimesh.load(path).is_volume for path in Path("made").glob("*.stl")] == [True]


def test_a_solid_keeps_its_boss_whichever_way_it_lies(report):
    board = trimesh.creation.box(bounds=[(0, 0, 0), (400, 100, 4)])
    boss = trimesh.creation.box(bounds=[(170, 20, 4), (230, 80, 9)])
    standing = trimesh.util.concatenate(board, boss)
    standing.apply_transform(trimesh.transformations.rotation_matrix(np.pi / 2, (1, 0, 0))).export("sign.stl")
    result = report("sign.stl --bed 250 --no-rotate --out made --format stl,svg")
    pieces = [trimesh.load(path) for path in Path("made").glob("*.stl")]
    assert sorted(piece.extents[2] for piece in pieces) == pytest.approx([4, 9], abs=1e-3)
    assert sum(piece.volume for piece in pieces) == pytest.approx(board.volume + boss.volume, rel=1e-5)
    assert result["notes"] and "only the outline" in result["warnings"][-1]


def test_files_are_replaced_only_when_asked(report):
    first = Path(report("sign.svg --bed 440 --out made")["files"][0])
    first.write_text("mine")
    assert "overwrite" in report("sign.svg --bed 440 --out made", code=1)["error"]
    assert first.read_text() == "mine"
    report("sign.svg --bed 440 --out made --overwrite")
    assert "<svg" in first.read_text()


@pytest.mark.parametrize(
    "line, code, cause",
    [
        ("missing.svg --bed 220", 1, "Cannot read"),
        ("sign.svg --bed 0.22", 1, "scale"),
        ("sign.svg --bed 220 --format stl --out made", 1, "thickness"),
        ("sign.svg --bed 220 --margin 110", 1, "margin"),
        ("sign.svg --bed 220 --out bed.svg", 1, "Nothing could be written"),
        ("sign.svg --parts 0", 1, "piece count"),
        ("sign.svg --parts 999999999999", 1, "or fewer"),
        ("sign.svg --bed 220 --count 0", 1, "piece count"),
        ("sign.svg", 2, "--bed"),
        ("--bed 220", 2, "name the SVG, DXF"),
        ("sign.svg --bed 0", 2, "greater than zero"),
        ("sign.svg --bed 220 --perimeter 900", 2, "not allowed with"),
        ("sign.svg --bed 220 --format obj --out made", 2, "stl, 3mf"),
        ("sign.svg --bed 220 --format svg", 2, "needs --out"),
        ("sign.svg --bed 220 --clearance 0", 2, "needs --joint"),
        ("sign.svg --parts 2 --margin 5", 2, "needs a size rule"),
        ("sign.svg --bed 220 --count 4 --method paper", 2, "cannot aim"),
        ("sign.svg --machine 'Prusa MK5'", 1, 'Did you mean "Prusa MK'),
        ("sign.svg --machine K40 --bed 220", 2, "not allowed with"),
        ("sign.svg --bed 250,210", 2, "write 250x210"),
        ("sign.svg --bed 220 --thickness 30 --max-height 20", 1, "30 mm"),
        ("sign.svg --bed 220 --up z", 1, "flat drawing"),
        ("sign.svg --bed 220 --layer red", 2, "cut, mark"),
        ("sign.svg --bed 220 --seams 1x1", 1, "no length"),
        ("sign.svg --bed 220 --avoid Logo", 1, "not a list of points"),
        ("sign.svg --bed 220 --avoid 0x0,9x9 --method paper", 1, "paper"),
        ("sign.svg --perimeter 900 --nest", 2, "needs --machine"),
        ("sign.svg --perimeter 900 --goal beds", 1, "bed"),
        ("sign.svg --bed 220 --spacing 2", 2, "needs --nest"),
        ("sign.svg --bed 220 --joint puzzle --bit 20 --out made", 1, "bit"),
        ("--fit-test --out made", 2, "needs --joint"),
        ("sign.blend --bed 220", 2, "blender --background"),
        ("--object Sign --bed 220", 2, "blender --background"),
        ("sign.svg --parts 4 --goal tidy", 1, "cannot have tidy seams"),
    ],
)
def test_errors(report, line, code, cause):
    assert cause in report(line, code=code)["error"]
    assert not Path("made").exists()


def test_interrupting(report, monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr(ProgressLine, "searching", interrupt)
    assert "Interrupted" in report("sign.svg --bed 250 --out made", code=130)["error"]
    assert not Path("made").exists()


def test_progress_on_a_terminal_is_wiped_at_the_end(capsys, monkeypatch):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    main(["sign.svg", "--bed", "220"])
    shown = capsys.readouterr().err.split("\r")
    assert any("Best so far: 6 pieces" in line for line in shown)
    assert shown[-2].isspace()


def test_the_manual_names_every_option(capsys):
    assert main(["--help"]) == 0
    flags = set(re.findall(r"--[a-z-]+", capsys.readouterr().out))
    assert flags == set(re.findall(r"--[a-z][a-z-]+", MANUAL.read_text("utf-8")))


def test_an_svg_needs_no_blender_and_any_name_can_be_printed(monkeypatch):
    Path("sign.svg").rename("看板.SVG")
    monkeypatch.setenv("PYTHONIOENCODING", "ascii")
    script = "import sys; sys.modules['bpy'] = None; from small_pieces.cli import main; sys.exit(main())"
    done = subprocess.run(
        [sys.executable, "-c", script, "看板.SVG", "--bed", "220", "--out", "made"], capture_output=True
    )
    assert (done.returncode, done.stderr) == (0, b"")
    assert b"6 pieces" in done.stdout


@pytest.mark.parametrize("unit_scale", [1, 0.001])
@pytest.mark.parametrize("choice", ["", "--object Cube"])
def test_an_object_in_blender(blender, report, unit_scale, choice):
    blender.context.scene.unit_settings.scale_length = unit_scale
    blender.ops.mesh.primitive_cube_add(size=1 / unit_scale, scale=(0.66, 0.44, 0.004))
    result = report(f"{choice} --bed 220 --out made", blender_command)
    assert (result["name"], result["count"], result["thickness_mm"]) == ("Cube", 6, pytest.approx(4))
    assert trimesh.load(result["files"][0]).extents == pytest.approx([220, 220, 4], rel=1e-5)
    assert [obj.visible_get() for obj in blender.data.objects] == [True]


def test_a_wrong_name_lists_the_objects(blender, report):
    blender.ops.mesh.primitive_plane_add()
    assert '"Plane"' in report("--object Sign --bed 220", blender_command, code=1)["error"]
