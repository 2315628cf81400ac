from collections import Counter

import numpy as np
import pytest
import shapely
import trimesh
from shapely import Point, Polygon, affinity, box
from solid_checks import sound_volume
from solid_shapes import along, hills, named, slab

from small_pieces.engine import AlignedBox, Partition, PartitionError, RotatedBox
from small_pieces.engine.fabrication import Joints, Labels, assemble, pocket_depth
from small_pieces.engine.meshes.booleans import from_manifold, hull, prism
from small_pieces.engine.solids import carving, cut, details, make_solid, no_joints, no_labels
from small_pieces.engine.solids.chunks import Chunk

BOARD = (0, 0, 300, 200)
MIDDLE = [(150, -1), (150, 201)]
BED = RotatedBox(250, 210)


def volume_over(steps, region):
    """Of columns that all stand on z = 0, within a region."""
    volume = 0.0
    for shape, height in sorted(steps, key=lambda step: -step[1]):
        volume += height * (region & shape).area
        region -= shape
    return volume


@pytest.mark.parametrize("seed", [*range(24), 40, 104, 188])
def test_random_stepped_solids_keep_their_volume(seed):
    """Corners and seams are on one grid, so that walls coincide. Every other solid is turned off the axes."""
    chance = np.random.default_rng(seed)
    boxes = [box(*BOARD)] + [box(x, y, x + w, y + d) for x, y, w, d in 25 * chance.integers(1, 7, (7, 4))]
    turn = 0 if seed % 2 else chance.uniform(0, 90)
    steps = [
        (affinity.rotate(b, turn, (0, 0)), h)
        for b, h in zip(boxes, [4, *chance.integers(2, 12, 7)], strict=True)
    ]
    colours = chance.choice(["White", "Red", "Blue"][: 1 + seed % 3], len(steps))
    made = make_solid(named(*(slab(s, 0, h, c) for (s, h), c in zip(steps, colours, strict=True))), up="z")
    corner = np.array(shapely.total_bounds([shape for shape, _ in steps])[:2])
    steps = [(affinity.translate(shape, *-corner), height) for shape, height in steps]
    x, y = 25 * chance.integers(2, 7, 2)
    lines = [[(x, -999), (x, 999)], [(-999, y), (999, y)], [(-750, -1000), (750, 1000)]]
    seams = [
        np.array(affinity.rotate(shapely.LineString(line), turn, (0, 0)).coords) - corner for line in lines
    ]
    found = along(made, *seams)
    found = Partition(tuple(piece for piece in found.pieces if piece.area > 1), 1, None)
    done = cut(made, assemble(found, Joints("dovetail", 8, 0.2) if seed % 4 < 2 else None))
    assert len(done.parts) == len(found.pieces)
    for part, mesh in zip(done.parts, done.meshes, strict=True):
        expected = pytest.approx(volume_over(steps, part.outline), rel=1e-3)
        assert sound_volume(mesh) == expected
        assert mesh.vertices[:, 2].min() == 0
        assert shapely.MultiPoint(mesh.vertices + mesh.origin).within(part.outline.convex_hull.buffer(1e-4))
        assert not mesh.bodies or sum(sound_volume(body, bodies=None) for body in mesh.bodies) == expected


def test_an_exact_fit_stays_within_the_bed():
    made = make_solid(named(slab((0, 0, 440.0003, 220), 0, 3), slab((10, 10, 20, 20), 3, 6)))
    done = cut(
        made, assemble(Partition((box(0, 0, 220, 220), box(220, 0, 440, 220)), 2, AlignedBox(220, 220)))
    )
    assert len(done.meshes) == 2
    assert max(np.ptp(mesh.vertices[:, 0]) for mesh in done.meshes) <= 220 + 2e-5


def test_cut_faces_take_the_material_of_their_body():
    made = make_solid(named(slab(BOARD, 0, 6, "White"), slab((100, 50, 200, 70), 4, 9, "Red")))
    mesh = cut(made, assemble(along(made, MIDDLE))).meshes[0]
    seen = trimesh.Trimesh(mesh.vertices, mesh.triangles, process=False)
    on_seam = seen.triangles_center[:, 0] + mesh.origin[0] > 149.999
    assert np.bincount(mesh.material_indices[on_seam], seen.area_faces[on_seam]) == pytest.approx(
        [1160, 100], 1e-3
    )
    assert {body.name: sound_volume(body) for body in mesh.bodies} == pytest.approx(
        {"White": 178_000, "Red": 5000}
    )


