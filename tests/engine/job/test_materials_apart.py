"""Jobs of several materials, judged by stacking the files that they write."""

import json
import shlex
from itertools import combinations, pairwise
from pathlib import Path

import manifold3d
import numpy as np
import pytest
import shapely
import trimesh
from readers import cut_shape, dxf_layers
from shapely import Point, box
from shapely.affinity import affine_transform, translate
from solid_checks import sound_volume
from solid_shapes import named, slab

from small_pieces.cli import main
from small_pieces.engine import AlignedBox, PartitionError
from small_pieces.engine.fabrication import Labels
from small_pieces.engine.job import Design, Job, Settings, read_design
from small_pieces.engine.machines import Machine
from small_pieces.engine.solids import make_solid

# Lowest first. Cut alone for a 220 mm bed, the sea and the land would both be parted at x = 200.
LAYERS = {
    "Sea": (box(0, 0, 400, 200), "#3070c0"),
    "Land": (box(30, 30, 370, 150) - Point(320, 60).buffer(14), "#e0d0a0"),
    "Hills": (shapely.Polygon([(50, 50), (130, 60), (70, 130)]) | box(240, 90, 300, 130), "#80a060"),
}
BED = Machine(AlignedBox(220))


def write_drawing(layers):
    groups = ""
    for name, (shape, colour) in layers.items():
        rings = shapely.get_rings(shapely.get_parts(shape))
        data = "".join("M" + " ".join(f"{x},{200 - y}" for x, y in ring.coords) + "Z" for ring in rings)
        groups += f'<g id="{name}"><path fill-rule="evenodd" fill="{colour}" d="{data}"/></g>'
    page = 'xmlns="http://www.w3.org/2000/svg" width="400mm" height="200mm" viewBox="0 0 400 200"'
    Path("map.svg").write_text(f"<svg {page}>{groups}</svg>")
    return "map.svg"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def exported(capsys):
    def run(flags, suffix):
        """Each piece's material, file and placement."""
        line = f"{write_drawing(LAYERS)} --bed 220 --apart --effort draft --out out --json {flags}"
        assert main([*shlex.split(line), "--format", suffix]) == 0
        pieces = json.loads(capsys.readouterr().out)["pieces"]
        files = [next(Path("out").glob(f"*-{piece['number']:02}.{suffix}")) for piece in pieces]
        return [
            (p["material"], file, np.array(p["placement"])) for p, file in zip(pieces, files, strict=True)
        ]

    return run


def in_place(shape, placement):
    return affine_transform(shape, [*placement[:2, :2].ravel(), *placement[:2, 3]])


def as_manifold(vertices, triangles):
    return manifold3d.Manifold(manifold3d.Mesh64(np.array(vertices), np.array(triangles, dtype=np.uint64)))


def test_the_sheets_stack_up_to_the_drawing(exported):
    pieces = exported("", "dxf")
    for name, (drawn, _) in LAYERS.items():
        own = [in_place(cut_shape(file), matrix) for material, file, matrix in pieces if material == name]
        assert (shapely.union_all(own) ^ drawn).area < 1e-4 * drawn.area
        assert sum(shapely.area(own)) == pytest.approx(drawn.area, rel=1e-4)


@pytest.mark.parametrize("lower, upper", [("Sea", "Land"), ("Land", "Hills")])
def test_a_sheet_is_scored_just_within_what_lies_on_it(exported, lower, upper):
    runs = [
        in_place(shapely.LineString([point[:2] for point in points + points[:closed]]), matrix)
        for material, file, matrix in exported("", "dxf")
        for points, closed in dxf_layers(file).get("score", ())
        if material == lower
    ]
    drawn, scored = LAYERS[upper][0], shapely.union_all(runs)
    assert drawn.contains(scored) and shapely.hausdorff_distance(scored, drawn.boundary) < 0.6


def test_printed_layers_sit_in_pockets_with_room_round_them(exported):
    bodies = {name: [] for name in LAYERS}
    for material, file, matrix in exported("--thickness 4 --material-thickness hills=2", "stl"):
        mesh = trimesh.load(file).apply_transform(matrix)
        assert mesh.is_volume
        bodies[material].append(as_manifold(mesh.vertices, mesh.faces))
    layers = [manifold3d.Manifold.batch_boolean(own, manifold3d.OpType.Add) for own in bodies.values()]
    heights = [layer.bounding_box()[2::3] for layer in layers]
    assert np.allclose(heights, [(0, 4), (3.4, 7.4), (6.8, 8.8)], atol=1e-4)
    for lower, upper in pairwise(layers):
        overlaps = [(lower ^ upper.translate((shift, 0, 1e-3))).volume() for shift in (0, 0.15, 0.3)]
        assert overlaps[:2] == [0, 0] and overlaps[2] > 1


def cut_apart(**settings):
    design = read_design(write_drawing(LAYERS))
    outcome = Job(design, BED, Settings(apart=True, effort="draft", **settings)).run()
    return outcome, {name: [p for p in outcome.assembly.parts if p.material == name] for name in LAYERS}


