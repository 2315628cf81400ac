"""Nothing leaves the bed, and the user's folder is never left in a mess."""

import os
import signal
import subprocess
import sys
from dataclasses import replace

import pytest
import readers
import shapely
from shapely import LineString, Polygon, affinity, box

from small_pieces.engine import Disk, Partition, PartitionError, RotatedBox
from small_pieces.engine.artwork import Mark
from small_pieces.engine.fabrication import Labels, assemble, solid
from small_pieces.engine.formats import export, piece_set
from small_pieces.engine.machines import Machine
from small_pieces.engine.nesting import Layout, Spot

BED = Machine(RotatedBox(250, 210))
HALVES = box(0, 0, 50, 50), box(50, 0, 99, 50)

INTERRUPTED = """
import os, pathlib, sys
from shapely import box
from small_pieces.engine import Partition
from small_pieces.engine.fabrication import assemble
from small_pieces.engine.formats import export_assembly

real, calls = pathlib.Path.replace, []
def replace(*paths):
    calls.append(real(*paths))
    if len(calls) == int(sys.argv[3]):
        os.kill(os.getpid(), int(sys.argv[2]))
pathlib.Path.replace = replace
halves = Partition((box(0, 0, 5, 5), box(5, 0, 9, 5)), 1, None)
export_assembly(assemble(halves), sys.argv[1], ["svg"], overwrite=True)
"""


def of(*outlines, machine=BED, **options):
    return piece_set(
        assemble(Partition(outlines, 1, None), labels=Labels(5, 0.5)), machine=machine, **options
    )


@pytest.mark.skipif(os.name == "nt", reason="Windows ends a process without a signal")
@pytest.mark.parametrize(("name", "renamed"), [("SIGTERM", 3), ("SIGHUP", 2), ("SIGINT", 1)])
def test_a_signal_ends_the_program_with_the_folder_as_it_was(tmp_path, name, renamed):
    before = {"Piece-01.svg": "one", "Piece-02.svg": "two"}
    for file, text in before.items():
        (tmp_path / file).write_text(text)
    number = getattr(signal, name).value
    arguments = [sys.executable, "-c", INTERRUPTED, tmp_path, str(number), str(renamed)]
    done = subprocess.run(
        arguments, capture_output=True, preexec_fn=lambda: signal.signal(number, signal.SIG_DFL)
    )
    assert done.returncode == -number
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == before


def test_signals_are_handled_as_before_after_an_export(tmp_path):
    before = list(map(signal.getsignal, (signal.SIGINT, signal.SIGTERM)))
    export([of(*HALVES)], tmp_path, ["svg"])
    assert list(map(signal.getsignal, (signal.SIGINT, signal.SIGTERM))) == before


@pytest.mark.parametrize("name", ["x" * 300, "a\0b", "deep/" + "x" * 300])
def test_a_folder_that_the_system_refuses_is_named(tmp_path, name):
    with pytest.raises(PartitionError, match="Nothing could be written"):
        export([of(*HALVES)], tmp_path / name, ["svg"])
    assert not list(tmp_path.iterdir())


def test_an_input_is_never_replaced_nor_called_a_leftover(tmp_path):
    (source := tmp_path / "Piece.3mf").write_text("mine")
    group, other_name = of(*HALVES, thickness=1), tmp_path / ".." / tmp_path.name / source.name
    with pytest.raises(PartitionError, match="its own input"):
        export([group], tmp_path, ["3mf"], overwrite=True, protect=[other_name])
    assert export([group], tmp_path, ["stl"], protect=[other_name]).warnings == ()
    assert source.read_text() == "mine"


def test_another_format_is_stale_only_after_another_cut(tmp_path):
    export([of(*HALVES, thickness=1)], tmp_path, ["stl"])
    assert export([of(*HALVES, thickness=1)], tmp_path, ["svg"]).warnings == ()
    other = of(box(0, 0, 40, 50), box(40, 0, 99, 50), thickness=1)
    (warning,) = export([other], tmp_path, ["svg"], overwrite=True).warnings
    assert '"Piece-01.stl", "Piece-02.stl" from an earlier export' in warning


def test_a_sharp_corner_at_the_edge_keeps_its_kerf_on_the_bed(tmp_path):
    wedge = Polygon([(1, 50), (90, 40), (90, 60)])
    done = export([of(wedge, layout=Layout((Spot(1, 0.0, (0, 0)),), 0, 0, 1))], tmp_path, ["dxf"], kerf=2)
    path = readers.cut_shape(done.files[0])
    assert done.warnings == () and path.bounds[0] >= 0 and path.covers(wedge.buffer(0.99))


@pytest.mark.parametrize(
    ("machine", "outline"),
    [(BED, box(0, 0, 205, 209)), (Machine(Disk(110)), Polygon([(0, 0), (130, 0), (65, 175)]))],
)
def test_marks_labels_and_the_list_follow_a_piece_that_the_kerf_moves(tmp_path, machine, outline):
    line = LineString([(40, 10), (70, 10), (70, 40)])
    group = of(outline, machine=machine, marks=[[Mark("Score", "#00ff00", line)]])
    drawing, *_, table = (done := export([group], tmp_path, ["dxf"], kerf=3)).files
    row, path, layers = readers.rows(table)[0], readers.cut_shape(drawing), readers.dxf_layers(drawing)
    label = group.pieces[0].label.strokes
    turned = affinity.rotate(shapely.GeometryCollection([outline, line, label]), float(row["turn_deg"]))
    middle = turned.envelope.centroid
    laid = affinity.translate(turned, float(row["x_mm"]) - middle.x, float(row["y_mm"]) - middle.y).geoms
    assert done.warnings == () and machine.outline.buffer(0.02).covers(path)
    assert (path.buffer(-1.5) ^ laid[0]).area < 0.001 * outline.area
    for name, expected in (("score", laid[1]), ("labels", laid[2])):
        assert shapely.MultiLineString([run for run, _ in layers[name]]).hausdorff_distance(expected) < 0.05


@pytest.mark.parametrize("heights", [(2, 30), (30, 2)])
def test_the_tallest_piece_must_keep_the_build_height(tmp_path, heights):
    meshes = [solid(outline, height) for outline, height in zip(HALVES, heights, strict=True)]
    with pytest.raises(PartitionError, match="30 mm tall"):
        export([of(*HALVES, machine=replace(BED, max_height=20), meshes=meshes)], tmp_path, ["stl"])
