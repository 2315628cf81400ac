from collections import Counter
from dataclasses import replace
from itertools import combinations
from xml.etree import ElementTree

import ezdxf
import numpy as np
import pytest
import readers
import shapely
import trimesh
from shapely import affinity, box

from small_pieces.engine import AlignedBox, Partition, PartitionError, RotatedBox
from small_pieces.engine.fabrication import Joints, Labels, assemble, fit_test
from small_pieces.engine.formats import (
    FORMATS,
    export,
    export_assembly,
    export_steps,
    fit_test_set,
    piece_set,
)
from small_pieces.engine.machines import Machine, find_machine
from small_pieces.engine.nesting import Layout, Spot, nest

SVG = "{http://www.w3.org/2000/svg}"
STRIPS = tuple(box(0, 60 * row, 150, 60 * row + 60) for row in range(7))
BED = Machine(RotatedBox(250, 210), margin=5)


def keyed(pieces=STRIPS, **options):
    return assemble(Partition(pieces, 1, None), Joints("key", 8, 0.2), Labels(10, 0.6), **options)


def nested(assembly, machine, spacing=3):
    group = piece_set(assembly, "Sign", thickness=3, machine=machine)
    outlines = [piece.outline for piece in group.to_nest]
    return replace(group, layout=nest(outlines, machine, spacing, effort="draft"))


def placed(outlines, *shifts, machine=BED):
    layout = Layout(tuple(Spot(1, 0.0, shift) for shift in shifts), 0.0, 0.0, 1)
    return piece_set(assemble(Partition(outlines, 1, None)), thickness=1, machine=machine, layout=layout)


def shadows(path):
    corners = shapely.polygons(trimesh.load_mesh(path).triangles[:, :, :2])
    return shapely.get_parts(shapely.union_all(corners[shapely.area(corners) > 1e-9]))


@pytest.fixture(scope="module", params=["MK3", "P1S", "Super Racer"])
def job(request, tmp_path_factory):
    group, folder = nested(keyed(), find_machine(request.param)), tmp_path_factory.mktemp("beds")
    assert all(warning.startswith("A slicer") for warning in export([group], folder, FORMATS).warnings)
    return group, folder


def test_each_bed_is_one_file_of_each_format_with_every_piece_and_key(job):
    group, folder = job
    assert 1 < group.layout.beds < len(STRIPS) < len(group.to_nest)
    assert len(list(folder.iterdir())) == 4 * group.layout.beds + 2
    for bed in range(1, group.layout.beds + 1):
        path, pieces = folder / f"Sign-bed-{bed:02}.stl", [group.to_nest[i] for i in group.layout.on(bed)]
        found, names = shadows(path), [piece.name for piece in pieces]
        assert len(found) == len(pieces) and trimesh.load_mesh(path).is_volume
        assert all(group.machine.holds(shadow, 1e-6) for shadow in found)
        assert all(a.distance(b) > 2.999 for a, b in combinations(found, 2))
        assert readers.three_mf_items(path.with_suffix(".3mf")) == [(name, [], (0, 0, 0)) for name in names]
        corners = [
            point[:2]
            for _, points, _ in readers.three_mf_objects(path.with_suffix(".3mf"))
            for point in points
        ]
        assert shapely.multipoints(corners).bounds == pytest.approx(shapely.total_bounds(found), abs=1e-4)
        assert len(ezdxf.readfile(path.with_suffix(".dxf")).groups) == len(names)
        titles = ElementTree.parse(path.with_suffix(".svg")).findall(f".//{SVG}g[@id='cut']//{SVG}title")
        assert sorted(title.text for title in titles) == sorted(names)


def test_the_drawings_lie_where_the_solids_do(job):
    group, folder = job
    solids = shapely.union_all(shadows(folder / "Sign-bed-01.stl"))
    page = affinity.translate(
        readers.cut_shape(folder / "Sign-bed-01.svg"), *group.machine.outline.bounds[:2]
    )
    for drawn in (readers.cut_shape(folder / "Sign-bed-01.dxf"), page):
        assert (drawn ^ solids).area < 1e-4 * solids.area


