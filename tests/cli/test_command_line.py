import json
import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest
import trimesh

from small_pieces.cli import blender_command, main
from small_pieces.cli.progress import ProgressLine

PAGE = (
    '<svg xmlns="http://www.w3.org/2000/svg" width="1000mm" height="1000mm" viewBox="0 0 1000 1000">{}</svg>'
)
MANUAL = Path(__file__).parents[2] / "docs" / "command-line.md"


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
        ("--bed 220", 2, "name the SVG file"),
        ("sign.svg --bed 0", 2, "greater than zero"),
        ("sign.svg --bed 220 --perimeter 900", 2, "not allowed with"),
        ("sign.svg --bed 220 --format obj --out made", 2, "stl, 3mf"),
        ("sign.svg --bed 220 --format svg", 2, "needs --out"),
        ("sign.svg --bed 220 --clearance 0", 2, "needs --joint"),
        ("sign.svg --parts 2 --margin 5", 2, "needs a size rule"),
        ("sign.svg --bed 220 --count 4 --method paper", 2, "cannot aim"),
        ("sign.blend --bed 220", 2, "blender --background"),
        ("--object Sign --bed 220", 2, "blender --background"),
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
    assert any("100%, best so far: 6" in line for line in shown)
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
