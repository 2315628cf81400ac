"""Marks, materials, relief for a bit, and rounding."""

import math
from dataclasses import replace
from itertools import combinations, pairwise
from xml.etree import ElementTree

import ezdxf
import numpy as np
import pytest
import readers
import shapely
import trimesh
from shapely import LineString, affinity, box

from small_pieces.engine import Disk, Partition, PartitionError, RotatedBox
from small_pieces.engine.artwork import Mark
from small_pieces.engine.fabrication import Joints, Labels, assemble, solid
from small_pieces.engine.fabrication.meshes import Body, Material, Mesh
from small_pieces.engine.formats import ExportPiece, PieceSet, export, export_assembly, piece_set
from small_pieces.engine.machines import Machine

SVG, LABEL = "{http://www.w3.org/2000/svg}", "{http://www.inkscape.org/namespaces/inkscape}label"
BED, PLATE = RotatedBox(250, 210), box(0, 0, 100, 240)
MARKS = (
    Mark("Engrave", "#123456", box(10, 10, 40, 60) - box(20, 20, 30, 30)),
    Mark("Score", "#00ff00", LineString([(5, 100), (60, 100), (60, 130)])),
    Mark("", "#ff00ff", LineString([(10, 200), (90, 200)]), cuts=True),
)


def marked(folder, *marks):
    assembly = assemble(Partition((PLATE,), 1, BED), labels=Labels(10, 0.6))
    return export([piece_set(assembly, marks=[marks])], folder, ["svg", "dxf"])


def svg_paths(path):
    """Each path's attributes, by the name of its layer."""
    groups = ElementTree.parse(path).findall(f"{SVG}g")
    return {group.get(LABEL): [path.attrib for path in group.iter(f"{SVG}path")] for group in groups}


def dxf_colours(path):
    document = ezdxf.readfile(path)
    for line in document.modelspace():
        own = line.dxf if line.dxf.hasattr("color") else document.layers.get(line.dxf.layer).dxf
        rgb = (
            ezdxf.colors.int2rgb(own.true_color)
            if own.hasattr("true_color")
            else ezdxf.colors.aci2rgb(own.color)
        )
        yield ezdxf.decode_dxf_unicode(line.dxf.layer), "#" + bytes(rgb).hex()


def test_marks_keep_their_layers_and_colours_and_cuts_are_hairlines(tmp_path):
    svg, dxf, picture, _ = marked(tmp_path, *MARKS).files
    layers = svg_paths(svg)
    assert list(layers) == ["Engrave", "Score", "Labels", "Cut"]
    assert layers["Engrave"][0]["fill"] == "#123456" and layers["Score"][0]["stroke"] == "#00ff00"
    cuts = [(path["stroke"], path["stroke-width"], path["d"].endswith("Z")) for path in layers["Cut"]]
    assert cuts == [("#ff00ff", "0.025", False), ("#ff0000", "0.025", True)]
    assert list(dict.fromkeys(dxf_colours(dxf))) == [
        *[("Engrave", "#123456"), ("Score", "#00ff00"), ("Labels", "#0000ff")],
        *[("Cut", "#ff00ff"), ("Cut", "#ff0000")],
    ]
    assert len(ElementTree.parse(picture).findall(f".//{SVG}g[@class='marks']/{SVG}path")) == 3


def test_marks_turn_with_their_piece(tmp_path):
    svg, dxf, _, table = marked(tmp_path, *MARKS).files
    assert readers.rows(table)[0]["turn_deg"] == "90.00"
    turned = affinity.rotate(MARKS[1].geometry, 90, origin=(0, 0))
    for runs, shift in (
        (readers.svg_layers(svg)["layer-Score"], (240, 0)),
        (readers.dxf_layers(dxf)["score"], (245, 55)),
    ):
        assert LineString(runs[0][0]).equals_exact(affinity.translate(turned, *shift), 1e-3)