def test_the_parts_list_and_the_map_give_each_bed_and_place(job):
    group, folder = job
    *rows, total = readers.rows(folder / "Sign-parts.csv")
    for piece, spot, row in zip(group.pieces, group.layout.spots, rows, strict=False):
        middle = spot.apply(piece.outline).envelope.centroid.coords[0]
        assert (row["name"], int(row["bed"])) == (piece.name, spot.bed)
        assert (float(row["x_mm"]), float(row["y_mm"])) == pytest.approx(middle, abs=0.006)
    keys = Counter(spot.bed for spot in group.layout.spots[len(STRIPS) :])
    assert [(int(row["bed"]), int(row["quantity"])) for row in rows[len(STRIPS) :]] == sorted(keys.items())
    volume = sum(trimesh.load_mesh(path).volume for path in folder.glob("*.stl"))
    assert float(total["volume_cm3"]) == pytest.approx(volume / 1000, abs=0.01)
    page = ElementTree.parse(folder / "Sign-map.svg")
    assert len(page.findall(f".//{SVG}g[@class='keys']/{SVG}path")) == group.keys[0].quantity
    for bed in range(1, group.layout.beds + 1):
        numbers = [str(index + 1) for index in group.layout.on(bed) if index < len(STRIPS)]
        texts = page.findall(f".//{SVG}g[@id='bed-{bed}']/{SVG}g[@class='numbers']/{SVG}text")
        assert [text.text for text in texts] == numbers


def test_keys_alone_come_with_their_quantity(tmp_path):
    assembly = keyed(STRIPS[:3], thickness=6)
    count = len(assembly.keys)
    export_assembly(assembly, tmp_path, FORMATS, thickness=6, machine=BED)
    key = trimesh.load_mesh(tmp_path / f"Piece-key-x{count}.stl")
    assert key.is_volume and key.extents[2] == pytest.approx(assembly.keys[0].thickness) and count > 1
    assert [item[0] for item in readers.three_mf_items(tmp_path / "Piece.3mf")].count("Piece key") == count
    assert readers.rows(tmp_path / "Piece-parts.csv")[-2]["quantity"] == str(count)
    part = assembly.parts[0]  # Its pockets go right through a sheet.
    assert readers.cut_shape(tmp_path / "Piece-01.svg").area == pytest.approx(part.flat_outline.area, abs=0.1)
    assert part.flat_outline.area < part.outline.area


def test_files_of_an_earlier_export_are_pointed_out(tmp_path):
    assembly = keyed(STRIPS[:1] + STRIPS[1:2])
    export_assembly(assembly, tmp_path, ["3mf"], title="Sign", thickness=3)
    (tmp_path / "Sign-bed-07.3mf").touch()
    (tmp_path / "Sign-notes.3mf").touch()
    (warning,) = export([nested(assembly, BED)], tmp_path, ["3mf"], overwrite=True).warnings
    assert '"Sign-bed-07.3mf", "Sign.3mf" from' in warning


def test_the_kerf_may_use_the_margin_and_the_spacing_but_no_more(tmp_path):
    group = placed((box(0, 0, 50, 50), box(50, 0, 100, 50)), (5, 5), (6, 5))
    assert export([group], tmp_path, ["svg"], kerf=1).warnings == ()
    (crossing,) = export([group], tmp_path, ["svg"], kerf=1.5, overwrite=True).warnings
    assert "wider spacing" in crossing
    assert "larger than the bed" in export([group], tmp_path, ["svg"], kerf=11, overwrite=True).warnings[0]


