"""The zip and the wheel, used as users get them: outside the checkout."""

import ast
import io
import os
import platform
import re
import subprocess
import sys
import sysconfig
import tomllib
import zipfile
from importlib.metadata import PackageNotFoundError, PathDistribution, distribution
from pathlib import Path

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

ROOT = Path(__file__).resolve().parents[2]
PLATFORM = {
    ("linux", "x86_64"): "linux-x64",
    ("win32", "AMD64"): "windows-x64",
    ("darwin", "arm64"): "macos-arm64",
    ("darwin", "x86_64"): "macos-x64",
}.get((sys.platform, platform.machine()))
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
PANEL = '<svg xmlns="http://www.w3.org/2000/svg" width="400mm" height="200mm" viewBox="0 0 4 2">'
PANEL += '<rect width="4" height="2"/></svg>'
FROM_BLENDER = {"blf", "bmesh", "bpy", "bpy_extras", "gpu", "gpu_extras", "mathutils"}
SHIPPED = ("engine", "scene", "operators", "panels", "cli", "released")


def python(*arguments, **options):
    done = subprocess.run(
        [sys.executable, *arguments], capture_output=True, text=True, timeout=600, **options
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def only(names, folder):
    """An environment for `python -S` that has just these packages and those they require."""
    site, wanted = Path(sysconfig.get_path("platlib")), list(names)
    folder.mkdir()
    for name in wanted:
        try:
            package = distribution(name)
        except PackageNotFoundError:  # Required only on another platform.
            continue
        needs = (re.match(r"[\w.-]+", line)[0] for line in package.requires or () if "extra" not in line)
        wanted.extend(need for need in needs if need not in wanted)
        for top in {file.parts[0] for file in package.files} - {"..", *os.listdir(folder)}:
            (folder / top).symlink_to(site / top)
    return os.environ | {"PYTHONPATH": str(folder)}


def source_files():
    files = [*ROOT.glob("*.py"), *(path for name in SHIPPED for path in (ROOT / name).rglob("*.py"))]
    return {path.relative_to(ROOT).as_posix() for path in files}


@pytest.fixture(scope="module")
def archive(tmp_path_factory):
    if PLATFORM is None:
        pytest.skip("the extension is not built for this platform")
    return python(ROOT / "tools" / "dist.py", "--out", tmp_path_factory.mktemp("dist"), PLATFORM).strip()


def test_the_zip_holds_the_product_and_wheels_for_both_pythons(archive):
    with zipfile.ZipFile(archive) as contents:
        names = {name for name in contents.namelist() if not name.endswith("/")}
        manifest = tomllib.loads(contents.read("blender_manifest.toml").decode())
    wheels = {wheel.removeprefix("./") for wheel in manifest["wheels"]}
    assert names == source_files() | wheels | {"blender_manifest.toml", "LICENSE"}
    for compiled in ("shapely", "manifold3d", "ezdxf"):
        assert {wheel.split("-")[2] for wheel in wheels if compiled in wheel} == {"cp311", "cp313"}
    assert not any("numpy" in wheel for wheel in wheels)
    assert manifest["version"] == PROJECT["version"]


def test_the_zip_meets_every_requirement_of_the_product_and_of_its_wheels(archive):
    versions, needs = {}, list(PROJECT["dependencies"])
    for wheel in zipfile.Path(archive, "wheels/").iterdir():
        with wheel.open("rb") as file:
            folders = zipfile.Path(io.BytesIO(file.read())).iterdir()
        package = PathDistribution(next(folder for folder in folders if folder.name.endswith(".dist-info")))
        versions[canonicalize_name(package.name)] = package.version
        needs += [line for line in package.requires or () if "extra" not in line]
    for need in map(Requirement, needs):
        assert need.name == "numpy" or versions[canonicalize_name(need.name)] in need.specifier


def test_the_zip_works_in_a_blender_without_its_libraries(archive, tmp_path):
    (tmp_path / "panel.svg").write_text(PANEL)
    (tmp_path / "user").mkdir()
    environment = only(["bpy"], tmp_path / "site") | {"BLENDER_USER_RESOURCES": str(tmp_path / "user")}
    environment["XDG_CACHE_HOME"] = str(tmp_path / "cache")  # ezdxf keeps its list of fonts there
    script = Path(__file__).with_name("installed.py")
    assert "installed and used" in python("-S", script, archive, tmp_path, env=environment, cwd=tmp_path)
    counts = [len(list(tmp_path.glob(pattern))) for pattern in ("STL/*.stl", "THREE_MF/*.3mf", "DXF/*.dxf")]
    assert counts == [2, 1, 2]


def test_the_wheel_cuts_an_svg_without_blender(tmp_path):
    needs = [re.match(r"\w+", line)[0] for line in PROJECT["dependencies"]]
    environment, checkout = only(needs, tmp_path / "site"), tmp_path / "checkout"
    for name in (*source_files(), "pyproject.toml", "README.md", "LICENSE"):  # A build litters its source.
        (checkout / name).parent.mkdir(parents=True, exist_ok=True)
        (checkout / name).write_bytes((ROOT / name).read_bytes())
    python("-m", "pip", "install", "--no-deps", "--no-compile", "--target", tmp_path / "site", checkout)
    installed = tmp_path / "site" / "small_pieces"
    assert {path.relative_to(installed).as_posix() for path in installed.rglob("*.py")} == source_files()

    (tmp_path / "panel.svg").write_text(PANEL)
    arguments = ["panel.svg", "--bed", "250x210", "--thickness", "4", "--format", "stl", "--out", "parts"]
    python("-S", tmp_path / "site" / "bin" / "small-pieces", *arguments, env=environment, cwd=tmp_path)
    assert len(list(tmp_path.glob("parts/*.stl"))) == 2


def test_the_product_imports_only_the_libraries_that_it_declares():
    imported = set()
    for name in source_files():
        for node in ast.walk(ast.parse((ROOT / name).read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                imported |= {alias.name for alias in node.names}
            elif isinstance(node, ast.ImportFrom) and not node.level:
                imported.add(node.module)
    libraries = {name.split(".")[0].lower() for name in imported} - sys.stdlib_module_names - FROM_BLENDER
    assert libraries <= {Requirement(line).name for line in PROJECT["dependencies"]}


def test_the_engine_never_imports_blender():
    sources = {path: path.read_text(encoding="utf-8") for path in (ROOT / "engine").rglob("*.py")}
    blender = re.compile(r"^\s*(import|from) (bpy|bmesh|mathutils)\b", re.MULTILINE)
    assert sources and [path for path, source in sources.items() if blender.search(source)] == []
    python("-c", "import sys, small_pieces.engine; sys.exit('bpy' in sys.modules)")