def test_a_mark_is_never_taken_for_a_cut(tmp_path):
    done = marked(
        tmp_path, replace(MARKS[1], layer="cut", colour="#ff0000"), replace(MARKS[2], colour="#0000ff")
    )
    found = list(dict.fromkeys(dxf_colours(done.files[1])))
    assert found == [("cut marks", "#ff0000"), ("Labels", "#ff00ff"), ("Cut", "#0000ff"), ("Cut", "#000000")]
    assert "the cuts are #000000" in done.warnings[0]


@pytest.mark.parametrize(
    "colours", [("#000000",) * 3, ("#0000fe", "#f00000", "#0a00ff"), ("#ff0000", "#ff0a0a", "#ff0000")]
)
def test_each_operation_has_a_colour_clearly_its_own(tmp_path, colours):
    done = marked(
        tmp_path, *(replace(mark, colour=colour) for mark, colour in zip(MARKS, colours, strict=True))
    )
    drawn = set(dxf_colours(done.files[1]))
    assert {layer for layer, _ in drawn} == {"Engrave", "Score", "Labels", "Cut"} and (
        "Engrave",
        colours[0],
    ) in drawn
    for (one, first), (other, second) in combinations(drawn, 2):
        assert one == other or math.dist(bytes.fromhex(first[1:]), bytes.fromhex(second[1:])) >= 100
    assert "a colour of its own" in done.warnings[0]


def test_marks_stay_on_a_piece_that_is_turned_for_the_kerf(tmp_path):
    outline, line = box(0, 0, 210, 100), LineString([(5, 5), (30, 10)])
    group = piece_set(
        assemble(Partition((outline,), 1, RotatedBox(210, 250))), marks=[[replace(MARKS[1], geometry=line)]]
    )
    done = export([group], tmp_path, ["dxf"], kerf=2)
    ((points, _),) = readers.dxf_layers(done.files[0])["score"]
    middle, turn = (
        readers.cut_shape(done.files[0]).centroid,
        float(readers.rows(done.files[-1])[0]["turn_deg"]),
    )
    expected = affinity.translate(
        affinity.rotate(line, turn, outline.centroid), middle.x - 105, middle.y - 50
    )
    assert abs(turn) == 90 and LineString(points).equals_exact(expected, 1e-3) and done.warnings == ()


def test_the_tallest_piece_decides_whether_the_height_is_refused(tmp_path):
    pieces = tuple(
        ExportPiece(f"Piece {n}", n, PLATE, mesh=solid(PLATE, tall)) for n, tall in enumerate((5, 51, 5), 1)
    )
    group = PieceSet("Sign", pieces, None, Machine(BED, max_height=50))
    with pytest.raises(PartitionError, match="51 mm tall"):
        export([group], tmp_path, ["stl"])
    assert export([group], tmp_path, ["stl"], only=[3]).files == (tmp_path / "Piece-3.stl",)


def test_any_layer_name_stays_text_and_apart(tmp_path):
    names = ['<a b="1">&', "a/b", "a:b", "A:B", "0", "Defpoints", "x\n0\nEOF", "%%d^J", "看板é😀" * 90, "*"]
    svg, dxf, *_ = marked(tmp_path, *(replace(MARKS[1], layer=name) for name in names)).files
    assert list(svg_paths(svg))[:-2] == [name.replace("\n", " ") for name in names]
    assert len(readers.dxf_layers(dxf)) == len(readers.svg_layers(svg)) == len(names) + 2
    assert any(layer.startswith("看板é_") for layer, _ in dxf_colours(dxf))


def test_the_same_pieces_give_the_same_files(tmp_path):
    first, second = (marked(tmp_path / name, *MARKS).files for name in "ab")
    assert [path.read_bytes() for path in first] == [path.read_bytes() for path in second]
    assert not ezdxf.options.write_fixed_meta_data_for_testing


