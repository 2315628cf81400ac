"""Run the tests on the oldest, the long-term and the newest Blender, with both shapely series.

    python tools/matrix.py [PYTEST ARGUMENT ...]

Needs python3.11 and python3.13 on the PATH. Each row keeps an environment of about 1 GB in the checkout.
"""

import shutil
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).resolve().parent.parent
_VERSIONS = (
    "from importlib.metadata import version;"
    "print(', '.join(f'{name} {version(name)}' for name in ('bpy', 'shapely', 'numpy')))"
)


class Row(NamedTuple):
    name: str
    python: str
    packages: tuple[str, ...]


ROWS = (
    Row("oldest", "python3.11", ("bpy==4.2.*", "shapely==2.1.*", "numpy==1.24.*")),
    Row("long-term", "python3.11", ("bpy==4.5.*", "shapely==2.2.*")),
    Row("newest", "python3.13", ("bpy==5.*", "shapely==2.2.*")),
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
    done = subprocess.run([python, "-m", "pytest", *pytest_arguments], cwd=ROOT, check=False)
    return done.returncode == 0, f"{row.python}, {versions}"


def main() -> int:
    if missing := sorted({row.python for row in ROWS if shutil.which(row.python) is None}):
        raise SystemExit(f"Install {' and '.join(missing)}, for example with uv or pyenv, and run again.")
    results = [passes(row, sys.argv[1:]) for row in ROWS]
    for passed, versions in results:
        print("passed" if passed else "FAILED", versions)
    return int(not all(passed for passed, _ in results))


if __name__ == "__main__":
    sys.exit(main())
