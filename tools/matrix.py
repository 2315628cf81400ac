"""Run the tests on the declared minimum, the long-term and the newest Blender, on all cores.

    python tools/matrix.py [--row NAME ...] [PYTEST ARGUMENT ...]
    python tools/matrix.py --row oldest --row newest tests/packaging

Needs python3.11 and python3.13 on the PATH. Each row keeps an environment of about 1 GB in the checkout.
"""

import argparse
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).resolve().parent.parent
MANIFEST = tomllib.loads((ROOT / "blender_manifest.toml").read_text(encoding="utf-8"))
OLDEST = MANIFEST["blender_version_min"]
_ALL_CORES = ("--numprocesses", "auto", "--maxprocesses", "4")
_VERSIONS = (
    "from importlib.metadata import version;"
    "print(', '.join(f'{name} {version(name)}' for name in ('bpy', 'shapely', 'manifold3d', 'numpy')))"
)


class Row(NamedTuple):
    name: str
    python: str
    packages: tuple[str, ...]


ROWS = (
    Row("oldest", "python3.11", (f"bpy=={OLDEST}", "shapely==2.1.*", "manifold3d==3.*", "numpy==1.24.*")),
    Row("long-term", "python3.11", ("bpy==4.5.*", "shapely==2.2.*")),
    Row("newest", "python3.13", ("bpy>=5.1", "shapely>=2.2")),
)


def environment(row: Row) -> Path:
    """The Python of an environment that holds the row's packages and the checkout."""
    folder = ROOT / f".venv-{row.name}"
    python = folder / "bin" / "python"
    if not python.exists():
        subprocess.run([row.python, "-m", "venv", folder], check=True)
    install = ["-m", "pip", "install", "--quiet", "--upgrade", "--editable", f"{ROOT}[test]", *row.packages]
    subprocess.run([python, *install], check=True)
    return python


def passes(row: Row, pytest_arguments: list[str]) -> tuple[bool, str]:
    python = environment(row)
    versions = subprocess.check_output([python, "-c", _VERSIONS], text=True).strip()
    done = subprocess.run([python, "-m", "pytest", *_ALL_CORES, *pytest_arguments], cwd=ROOT, check=False)
    return done.returncode == 0, f"{row.python}, {versions}"


def main() -> int:
    parser = argparse.ArgumentParser(description="Other arguments go to pytest.", allow_abbrev=False)
    parser.add_argument("--row", action="append", choices=[row.name for row in ROWS], help="only this one")
    arguments, for_pytest = parser.parse_known_args()
    rows = [row for row in ROWS if not arguments.row or row.name in arguments.row]
    if missing := sorted({row.python for row in rows if shutil.which(row.python) is None}):
        raise SystemExit(f"Install {' and '.join(missing)}, for example with uv or pyenv, and run again.")
    results = [passes(row, for_pytest) for row in rows]
    for passed, versions in results:
        print("passed" if passed else "FAILED", versions)
    return int(not all(passed for passed, _ in results))


if __name__ == "__main__":
    sys.exit(main())
