"""The examples in the manual and in docstrings run as written."""

import doctest
import importlib
import re
import shlex
import shutil
from pathlib import Path

import pytest

from small_pieces import cli
from small_pieces.scene.settings.properties import NAMES

ROOT = Path(__file__).resolve().parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
TEXTS = {page.stem: page.read_text(encoding="utf-8") for page in PAGES}
SCRIPTS = re.findall(r"```python\n(.*?)```", TEXTS["scripting"] + TEXTS["operators"], re.DOTALL)
COMMANDS = re.findall(r"^small-pieces (examples/.*)", "".join(TEXTS.values()), re.MULTILINE)
MODULES = [
    ".".join(("small_pieces", *path.relative_to(ROOT).with_suffix("").parts)).removesuffix(".__init__")
    for path in sorted((ROOT / "engine").rglob("*.py"))
    if ">>>" in path.read_text(encoding="utf-8")
]


@pytest.mark.parametrize("script", SCRIPTS, ids=range(len(SCRIPTS)))
def test_script(blender, monkeypatch, tmp_path, script):
    monkeypatch.chdir(tmp_path)
    assert "assert" in script
    exec(script, {})


@pytest.mark.parametrize("command", COMMANDS, ids=range(len(COMMANDS)))
def test_command(monkeypatch, tmp_path, command):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    assert cli.main(shlex.split(command)) == 0
    assert list(tmp_path.glob("*/*-map.svg"))


@pytest.mark.parametrize("module", MODULES)
def test_docstrings(module):
    result = doctest.testmod(importlib.import_module(module))
    assert result.attempted and not result.failed


def test_every_argument_is_documented():
    assert [name for name in NAMES if f"`{name}`" not in TEXTS["operators"]] == []


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    links = re.findall(r"\]\((?!https?:)([^)#\s]+)[^)]*\)", page.read_text(encoding="utf-8"))
    assert [link for link in links if not (page.parent / link).exists()] == []
