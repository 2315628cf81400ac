"""The operator and the command run one job."""

import json

import pytest
import trimesh
from scenes import record

from small_pieces.cli import main

SIGN = """<path fill-rule="evenodd" d="M0 60Q330.3 -50 701.7 60V260H420L350 331.3L280 260H0Z
M40 120a9 9 0 1 0 .1 0Z"/><text x="9" y="9">Left out</text>"""
PAGE = 'width="800mm" height="400mm" viewBox="0 0 800 400"'


@pytest.mark.parametrize(
    ("flags", "arguments"),
    [
        ("--bed 250x210 --joint dovetail --labels", {"joint": "DOVETAIL", "labels": True}),
        ("--machine P1S --joint key --nest", {"machine": "P1S", "joint": "KEY", "nest": True}),
        ("--round-bed 200 --count 3", {"bound": "DISK", "diameter": 0.2, "count": 3}),
        ("--areas 1,2", {"bound": "AREA", "areas": "1,2"}),
    ],
)
def test_the_same_file_gives_the_same_pieces_summary_and_warnings(
    blender, svg_file, tmp_path, capsys, flags, arguments
):
    path, folders = svg_file(SIGN, PAGE), [tmp_path / "command", tmp_path / "operator"]
    line = [str(path), *flags.split(), "--thickness", "3", "--effort", "draft", "--json"]
    assert main(line) == 0
    report = json.loads(capsys.readouterr().out)
    assert main([*line, "--out", str(folders[0])]) == 0

    blender.ops.small_pieces.import_svg(filepath=str(path))
    blender.ops.small_pieces.partition(thickness=0.003, effort="DRAFT", **arguments)
    blender.ops.small_pieces.export(directory=str(folders[1]), format="STL", nest="nest" in arguments)
    made = record(blender.context.object)
    assert report["warnings"] and (made.summary, made.warnings.splitlines()) == (
        report["summary"],
        report["warnings"],
    )
    first, second = ({file.name: trimesh.load(file) for file in folder.glob("*.stl")} for folder in folders)
    assert first.keys() == second.keys()
    for name, mesh in first.items():
        assert second[name].volume == pytest.approx(mesh.volume, rel=1e-5)
        assert second[name].bounds == pytest.approx(mesh.bounds, abs=0.01)
