"""Build the extension: one zip for each platform, with the wheels it needs.

    python tools/dist.py [--out FOLDER] [PLATFORM ...]

Blender's own tool, which comes with PyPI's bpy, builds and validates each zip.
"""

import argparse
import hashlib
import importlib.util
import json
import shutil
import subprocess
import sys
import tempfile
import tomllib
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
# Blender brings numpy. shapely 2.2 asks for a newer numpy than some Blenders have.
COMPILED = ("ezdxf==1.4.5", "manifold3d==4.0.0", "shapely==2.1.2")
# One wheel of each serves every Python. The last three are what ezdxf requires.
PURE = (
    "svgelements==1.9.6",
    "threadpoolctl==3.8.0",
    "trimesh==5.2.5",
    "fonttools==4.69.1",
    "pyparsing==3.3.4",
    "typing_extensions==4.16.0",
)
PYTHONS = ("3.11", "3.13")
# Blender's name for a platform, and the wheel tags that run wherever Blender does.
PLATFORMS = {
    "linux-x64": ("manylinux_2_28_x86_64", "manylinux2014_x86_64"),
    "windows-x64": ("win_amd64",),
    "macos-arm64": ("macosx_11_0_arm64",),
    "macos-x64": ("macosx_11_0_x86_64",),
}


def build(platform: str, folder: Path) -> Path:
    manifest = (ROOT / "blender_manifest.toml").read_text(encoding="utf-8")
    version = tomllib.loads(manifest)["version"]
    archive = folder / f"small_pieces-{version}-{platform}.zip"
    folder.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory() as scratch:
        stage = Path(scratch) / "small_pieces"
        shutil.copytree(ROOT, stage, ignore=shutil.ignore_patterns(".*", "dist", "out", "wheels"))
        shutil.copytree(_wheels(platform), stage / "wheels")
        wheels = sorted(f"./wheels/{wheel.name}" for wheel in (stage / "wheels").iterdir())
        additions = f"platforms = {json.dumps([platform])}\nwheels = {json.dumps(wheels, indent=2)}\n"
        (stage / "blender_manifest.toml").write_text(additions + manifest, encoding="utf-8")
        _blender_tool("build", "--source-dir", str(stage), "--output-filepath", str(archive))
    _blender_tool("validate", str(archive))
    return archive


def _wheels(platform: str) -> Path:
    """The folder of the platform's wheels. They are downloaded once for each set of pins."""
    digest = hashlib.sha256(repr((COMPILED, PURE, PYTHONS, PLATFORMS[platform])).encode()).hexdigest()[:8]
    folder = ROOT / "wheels" / f"{platform}-{digest}"
    if folder.exists():
        return folder
    folder.parent.mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory(dir=folder.parent) as scratch:
        partial = Path(scratch) / "wheels"
        tags = [f"--platform={tag}" for tag in PLATFORMS[platform]]
        for python in PYTHONS:
            _download(COMPILED, partial, f"--python-version={python}", *tags)
        _download(PURE, partial, f"--python-version={PYTHONS[0]}", "--platform=any")
        if not folder.exists():  # a build beside this one may have finished first
            partial.rename(folder)
    return folder


def _download(pins: tuple[str, ...], folder: Path, *options: str) -> None:
    exactly_these = ("--no-deps", "--only-binary=:all:")
    _python("-m", "pip", "download", "--quiet", *exactly_these, *options, f"--dest={folder}", *pins)


def _blender_tool(*arguments: str) -> None:
    spec = importlib.util.find_spec("bpy")
    if spec is None or spec.origin is None:
        raise SystemExit("PyPI's bpy is not installed. Run `make dist`, which installs it.")
    tool = next(Path(spec.origin).parent.glob("*/scripts/addons_core/bl_pkg/cli/blender_ext.py"))
    _python(str(tool), *arguments)


def _python(*arguments: str) -> None:
    done = subprocess.run([sys.executable, *arguments], capture_output=True, text=True, check=False)
    if done.returncode:
        raise SystemExit(done.stdout + done.stderr)


def main() -> None:
    parser = argparse.ArgumentParser(description="Build the extension's zips.")
    parser.add_argument("platforms", nargs="*", metavar="PLATFORM", help=f"of {', '.join(PLATFORMS)}")
    parser.add_argument("--out", type=Path, default=ROOT / "dist", help="the folder for the zips")
    arguments = parser.parse_args()
    if unknown := set(arguments.platforms) - set(PLATFORMS):
        parser.error(f"unknown platform {', '.join(sorted(unknown))}")
    for platform in arguments.platforms or PLATFORMS:
        print(build(platform, arguments.out.resolve()))


if __name__ == "__main__":
    main()
