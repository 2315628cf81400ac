"""How the source hangs together, and the import paths that releases have promised."""

import ast
import importlib
import subprocess
import sys
from collections import Counter, defaultdict
from graphlib import TopologicalSorter
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
FORMER = sorted(
    ".".join(path.relative_to(ROOT / "released").with_suffix("").parts).removesuffix(".__init__")
    for path in (ROOT / "released").glob("*/**/*.py")
)


def parsed(*folders):
    paths = [path for folder in folders for path in (ROOT / folder).rglob("*.py")]
    return {path.relative_to(ROOT): ast.parse(path.read_text(encoding="utf-8")) for path in paths}


def test_the_engines_folders_import_in_one_direction():
    imports = defaultdict(set)
    for path, tree in parsed("engine").items():
        for node in ast.walk(tree):
            if isinstance(node, ast.ImportFrom) and node.level:
                target = [*path.parts[: -node.level], *(node.module or "").split(".")]
                for name in node.names:
                    top, folder, *_ = [*filter(None, target), name.name]
                    if top == "engine" and folder != Path(path.parts[1]).stem:
                        imports[Path(path.parts[1]).stem].add(folder)
    order = list(TopologicalSorter(imports).static_order())  # It raises for a loop, and names it.
    assert order.index("geometry") < order.index("search") < order.index("job")


def test_no_two_classes_share_a_name():
    trees = parsed("engine", "scene", "operators", "panels", "cli").values()
    names = Counter(node.name for tree in trees for node in tree.body if isinstance(node, ast.ClassDef))
    assert [name for name, count in names.items() if count > 1 and not name.startswith("_")] == []


@pytest.mark.parametrize("name", FORMER)
def test_a_released_path_gives_todays_names(name, blender):
    module = importlib.import_module(f"small_pieces.{name}")
    assert [key for key in vars(module) if not key.startswith("_")]


def test_a_released_path_gives_the_same_class():
    from small_pieces.engine import PartitionError
    from small_pieces.engine.errors import PartitionError as former

    assert former is PartitionError


def test_importing_leaves_pythons_import_machinery_alone():
    script = (
        "import sys, numpy, shapely; before = list(sys.meta_path), list(sys.path);"
        "import small_pieces.engine.errors as errors;"
        "sys.exit(before != (sys.meta_path, sys.path) or errors.__name__ != 'small_pieces.engine.errors')"
    )
    assert subprocess.run([sys.executable, "-P", "-c", script]).returncode == 0
