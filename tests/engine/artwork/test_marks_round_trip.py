"""Exported marks are read by other parsers, put back by their piece's outline alone, and compared."""

from collections import defaultdict
from functools import reduce
from itertools import pairwise
from xml.etree import ElementTree

import ezdxf
import numpy as np
import pytest
import shapely
import svgelements

from small_pieces.engine import RotatedBox, artwork, partition
from small_pieces.engine.fabrication import assemble
from small_pieces.engine.formats import export, piece_set
from small_pieces.engine.formats.reading import read_drawing

PAGE = 'width="600mm" height="400mm" viewBox="0 0 600 400"'
SIGN = (
    '<path d="M10 60L520 5 580 330 250 390 40 300Z" fill="none" stroke="red"/>'
    '<g id="Engrave"><path d="M90 100H500V250H90ZM120 130V220H470V130Z" fill="#008000"/></g>'
    '<g id="Score"><path d="M60 280C200 400 300 -100 540 300" fill="none" stroke="#800080"/></g>'
)
COLOURS = {"#ff0000": "Cut", "#008000": "Engrave", "#800080": "Score"}


def runs_in_dxf(path):
    runs = defaultdict(list)
    for line in ezdxf.readfile(path).modelspace().query("POLYLINE LWPOLYLINE"):
        runs[line.dxf.layer].append([complex(p.x, p.y) for p in ezdxf.path.make_path(line).flattening(1)])
    return runs


def runs_in_svg(path):
    runs = defaultdict(list)
    assert {"Engrave", "Score"} & {name for e in ElementTree.parse(path).iter() for name in e.attrib.values()}
    for shape in svgelements.SVG.parse(path).elements(lambda e: isinstance(e, svgelements.Path)):
        colour = shape.stroke if shape.stroke.value is not None else shape.fill
        for part in map(list, shape.as_subpaths()):
            runs[COLOURS[colour.hexrgb]].append([complex(s.end).conjugate() * 25.4 / 96 for s in part])
    return runs


def way_back(exported, outline):
    """The turn and the shift that lay the exported outline on the piece's."""
    own = np.array([complex(*corner) for corner in outline.exterior.coords])
    ring = np.array(exported)
    longest = np.abs(np.diff(ring)).argmax()
    start, step = ring[longest], ring[longest + 1] - ring[longest]
    moves = []
    for a, b in [*pairwise(own), *pairwise(own[::-1])]:
        turn = (b - a) / step / abs((b - a) / step)
        moves.append((outline.hausdorff_distance(shapely.Polygon(pairs((ring - start) * turn + a))), turn, a))
    error, turn, to = min(moves, key=lambda move: move[0])
    assert error < 0.01
    return lambda run: pairs((np.array(run) - start) * turn + to), turn


def pairs(points):
    return np.column_stack([points.real, points.imag])


@pytest.mark.parametrize("kind, runs_in", [("svg", runs_in_svg), ("dxf", runs_in_dxf)])
def test_exported_marks_make_up_the_artwork(svg_file, tmp_path, kind, runs_in):
    drawing = read_drawing(svg_file(SIGN, PAGE))
    assembly = assemble(partition(drawing.shape, RotatedBox(170, 620), effort="draft"))
    outlines = [part.outline for part in assembly.parts]
    export([piece_set(assembly, marks=artwork.shared_out(drawing.marks, outlines))], tmp_path / "out", [kind])
    fills, lines, turns = [], [], []
    for outline, path in zip(outlines, sorted((tmp_path / "out").glob(f"*[0-9].{kind}")), strict=True):
        runs = runs_in(path)
        back, turn = way_back(runs["Cut"][0], outline)
        areas = [shapely.Polygon(back(run)) for run in runs["Engrave"]]
        fills.append(reduce(shapely.symmetric_difference, areas, shapely.Polygon()))
        lines += [shapely.LineString(back(run)) for run in runs["Score"]]
        turns.append(turn)
    engraving, score = (mark.geometry for mark in drawing.marks)
    assert len(outlines) > 2 and not np.allclose(turns, 1, atol=0.01)
    assert shapely.union_all(fills).symmetric_difference(engraving).area < 1e-4 * engraving.area
    assert shapely.area(fills).sum() == pytest.approx(engraving.area, rel=1e-4)
    assert shapely.MultiLineString(lines).hausdorff_distance(score) < 0.01
    assert shapely.length(lines).sum() == pytest.approx(score.length, rel=1e-4)
