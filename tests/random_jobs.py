"""Seeded jobs of every kind of design, machine and setting, and a judge of their outcomes and files."""

import tempfile
from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np
import shapely
import trimesh
from checker import faults
from layouts import assert_holds
from readers import cut_shape, three_mf_objects
from shapes import random_shape
from solid_checks import sound_volume
from solid_shapes import named, slab

from small_pieces.engine import AlignedBox, ConvexBed, Disk, RotatedBox
from small_pieces.engine.artwork import Mark, Stack
from small_pieces.engine.artwork.stack import Ply
from small_pieces.engine.fabrication import Joints, Labels
from small_pieces.engine.formats import export
from small_pieces.engine.job import Design, Job, Settings
from small_pieces.engine.keeping import read_kept, write_kept
from small_pieces.engine.machines import Machine
from small_pieces.engine.solids import make_solid

CORNER, MIDDLE = shapely.box(0, 0, 18, 28), shapely.box(140, 90, 170, 120)
WEDGE = shapely.Polygon([(0, 0), (300, 0), (220, 190), (0, 140)])
# Each machine, with its bed less the margin, and what is excluded of it.
MACHINES = [
    (Machine(RotatedBox(250, 210)), shapely.box(0, 0, 250, 210), ()),
    (Machine(AlignedBox(220, 180), margin=5), shapely.box(5, 5, 215, 175), ()),
    (Machine(Disk(120)), shapely.Point(0, 0).buffer(120.001, 256), ()),
    (Machine(RotatedBox(200, 200), excluded=(CORNER,)), shapely.box(0, 0, 200, 200), (CORNER,)),
    (
        Machine(RotatedBox(220), excluded=(CORNER,), centred=True, tower=35),
        shapely.box(0, 0, 220, 220),
        (CORNER,),
    ),
    (Machine(RotatedBox(300, 260), excluded=(MIDDLE,)), shapely.box(0, 0, 300, 260), (MIDDLE,)),
    (Machine(RotatedBox(500, 90), skirt=2), shapely.box(2, 2, 498, 88), ()),
    (Machine(ConvexBed(WEDGE)), WEDGE, ()),
]
PLATE, BOARD, CLEARANCE, LABEL_DEPTH, MARK_DEPTH = 4.0, 5.0, 0.2, 0.5, 0.6


@dataclass
class Case:
    design: Design
    whole: list
    """The areas that no seam may cross."""
    tops: tuple = ()
    """For a solid: how high each of those stands."""


def spots(shape, rng, count):
    """Small polygons within the shape, which keep clear of each other."""
    found = []
    for x, y in rng.uniform(shape.bounds[:2], shape.bounds[2:], (count, 2)):
        spot = shapely.Point(x, y).buffer(rng.uniform(4, 22), rng.integers(1, 5))
        if shape.contains(spot.buffer(8)) and all(spot.distance(other) > 20 for other in found):
            found.append(spot)
    return found


def lattice(rng):
    pitch, wall, cells = rng.uniform(28, 45), rng.uniform(2, 8), rng.integers(4, 12, 2)
    x, y = np.indices(cells).reshape(2, -1) * pitch
    holes = shapely.box(x + wall, y + wall, x + pitch, y + pitch)
    return shapely.box(0, 0, *(cells * pitch + wall)) - shapely.union_all(holes)


def random_outline(seed, rng):
    """About 400 mm across. Some are lattices, and some are tilted and rounded as Blender would."""
    shape = lattice(rng) if rng.random() < 0.15 else shapely.transform(random_shape(seed), lambda p: 4 * p)
    if rng.random() < 0.3:
        tilted = shapely.affinity.rotate(shape, rng.choice([0, rng.uniform(0, 90)]))
        rounded = shapely.transform(tilted, lambda p: (p / 1000).astype(np.float32).astype(float) * 1000)
        shape = rounded if rounded.is_valid else shape
    moved = shapely.transform(shape, lambda points: points - shape.bounds[:2])
    return shapely.MultiPolygon(list(shapely.get_parts(moved if moved.is_valid else shape)))


