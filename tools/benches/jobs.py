"""Whole everyday jobs, from reading the file to the last file written, beside an earlier release.

All have dovetails, labels and nesting, on the notched bed of a Bambu Lab P1S. The release takes the whole
bed and knows no prime tower, so today's code is run that way too, and then with its defaults.
"""

from __future__ import annotations

import json
import os
import subprocess
import sys
import tempfile
import zipfile
from collections.abc import Sequence
from pathlib import Path

import numpy as np
import shapely
from outlines import coast, lettering
from shapely import Polygon, box
from shapely.affinity import scale, translate
from shapely.geometry.base import BaseGeometry

from small_pieces.engine.fabrication import solid

_ROOT = Path(__file__).resolve().parents[2]
_RELEASE = "5bd3d1f509ca67b9bb01c11d24679cfc090b6906"
_COMMON = ("--machine", "Bambu Lab P1S", "--joint", "dovetail", "--labels", "--nest", "--json")
_AS_RELEASED = ("--whole-bed", "--tower", "0")
_PLATE = ("--thickness", "4")
_RUNS = 2  # The quicker one counts.
_TIMED = (
    "import sys, time, small_pieces.cli.command; from small_pieces.cli import main;"
    "start = time.process_time(); code = main(); print(time.process_time() - start, file=sys.stderr);"
    "sys.exit(code)"
)

Body = tuple[Polygon, float, float, int]
"""An outline, the heights of its bottom and top, and its colour."""


def _drawing(path: Path, shape: BaseGeometry) -> Path:
    shape = translate(shape, -shape.bounds[0], -shape.bounds[1])
    width, height = shape.bounds[2:]
    rings = shapely.get_rings(shapely.get_parts(shape))
    data = "".join("M" + " ".join(f"{x:.3f},{y:.3f}" for x, y in ring.coords) + "Z" for ring in rings)
    page = f'width="{width}mm" height="{height}mm" viewBox="0 0 {width} {height}"'
    path.write_text(
        f'<svg xmlns="http://www.w3.org/2000/svg" {page}><path fill-rule="evenodd" d="{data}"/></svg>'
    )
    return path


def _model(path: Path, bodies: Sequence[Body]) -> Path:
    """A plain 3MF file, written here so that it does not change with the export."""
    objects = []
    for number, (outline, bottom, top, colour) in enumerate(bodies, 2):
        mesh = solid(outline, top - bottom)
        points = mesh.vertices + mesh.origin + (0, 0, bottom)
        vertices = "".join(f'<vertex x="{x:.4f}" y="{y:.4f}" z="{z:.4f}"/>' for x, y, z in points)
        triangles = "".join(f'<triangle v1="{a}" v2="{b}" v3="{c}"/>' for a, b, c in mesh.triangles)
        objects.append(
            f'<object id="{number}" type="model" pid="1" pindex="{colour}"><mesh>'
            f"<vertices>{vertices}</vertices><triangles>{triangles}</triangles></mesh></object>"
        )
    colours = '<base name="Green" displaycolor="#206040"/><base name="Cream" displaycolor="#F0E0B0"/>'
    items = "".join(f'<item objectid="{number}"/>' for number in range(2, len(bodies) + 2))
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr(
            "_rels/.rels",
            '<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">'
            '<Relationship Id="model" Target="/3D/3dmodel.model" '
            'Type="http://schemas.microsoft.com/3dmanufacturing/2013/01/3dmodel"/></Relationships>',
        )
        archive.writestr(
            "3D/3dmodel.model",
            '<model unit="millimeter" xmlns="http://schemas.microsoft.com/3dmanufacturing/core/2015/02">'
            f'<resources><basematerials id="1">{colours}</basematerials>{"".join(objects)}</resources>'
            f"<build>{items}</build></model>",
        )
    return path