def test_a_layout_that_no_longer_holds_is_reported(tmp_path):
    group = placed((box(0, 0, 50, 50), box(50, 0, 100, 50)), (4, 5), (-10, 5))
    outside, overlap = export([group], tmp_path, ["stl"]).warnings
    assert 'too small for "Piece 01".' in outside and "overlap" in overlap
    with pytest.raises(PartitionError, match="Nest them again"):
        export([replace(group, pieces=group.pieces[:1])], tmp_path, ["stl"])


def test_an_stl_bed_that_reaches_round_the_corner_is_reported(tmp_path):
    pair = (box(0, 30, 100, 256), box(120, 0, 256, 100))
    group = placed(pair[::-1], (0, 0), (0, 0), machine=find_machine("P1S"))
    assert export([group], tmp_path, ["3mf"]).warnings == ()
    (warning,) = export([group], tmp_path, ["stl"]).warnings
    assert "Split it into objects" in warning


def test_a_piece_in_a_hole_is_cut_before_that_hole(tmp_path):
    group = placed((box(0, 0, 90, 90) - box(10, 10, 80, 80), box(100, 0, 120, 20)), (9, 9), (-60, 40))
    runs = readers.dxf_layers(export([group], tmp_path, ["dxf"]).files[0])["cut"]
    assert [shapely.Polygon(points).area for points, _ in runs] == pytest.approx([400, 4900, 8100])


def test_a_piece_that_a_slicer_would_push_into_the_corner_is_named_with_its_place(tmp_path):
    assembly = assemble(Partition((box(0, 0, 238, 256),), 1, None))
    machine = replace(find_machine("P1S"), centred=False)
    done = export_assembly(assembly, tmp_path, ["stl"], thickness=2, machine=machine)
    (row, _), body = readers.rows(done.files[-1]), trimesh.load_mesh(done.files[0])
    assert "parts list" in done.warnings[0] and (row["x_mm"], row["y_mm"]) == ("137.00", "128.00")
    assert (body.bounds[0] >= (18, 0, 0)).all() and (body.bounds[1] <= 256).all()
    assert export_assembly(assembly, tmp_path, ["svg"], thickness=2, machine=machine).warnings == ()
    with pytest.raises(PartitionError, match="251 mm tall"):
        export_assembly(assembly, tmp_path, ["3mf"], thickness=251, machine=machine)


@pytest.mark.parametrize("machine", [None, find_machine("MINI")])
@pytest.mark.parametrize(("kind", "count"), [("dovetail", 10), ("key", 15)])
def test_the_fit_test_is_one_file(tmp_path, machine, kind, count):
    group = fit_test_set(fit_test(Joints(kind, 8, 0.2)), thickness=2, machine=machine, kerf=0.2)
    done = export([group], tmp_path, ["stl", "svg"], kerf=0.2)
    assert [path.name for path in done.files[:-2]] == ["Fit-test-bed-01.stl", "Fit-test-bed-01.svg"]
    assert len(shadows(done.files[0])) == count and done.warnings == ()
    assert readers.rows(done.files[-1])[0]["name"].startswith("Fit test 0.10 ")


@pytest.mark.parametrize("count", [3, 500])
def test_an_export_that_is_closed_at_any_step_leaves_no_trace(tmp_path, count):
    squares = tuple(box(2 * n, 0, 2 * n + 1, 1) for n in range(count))
    group = piece_set(assemble(Partition(squares, 1, AlignedBox(9))))
    shares = np.array(list(export_steps([group], tmp_path / "whole", ["svg"])))
    assert (np.diff([0, *shares, 1]) >= 0).all()
    mine = tmp_path / "out" / f"Piece-{1:0{max(2, len(str(count)))}}.svg"
    mine.parent.mkdir()
    mine.write_text("mine")
    for last in (len(shares) // 2, len(shares)):
        steps = export_steps([group], mine.parent, ["svg"], overwrite=True)
        for _ in range(last):
            next(steps)
        assert count > 3 or list(mine.parent.iterdir()) == [mine]
        steps.close()
        assert list(mine.parent.iterdir()) == [mine] and mine.read_text() == "mine"