@pytest.mark.parametrize("seed", range(12))
def test_each_material_keeps_its_volume_where_bodies_overlap_and_seams_follow_their_edges(seed):
    chance, bodies = np.random.default_rng(seed), [(box(0, 0, 200, 120), 0, 4, "A")]
    for number in range(8):
        x, y, low = 20 * chance.integers(3, 6), 20 * chance.integers(1, 4), chance.choice([0, 2, 3])
        bodies.append((box(x, y, x + 20 * (1 + number % 2), y + 20 + number), low, 4, "ABC"[number % 3]))
    expected, found = Counter(), Counter()
    for height in range(4):
        taken = Polygon()
        for shape, low, _, name in sorted(bodies, key=lambda body: body[0].area * (4 - body[1])):
            expected[name] += (shape - taken).area * (low <= height)
            taken = taken | shape if low <= height else taken
    made = make_solid(named(*(slab(*body) for body in bodies)), up="z")
    for mesh in cut(made, assemble(along(made, [(100, -1), (100, 121)], [(-1, 60), (201, 60)]))).meshes:
        for body in mesh.bodies or [mesh]:
            found[getattr(body, "name", "A")] += sound_volume(body, None)
    assert found == pytest.approx(+expected, abs=1)


def test_a_dot_within_an_inlay_keeps_its_material():
    layers = (
        slab(BOARD, 0, 6, "White"),
        slab((10, 10, 60, 60), 4, 6, "Red"),
        slab((20, 20, 30, 30), 4, 6, "White"),
    )
    assert make_solid(named(*layers)).bodies[1].volume == pytest.approx(2 * 2400)


def test_half_a_roof_becomes_a_numbered_piece():
    post, roof = slab((120, 50, 130, 70), 4, 20), slab((120, 50, 180, 70), 20, 23)
    made = make_solid(named(slab(BOARD, 0, 4), post, roof))
    done = cut(made, assemble(along(made, MIDDLE)))
    assert [sound_volume(mesh) for mesh in done.meshes] == pytest.approx([125_000, 120_000, 1800], rel=1e-5)
    assert (done.parts[2].number, done.parts[2].outline.area) == (3, pytest.approx(600))
    assert (done.meshes[2].origin[2], done.meshes[2].vertices[:, 2].min()) == (20, 0)
    assert "Piece 3 (at piece 2) came loose" in done.warnings[0]
    (zone,) = details(made, BED)
    assert zone.contains(box(120, 50, 180, 70))


def test_each_small_detail_is_a_zone():
    letter, border = Point(60, 100).buffer(30) - Point(60, 100).buffer(15), box(*BOARD) - box(8, 8, 292, 192)
    pocket, under, inlay = box(120, 80, 150, 120), box(170, 80, 190, 120), box(220, 80, 250, 120)
    layers = [
        (box(*BOARD) - under, 0, 2),
        (BOARD, 2, 4),
        (box(*BOARD) - pocket, 4, 6),
        (letter, 6, 9),
        (border, 6, 9),
    ]
    made = make_solid(named(*(slab(*layer, "White") for layer in layers), slab(inlay, 5, 6, "Red")))
    zones = sorted(details(made, BED), key=lambda zone: zone.bounds)
    for zone, detail in zip(zones, [letter.convex_hull, pocket, under, inlay], strict=True):
        assert zone.contains(detail) and detail.buffer(1.5).contains(zone)


def test_a_smooth_relief_has_no_details_but_a_letter_on_it_is_one():
    assert details(make_solid(named(hills()), thickness=3), BED) == []
    (zone,) = details(make_solid(named(hills(), slab((50, 50, 80, 90), -11, 20)), thickness=3), BED)
    assert zone.area == pytest.approx(1200, rel=0.15)


@pytest.mark.parametrize("kind", ["dovetail", "key"])
def test_joints_and_labels_keep_off_a_thin_floor(kind):
    floor = box(20, 60, 280, 190)
    made = make_solid(
        named(slab(BOARD, 0, 0.8), slab(box(*BOARD) - floor, 0.8, 8), slab((0, 0, 300, 60), 0, 8))
    )
    joints, labels = Joints(kind, 8, 0.2), Labels(10, 0.6)
    thin, uneven = no_joints(made, pocket_depth(joints, 8)), no_labels(made, labels)
    assert thin.symmetric_difference(floor).area < 1
    assembly = assemble(along(made, MIDDLE), joints, labels, no_joints=thin, no_labels=uneven, thickness=8)
    for part, mesh in zip(assembly.parts, cut(made, assembly).meshes, strict=True):
        assert part.held and not part.label.grooves.intersects(floor)
        assert bool(part.pockets) == (kind == "key")
        taken = 0.6 * part.label.grooves.area + sum(
            p.depth * (p.area & part.outline).area for p in part.pockets
        )
        whole = 8 * part.outline.area - 7.2 * (part.outline & floor).area
        assert sound_volume(mesh) == pytest.approx(whole - taken, abs=2)


