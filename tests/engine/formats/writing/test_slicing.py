"""PrusaSlicer's command line does not check the bed, so these tests read where its G-code extrudes."""

import re
import shutil
import subprocess
from dataclasses import replace

import pytest
import shapely
from shapely import affinity, box

from small_pieces.engine import Partition
from small_pieces.engine.fabrication import assemble
from small_pieces.engine.formats import export, piece_set
from small_pieces.engine.machines import find_machine
from small_pieces.engine.nesting import nest

pytestmark = pytest.mark.skipif(not shutil.which("prusa-slicer"), reason="PrusaSlicer is not installed")

LINE = 0.45  # the width of an extrusion


def extruded(path, *options):
    """The lines of one layer, by the object that they belong to. The skirt's is ""."""
    command = ["prusa-slicer", "--export-gcode", "--gcode-label-objects", "--loglevel", "0"]
    settings = [
        "--first-layer-height",
        "0.2",
        "--first-layer-extrusion-width",
        str(LINE),
        "--perimeters",
        "1",
    ]
    settings += ["--bottom-solid-layers", "0", "--top-solid-layers", "0", "--fill-density", "0"]
    settings += ["--output", str(path.with_suffix(".gcode"))]
    done = subprocess.run([*command, *settings, *map(str, options), path], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    found, name, here = {}, "", None
    for line in path.with_suffix(".gcode").read_text().splitlines():
        if line.startswith(("; printing object", "; stop printing")):
            name = line.partition("; printing object ")[2].partition(" id:")[0]
        elif move := re.match(r"G1 X(\S+) Y(\S+)( E)?", line):
            before, here = here, (float(move[1]), float(move[2]))
            found.setdefault(name, []).extend([(before, here)] * bool(move[3]))
    return {name: shapely.multilinestrings(lines).buffer(LINE / 2) for name, lines in found.items() if lines}


def room(machine, lines):
    """From the extruded lines to the bed's edge or an excluded area."""
    assert machine.outline.contains(lines) and not any(map(lines.convex_hull.intersects, machine.excluded))
    return min(lines.distance(edge) for edge in (machine.outline.exterior, *machine.excluded))


@pytest.mark.parametrize(
    ("machine", "distance"),
    [
        (find_machine("Ender-3"), 2),
        (replace(find_machine("P1S"), margin=3.5), 2),
        (find_machine("Super Racer"), 5),
    ],
    ids=["square", "notched", "round"],
)
def test_a_piece_that_fills_the_bed_is_sliced_within_it_with_its_skirt(tmp_path, machine, distance):
    piece = affinity.rotate(box(0, 0, 100, 96), 25)
    piece = affinity.scale(piece, *[1 / machine.bound.fill(piece)] * 2)
    group = piece_set(assemble(Partition((piece,), 1, None)), thickness=0.2, machine=machine)
    path = export([group], tmp_path, ["stl"]).files[0]
    lines = extruded(path, "--dont-arrange", "--skirts", 2, "--skirt-distance", distance)
    assert 0 < room(machine, lines[""]) < 0.6


def test_a_nested_3mf_is_sliced_within_the_bed_with_its_objects_apart(tmp_path):
    machine, pieces = find_machine("MK3"), [box(0, 70 * n, 60 + 15 * n, 70 * n + 55) for n in range(6)]
    group = piece_set(assemble(Partition(tuple(pieces), 1, None)), thickness=0.2, machine=machine)
    layout = nest([piece.outline for piece in group.pieces], machine, effort="draft")
    path = export([replace(group, layout=layout)], tmp_path, ["3mf"]).files[0]
    lines = extruded(path, "--dont-arrange", "--skirts", 1, "--skirt-distance", 2)
    assert room(machine, lines.pop("")) > 0
    assert sorted(lines) == [group.pieces[index].name for index in layout.on(1)] and len(lines) > 3
    assert all(lines[a].distance(lines[b]) > 2.9 for a in lines for b in lines if a < b)