def _sign() -> list[Body]:
    lines = [lettering("CORNER", 640, (500, 240)), lettering("Bakery since 1987", 840, (500, 90))]
    letters = shapely.get_parts(shapely.union_all(lines))
    return [(box(40, 40, 960, 360).buffer(40), 0, 5, 0), *((letter, 5, 8, 1) for letter in letters)]


def _pegboard() -> BaseGeometry:
    places = [(40 + 40 * x + 20 * (y % 2), 20 + 20 * y) for x in range(18) for y in range(27)]
    slots = shapely.buffer([shapely.LineString([(x, y - 5), (x, y + 5)]) for x, y in places], 2.5)
    return box(8, 8, 772, 552).buffer(8) - shapely.union_all(slots)


def _mosaic() -> list[Body]:
    """Touching round tiles of two colours, on a board that has to be cut."""
    places = np.indices((20, 10)).reshape(2, -1).T * 20.0 + 20
    tiles = shapely.buffer(shapely.points(places), 10.2, quad_segs=32)
    raised = ((tile, 3, 5 + index % 3, index % 2) for index, tile in enumerate(tiles))
    return [(box(0, 0, 420, 220), 0, 3, 0), *raised]


def everyday_jobs(folder: Path) -> dict[str, tuple[object, ...]]:
    """Each job's arguments, for files that it writes into the folder."""
    frame, wall = box(0, 0, 1400, 900) - box(70, 70, 1330, 830), scale(coast(1_500), 2.5, 2.5)
    return {
        "Two-colour sign": (_model(folder / "sign.3mf", _sign()), "--format", "3mf"),
        "Slotted pegboard": (_drawing(folder / "pegboard.svg", _pegboard()), *_PLATE),
        "Wall map": (_drawing(folder / "wall.svg", wall), *_PLATE),
        "Frame, for the fewest beds": (_drawing(folder / "frame.svg", frame), *_PLATE, "--goal", "beds"),
        "Mosaic of 200 parts": (_model(folder / "mosaic.3mf", _mosaic()), "--format", "3mf"),
    }


def _measured(packages: Path, arguments: Sequence[object]) -> tuple[int, int, float]:
    """Pieces, beds and processor seconds of the command in that folder of packages."""
    times = []
    for _ in range(_RUNS):
        with tempfile.TemporaryDirectory() as out:
            done = subprocess.run(
                [sys.executable, "-P", "-c", _TIMED, *map(str, arguments), *_COMMON, "--out", out],
                env=os.environ | {"PYTHONPATH": str(packages)},
                capture_output=True,
                text=True,
                check=True,
            )
        times.append(float(done.stderr.splitlines()[-1]))
    report = json.loads(done.stdout)
    return report["count"], report["beds"], min(times)


def _row(name: str, results: Sequence[Sequence[float]]) -> str:
    cells = (f"{pieces:.0f} on {beds:.0f} in {seconds:.1f} s" for pieces, beds, seconds in results)
    return f"| {name} | {' | '.join(cells)} | {results[1][2] / results[0][2]:.2f} |"


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        released, today = Path(scratch, "released"), Path(scratch, "today")
        archive = Path(scratch, "release.zip")
        subprocess.run(
            ["git", "archive", "--prefix=small_pieces/", "-o", archive, _RELEASE], cwd=_ROOT, check=True
        )
        with zipfile.ZipFile(archive) as files:
            files.extractall(released)
        today.mkdir()
        (today / "small_pieces").symlink_to(_ROOT)
        print(f"| Pieces on beds | Release {_RELEASE[:7]} | Today, same bed | Today, defaults | Time ratio |")
        print("|---|---|---|---|---|")
        rows = []
        for name, job in everyday_jobs(Path(scratch)).items():
            rows.append(
                [_measured(released, job), _measured(today, (*job, *_AS_RELEASED)), _measured(today, job)]
            )
            print(_row(name, rows[-1]), flush=True)
        print(_row("All", np.sum(rows, axis=0).tolist()))