def test_a_top_label_is_sunk_into_the_face_that_it_lies_on():
    made, labels = (
        make_solid(named(slab(BOARD, 0, 4), slab((60, 80, 240, 120), 4, 9))),
        Labels(10, 0.6, "top"),
    )
    assembly = assemble(along(made, MIDDLE), None, labels, no_labels=no_labels(made, labels))
    for part, mesh in zip(assembly.parts, cut(made, assembly).meshes, strict=True):
        assert sound_volume(mesh) == pytest.approx(138_000 - 0.6 * part.label.grooves.area, abs=2)


def test_a_cutter_that_is_too_short_is_caught(monkeypatch):
    made = make_solid(named(slab(BOARD, 0, 4), slab((10, 10, 60, 60), 4, 9)))
    assembly = assemble(along(made, MIDDLE), Joints("dovetail", 8, 0.2))
    monkeypatch.setattr(carving.Tools, "cutter", lambda _, region: prism(region, -1, 8, 0))
    with pytest.raises(PartitionError, match=r"make up 99\.0% of the model"):
        cut(made, assembly)


def test_an_island_that_fits_passes_through_without_a_boolean(monkeypatch):
    ring, core = box(0, 0, 90, 90) - box(20, 20, 70, 70), box(30, 30, 60, 60)
    made = make_solid(named(slab(ring, 0, 4, "White"), slab(core, 0, 2, "White"), slab(core, 2, 3, "Red")))
    monkeypatch.delattr(Chunk, "within")
    small, large = sorted(cut(made, assemble(along(made))).meshes, key=sound_volume)
    assert (sound_volume(large), large.bodies) == (pytest.approx(4 * ring.area), ())
    assert {body.name: sound_volume(body) for body in small.bodies} == pytest.approx(
        {"White": 1800, "Red": 900}
    )


def test_bodies_that_no_seam_touches_stay_as_they_stand():
    ring = box(20, 20, 60, 60) - box(25, 25, 55, 55)
    hoop = [slab((50, 35, 70, 40), 6, 7), slab((50, 35, 52, 40), 1, 7), slab((68, 35, 70, 40), 1, 7)]
    made = make_solid(named(slab(BOARD, 0, 1), slab(ring, 2, 5), *hoop), up="z")
    done = cut(made, assemble(along(made, MIDDLE)))
    assert done.warnings == ()
    assert sound_volume(done.meshes[0], bodies=2) == pytest.approx(30_000 + 3 * ring.area + 200)


def test_a_chunk_that_is_turned_and_sliced_keeps_its_materials_and_its_place():
    made = make_solid(named(slab((7, 9, 307, 209), 1, 7, "White"), slab((107, 59, 207, 79), 5, 10, "Red")))
    x_up = np.array([[0, 1, 0, 0], [0, 0, 1, 0], [1, 0, 0, 0], [0, 0, 0, 1.0]])
    part = Chunk.of(made).moved(x_up).between(150, np.inf)
    mesh, _ = part.mesh()
    assert [sound_volume(body) for body in mesh.bodies] == pytest.approx([178_000, 5000])
    back = trimesh.transform_points(mesh.bodies[1].vertices + mesh.origin, made.placement @ part.placement)
    assert np.array([back.min(axis=0), back.max(axis=0)]) == pytest.approx(
        np.array([[157, 59, 5], [207, 79, 10]])
    )


def test_joints_have_room_in_a_thin_base_and_under_sloping_walls():
    blocks = [slab((x, 20, x + 40, 180), 0.6, 8) for x in (20, 130, 240)]
    assert no_joints(make_solid(named(slab(BOARD, 0, 0.6), *blocks))).is_empty
    corners = [(x, y, z) for x in (0, 300) for y, z in ((0, 0), (40, 0), (20, 10))]
    roof = from_manifold(hull(np.array(corners, dtype=float)))
    made = make_solid(trimesh.Trimesh(roof.vertices, roof.triangles), up="z")
    assert (made.footprint - no_joints(made)).symmetric_difference(box(0, 4, 300, 36)).area < 5