def random_case(seed, rng):
    shape = random_outline(seed, rng)
    kind, whole = rng.choice(["zones", "marks", "solid", "seams", "layers"]), spots(shape, rng, 30)
    if kind == "solid":
        tops = tuple(rng.choice([5.5, 9], len(whole)))
        bodies = [slab(island, 0, BOARD, "White") for island in shape.geoms]
        bodies += [
            slab(spot, rng.choice([3, BOARD]), top, "Red") for spot, top in zip(whole, tops, strict=True)
        ]
        solid = make_solid(named(*bodies), up="z")
        return Case(Design("Job", solid.footprint, solid.height, solid=solid), whole, tops)
    if kind == "marks":
        marks = [Mark("Engrave", "#0000ff", rng.choice([spot, spot.exterior])) for spot in whole]
        return Case(Design("Job", shape, marks=tuple(marks)), whole)
    if kind == "seams":
        ends = np.column_stack([(-9, 999), rng.uniform(0, shape.bounds[3], 2)])
        return Case(Design("Job", shape, seams=(shapely.LineString(ends),)), [])
    if kind == "layers" and whole:
        plies = (
            Ply("Board", "#202020", shape, True),
            Ply("Dots", "#ff0000", shapely.MultiPolygon(whole), True),
        )
        return Case(Design("Job", shape, stack=Stack(plies)), [])
    return Case(Design("Job", shape, avoid=tuple(whole)), whole)


def random_settings(seed, rng, design):
    joint = rng.choice([None, "dovetail", "puzzle", "key"])
    thickness = None if design.solid else float(rng.choice([0, PLATE]))
    return Settings(
        effort="normal" if rng.random() < 0.1 else "draft",
        seed=seed,
        thickness=thickness,
        joints=joint and Joints(str(joint), 8, CLEARANCE),
        labels=Labels(8, LABEL_DEPTH) if rng.random() < 0.5 else None,
        nest=bool(rng.random() < 0.6),
        goal=str(rng.choice(["pieces", "tidy", "beds"], p=[0.6, 0.3, 0.1])),
        spacing=float(rng.choice([0, 3])),
        kerf=float(rng.choice([0, 0.15, 1])) if thickness == 0 else 0.0,
        apart=design.stack is not None,
        copies=int(rng.choice([1, 2], p=[0.85, 0.15])),
        straight_down=True,
    )


def judge_job(seed):
    """Run and export the job of a seed. It raises an AssertionError for what is wrong with the outcome."""
    rng = np.random.default_rng([seed, 2])
    case = random_case(seed, rng)
    machine, bed, excluded = MACHINES[rng.integers(len(MACHINES))]
    settings = random_settings(seed, rng, case.design)
    outcome = Job(case.design, machine, settings).run()
    for cut in outcome.sections:
        judge_cut(case, cut, outcome)
    if outcome.layout is None:
        for part in outcome.assembly.parts:
            laid = machine.place(part.outline).apply(part.outline)
            assert bed.buffer(1e-5).covers(laid)
            assert all((area & laid.convex_hull).area < 1e-4 for area in excluded)
    else:
        outlines = [piece.outline for piece in outcome.piece_set().to_nest]
        assert len(outlines) == settings.copies * (len(outcome.assembly.parts) + len(outcome.assembly.keys))
        assert_holds(outlines, outcome.layout, bed, settings.spacing + settings.kerf, excluded)
    judge_files(outcome, bed, str(rng.choice(["stl", "3mf"] if outcome.thickness else ["svg", "dxf"])))
    if rng.random() < 0.3:
        kept = read_kept(write_kept(outcome.kept).encode())
        again = Job(case.design, machine, replace(settings, seed=seed + 1), kept=kept).run()
        assert again.changed == () and len(again.assembly.parts) == len(outcome.assembly.parts)


