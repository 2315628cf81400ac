"""Seeded jobs with guides, marks, solids, joints and nesting, and a judge of their outcomes."""

import tempfile
from itertools import combinations

import numpy as np
import shapely
from checker import faults
from layouts import assert_holds
from shapes import random_shape
from solid_checks import sound_volume
from solid_shapes import named, slab

from small_pieces.engine import AlignedBox, Disk, RotatedBox
from small_pieces.engine.artwork import Mark
from small_pieces.engine.fabrication import Joints, Labels
from small_pieces.engine.formats import export
from small_pieces.engine.job import Design, Job, Settings
from small_pieces.engine.machines import Machine
from small_pieces.engine.solids import make_solid

CORNER = shapely.box(0, 0, 18, 28)
# Each machine, with its bed less the margin, and what is excluded of it.
MACHINES = [
    (Machine(RotatedBox(250, 210)), shapely.box(0, 0, 250, 210), ()),
    (Machine(AlignedBox(220, 180), margin=5), shapely.box(5, 5, 215, 175), ()),
    (Machine(Disk(120)), shapely.Point(0, 0).buffer(120.001, 256), ()),
    (Machine(RotatedBox(200, 200), excluded=(CORNER,)), shapely.box(0, 0, 200, 200), (CORNER,)),
]


def spots(shape, rng, count):
    """Small polygons within the shape, which keep clear of each other."""
    found = []
    for x, y in rng.uniform(shape.bounds[:2], shape.bounds[2:], (count, 2)):
        spot = shapely.Point(x, y).buffer(rng.uniform(4, 22), rng.integers(1, 5))
        if shape.contains(spot.buffer(8)) and all(spot.distance(other) > 20 for other in found):
            found.append(spot)
    return found


def random_design(seed, rng):
    """A design about 400 mm across, and the areas that no seam may cross."""
    shape = shapely.transform(random_shape(seed), lambda points: 4 * points)
    shape = shapely.MultiPolygon(list(shapely.get_parts(shape)))
    shape = shapely.transform(shape, lambda points: points - shape.bounds[:2])
    kind, whole = rng.choice(["zones", "marks", "solid", "seams"]), spots(shape, rng, 30)
    if kind == "solid":
        bodies = [slab(island, 0, 5, "White") for island in shape.geoms]
        bodies += [slab(spot, rng.choice([3, 5]), rng.choice([5.5, 9]), "Red") for spot in whole]
        solid = make_solid(named(*bodies), up="z")
        return Design("Job", solid.footprint, solid.height, solid=solid), whole
    if kind == "marks":
        marks = [Mark("Engrave", "#0000ff", rng.choice([spot, spot.exterior])) for spot in whole]
        return Design("Job", shape, marks=tuple(marks)), whole
    if kind == "seams":
        ends = np.column_stack([(-9, 999), rng.uniform(0, shape.bounds[3], 2)])
        return Design("Job", shape, seams=(shapely.LineString(ends),)), []
    return Design("Job", shape, avoid=tuple(whole)), whole


def random_settings(seed, rng, design):
    joint = rng.choice([None, "dovetail", "puzzle", "key"])
    return Settings(
        effort="normal" if rng.random() < 0.1 else "draft",
        seed=seed,
        thickness=None if design.solid else float(rng.choice([0, 4])),
        joints=joint and Joints(str(joint), 8, 0.2),
        labels=Labels(8, 0.5) if rng.random() < 0.5 else None,
        nest=bool(rng.random() < 0.6),
        goal="beds" if rng.random() < 0.1 else "pieces",
        spacing=float(rng.choice([0, 3])),
    )


def judge_job(seed):
    """Run and export the job of a seed. It raises an AssertionError for what is wrong with the outcome."""
    rng = np.random.default_rng([seed, 2])
    design, whole = random_design(seed, rng)
    machine, bed, excluded = MACHINES[rng.integers(len(MACHINES))]
    settings = random_settings(seed, rng, design)
    outcome = Job(design, machine, settings).run()
    found, assembly = outcome.answer.partition, outcome.assembly
    outlines = [part.outline for part in assembly.parts]
    assert not faults(design.shape, list(found.pieces))
    assert found.lower_bound <= len(found.pieces) <= len(outlines)
    united = shapely.union_all(outlines)
    assert sum(shapely.area(outlines)) - united.area < 1e-3 and (united - design.shape).area < 1e-2
    if not any("cross" in warning for warning in outcome.warnings):
        assert all(any(part.buffer(1e-3).covers(spot) for part in outlines) for spot in whole)
    longest = max((one.intersection(other).length for one, other in combinations(found.pieces, 2)), default=0)
    assert not (settings.joints and longest > 120) or any(part.held for part in assembly.parts)
    if outcome.layout is None:
        for piece in outlines:
            laid = machine.place(piece).apply(piece)
            assert bed.buffer(1e-5).covers(laid)
            assert all((area & laid.convex_hull).area < 1e-4 for area in excluded)
    else:
        keys = [key.outline for key, quantity in assembly.key_sets for _ in range(quantity)]
        assert_holds(outlines + keys, outcome.layout, bed, settings.spacing, excluded)
    if outcome.thickness:
        volume = sum(sound_volume(mesh) for mesh in outcome.meshes)
        full = design.solid.volume if design.solid else 4 * design.shape.area
        assert 0.9 * full < volume < 1.00001 * full
    formats = ["stl", "3mf"] if outcome.thickness else ["svg", "dxf"]
    with tempfile.TemporaryDirectory() as folder:
        assert export([outcome.piece_set()], folder, [str(rng.choice(formats))]).files