def test_each_material_is_a_named_part_in_its_place(tmp_path):
    plate, letter = solid(PLATE, 3), solid(affinity.scale(PLATE, 0.5, 0.5), 2)
    bodies = (
        Body("White", "#ffffff", plate.vertices, plate.triangles),
        Body("Red <&>", None, np.add(letter.vertices, (0, 0, 3)), letter.triangles),
    )
    one = replace(plate, materials=(Material("Oak"),), material_indices=np.zeros(12, dtype=int))
    hanging = replace(plate, origin=np.add(plate.origin, (0, 0, 9)), bodies=bodies)
    pieces = (ExportPiece("Two", 1, PLATE, mesh=hanging), ExportPiece("One", 2, PLATE, mesh=one))
    path = export([PieceSet("Sign", pieces, BED)], tmp_path, ["3mf"]).files[0]
    assert [item[:2] for item in readers.three_mf_items(path)] == [("Two", ["White", "Red <&>"]), ("One", [])]
    white, red, _ = (trimesh.Trimesh(*mesh[1:]).bounds.tolist() for mesh in readers.three_mf_objects(path))
    assert white == [[5, 55, 0], [245, 155, 3]] and red == [[65, 80, 3], [185, 130, 5]]


@pytest.mark.parametrize("bound", [RotatedBox(609.6, 304.8), Disk(130)])
def test_rounding_joins_no_vertices_and_takes_none_off_the_bed(tmp_path, bound):
    outline = affinity.rotate(box(0, 0, 2, 1), 20)
    outline = affinity.scale(outline, *[(1 + 1e-6) / bound.fill(outline)] * 2)
    ring = shapely.get_coordinates(outline)
    crowded = [a + (b - a) * share for a, b in pairwise(ring) for share in (0, 1e-9, 2e-9)]
    prism = trimesh.creation.extrude_triangulation(
        [*crowded, outline.centroid.coords[0]], [(n, (n + 1) % 12, 12) for n in range(12)], 2.0, process=False
    )
    piece = ExportPiece("Piece", 1, outline, mesh=Mesh(np.zeros(3), prism.vertices, prism.faces))
    done = export([PieceSet("Piece", (piece,), bound)], tmp_path, ["stl"])
    body = trimesh.load_mesh(done.files[0])
    assert body.is_watertight and len(body.vertices) == 26 and done.warnings == ()
    if isinstance(bound, Disk):
        assert 129.999 < np.hypot(*body.vertices[:, :2].T).max() <= 130
    else:
        assert (body.bounds[0] >= 0).all() and (body.bounds[1] <= (609.6, 304.8, 2)).all()


def test_an_open_surface_is_reported(tmp_path):
    mesh = solid(PLATE, 3)
    piece = ExportPiece("Leaky", 1, PLATE, mesh=replace(mesh, triangles=mesh.triangles[1:]))
    (warning,) = export([PieceSet("Piece", (piece,), BED)], tmp_path, ["stl"]).warnings
    assert '"Leaky" is not watertight' in warning


@pytest.mark.parametrize("kerf", [0, 2])
def test_parts_cut_with_the_bit_go_together(tmp_path, kerf):
    halves = Partition((box(0, 0, 60, 50), box(60, 0, 120, 50)), 2, None)
    assembly, overlaps = assemble(halves, Joints("dovetail", 10, 0.1)), []
    for bit in (0, 2):
        done = export_assembly(assembly, tmp_path, ["dxf"], kerf=kerf, bit=bit, overwrite=True)
        made = []
        for part, path in zip(assembly.parts, done.files, strict=False):
            drawn = affinity.translate(
                readers.cut_shape(path), *np.subtract(part.outline.bounds[:2], kerf / 2)
            )
            made.append((drawn if kerf else drawn.buffer(1)).buffer(-1))
        overlaps.append((made[0] & made[1]).area)
        assert done.warnings == ()
    assert overlaps[0] > 0.1 and overlaps[1] < 1e-3
    (warning,) = export_assembly(assembly, tmp_path, ["dxf"], bit=9, overwrite=True).warnings
    assert "A bit of 9 mm" in warning and "at most" in warning