def judge_cut(case, cut, outcome):
    """One material's pieces tile it, and its parts lack only the clearance."""
    found, parts, joints = cut.answer.partition, cut.bodies.assembly.parts, outcome.settings.joints
    shape, outlines = cut.section.design.shape, [part.outline for part in parts]
    assert not faults(shape, list(found.pieces))
    assert found.lower_bound <= len(found.pieces) <= len(outlines)
    united = shapely.union_all(outlines)
    assert sum(shapely.area(outlines)) - united.area < 1e-3 and (united - shape).area < 1e-2
    seams = shapely.union_all(shapely.boundary(outlines)) - shape.boundary.buffer(1e-3)
    # Each side of a seam gives up half the clearance. A quarter more allows for the seams' ends.
    lost = 1.25 * CLEARANCE / 2 * seams.length if joints else 0
    keys = sum(key.outline.buffer(CLEARANCE).area for key in cut.bodies.assembly.keys)
    assert shape.area - united.area <= lost + keys + 1e-2
    if not any("cross" in warning for warning in outcome.warnings):
        assert all(any(part.buffer(1e-3).covers(spot) for part in outlines) for spot in case.whole)
    longest = max((one.intersection(other).length for one, other in combinations(found.pieces, 2)), default=0)
    is_warned = any("joint" in warning for warning in outcome.warnings)
    assert not (joints and longest > 120) or is_warned or any(part.held for part in parts)
    for part, mesh, marks in zip(parts, cut.bodies.meshes, cut.bodies.marks, strict=False):
        if outcome.thickness:
            judge_volume(case, part, mesh, marks, cut.section.tier)


def judge_volume(case, part, mesh, marks, tier):
    """A part has the volume of the design over its outline, less what was to be taken out of it."""
    thickness, outline = BOARD if case.design.solid else PLATE, part.outline
    raised = sum(
        (outline & spot).area * (top - BOARD) for spot, top in zip(case.whole, case.tops, strict=False)
    )
    seats = sum((outline & pocket.shape).area * pocket.depth for pocket in tier.pockets) if tier else 0
    sockets = sum((outline & pocket.area).area * min(pocket.depth, thickness) for pocket in part.pockets)
    label = part.label.strokes.buffer(0.15 * part.label.height).area * part.label.depth if part.label else 0
    grooves = sum(mark.geometry.buffer(0.4).area for mark in marks if not tier) * MARK_DEPTH
    full = outline.area * thickness + raised
    hair = 1e-3 * outline.length * thickness  # Storing as float32 may move the walls by a micrometre.
    assert (
        full - seats - sockets - label - grooves - hair
        < sound_volume(mesh)
        < full - max(seats, sockets) + hair
    )


def judge_files(outcome, bed, suffix):
    """The files hold every part, and a bed's file nothing else. All of it lies on the bed."""
    settings, pieces = outcome.settings, outcome.piece_set()
    with tempfile.TemporaryDirectory() as folder:
        files = export([pieces], folder, [suffix], kerf=settings.kerf).files
        assert {"Job-map.svg", "Job-parts.csv"} <= {path.name for path in files}
        read = [contents(path) for path in files if path.suffix[1:] == suffix and path.name != "Job-map.svg"]
    if settings.kerf:  # The tip of a mitred path may reach into the margin.
        bed = bed.buffer(outcome.machine.margin + outcome.machine.skirt, join_style="mitre")
    for _, points in read:
        assert suffix == "svg" or bed.buffer(1e-3).covers(shapely.MultiPoint(points[:, :2]))
        assert points.shape[1] == 2 or abs(points[:, 2].min()) < 1e-4
    if outcome.thickness:
        wanted = [sound_volume(piece.mesh) for piece in pieces.to_nest]
    else:
        sheets = [part.flat_outline for part in outcome.assembly.parts]
        sheets += [key.outline for key in outcome.assembly.keys]
        wanted = [
            sheet.buffer(settings.kerf / 2, join_style="mitre").area for sheet in sheets
        ] * settings.copies
    amounts, slack = np.array([amount for amount, _ in read]), 1e-4 + 0.02 * settings.kerf
    parts = wanted[: len(outcome.assembly.parts)]
    if outcome.layout:
        assert len(read) == outcome.layout.beds and abs(amounts.sum() / sum(wanted) - 1) < slack
    elif suffix == "3mf":  # One file holds all pieces.
        assert (1 - slack) * sum(parts) < amounts.sum() < (1 + slack) * sum(wanted)
    else:
        assert all(np.abs(amounts - one).min() < slack * one + settings.kerf for one in parts)


def contents(path):
    """A file's volume or area, and its points."""
    if path.suffix in (".svg", ".dxf"):
        shape = cut_shape(path)
        return shape.area, shapely.get_coordinates(shape)
    if path.suffix == ".stl":
        meshes = [trimesh.load(path)]
    else:
        meshes = [trimesh.Trimesh(*mesh, process=False) for _, *mesh in three_mf_objects(path)]
    return sum(mesh.volume for mesh in meshes), np.concatenate([mesh.vertices for mesh in meshes])