@pytest.mark.parametrize("goal", ["pieces", "tidy"])
def test_seams_keep_clear_of_those_below(goal):
    outcome, parts = cut_apart(goal=goal)
    sea, land = (
        shapely.union_all([a.outline & b.outline for a, b in combinations(parts[name], 2)])
        for name in ("Sea", "Land")
    )
    assert land.length > 100 and (land & sea.buffer(5)).length < 35
    assert not outcome.warnings


def test_numbers_lie_under_the_next_layer():
    _, parts = cut_apart(labels=Labels(8, 0.5))
    assert all(LAYERS["Land"][0].covers(part.label.strokes) for part in parts["Sea"])
    assert all(LAYERS["Hills"][0].covers(part.label.strokes) for part in parts["Land"])


def test_numbers_on_the_back_of_a_print_stay_in_the_middle():
    _, parts = cut_apart(labels=Labels(8, 0.5), thickness=4)
    assert all(part.label.strokes.distance(part.outline.boundary) > 40 for part in parts["Land"])


def test_each_bed_holds_one_material_of_all_copies():
    outcome, _ = cut_apart(nest=True, copies=3)
    pieces, spots = outcome.piece_set().to_nest, outcome.layout.spots
    assert len(pieces) == len(spots) == 3 * len(outcome.assembly.parts)
    assert len({(spot.bed, piece.material) for piece, spot in zip(pieces, spots, strict=True)}) == (
        outcome.layout.beds
    )


@pytest.mark.parametrize(
    "thicknesses, message",
    [({"Sky": 3}, 'no material "Sky".*"Sea"'), ({"Sea": 3}, '"Land" has no thickness')],
)
def test_thicknesses_that_cannot_be_stacked_are_refused(thicknesses, message):
    with pytest.raises(PartitionError, match=message):
        cut_apart(thicknesses=thicknesses)


@pytest.mark.parametrize("name, beds, warnings", [("", 1, 1), ("My laser", 2, 0)])
def test_an_offcut_beyond_the_bed_is_used_only_where_the_reach_is_unknown(name, beds, warnings):
    tile = Design("Tile", shapely.MultiPolygon([box(0, 0, 100, 100)]))
    settings = Settings(copies=4, stock=(box(0, 0, 420, 100),), effort="draft")
    outcome = Job(tile, Machine(AlignedBox(220), name=name), settings).run()
    assert (outcome.layout.beds, len(outcome.warnings)) == (beds, warnings)


def test_a_design_of_one_material_says_so():
    design = Design("Board", shapely.MultiPolygon([box(0, 0, 100, 100)]))
    assert "one material" in Job(design, BED, Settings(apart=True)).run().warnings[0]


def test_a_solids_letters_reach_into_pockets_of_its_board():
    letters = [translate(box(0, 0, 40, 60) - box(15, 15, 50, 45), x, 40) for x in (30, 180, 300)]
    bodies = [slab((0, 0, 400, 150), 0, 5, "Green"), *(slab(letter, 5, 9, "Cream") for letter in letters)]
    solid = make_solid(named(*bodies), up="z")
    design = Design("Sign", solid.footprint, solid.height, solid=solid)
    outcome = Job(design, BED, Settings(apart=True, effort="draft")).run()
    volumes, placed = {"Green": 0, "Cream": 0}, []
    for part, mesh in zip(outcome.assembly.parts, outcome.meshes, strict=True):
        volumes[part.material] += sound_volume(mesh)
        placed.append(as_manifold(mesh.vertices + mesh.origin + part.placement[:3, 3], mesh.triangles))
    area, seats = sum(shapely.area(letters)), shapely.area(shapely.buffer(letters, 0.2, join_style="mitre"))
    assert len(placed) == 2 + 3  # The board's seam may run under a letter.
    assert volumes == pytest.approx(
        {"Green": 400 * 150 * 5 - 0.6 * sum(seats), "Cream": 4.6 * area}, rel=1e-5
    )
    assert max((one ^ other).volume() for one, other in combinations(placed, 2)) < 0.01
    assert max(body.bounding_box()[5] for body in placed) == pytest.approx(9)


def test_without_the_setting_a_logos_colours_are_flush_bodies():
    logo = {"Plate": (box(0, 0, 400, 200), "#204080"), "Dot": (Point(90, 100).buffer(20), "#ffcc00")}
    outcome = Job(read_design(write_drawing(logo)), BED, Settings(thickness=3, effort="draft")).run()
    bodies = [body for mesh in outcome.meshes for body in mesh.bodies]
    volumes = {body.material.colour: trimesh.Trimesh(body.vertices, body.triangles).volume for body in bodies}
    assert len(bodies) == 2 and sum(volumes.values()) == pytest.approx(3 * 200 * 200, rel=0.11)
    assert volumes["#ffcc00"] == pytest.approx(0.6 * logo["Dot"][0].area, rel=1e-3)
    assert [np.max(body.vertices, axis=0)[2] for body in bodies] == pytest.approx([3, 3])
