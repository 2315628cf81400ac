"""What only the whole job knows: the room for a prime tower, and the settings that cost many pieces."""

from dataclasses import replace

import shapely
from shapely import box
from solid_shapes import named, slab

from small_pieces.engine import AlignedBox
from small_pieces.engine.job import Design, Job, Settings
from small_pieces.engine.machines import Machine
from small_pieces.engine.solids import make_solid

BED = Machine(AlignedBox(200), tower=54)  # With its brim it takes 60 mm.
DRAFT = Settings(effort="draft")


def board(size, raised, material):
    solid = make_solid(
        named(slab(size, 0, 4, "Green"), *(slab(one, 4, 6, material) for one in raised)), up="z"
    )
    return Design("Sign", solid.footprint, solid.height, solid=solid)


def remedies(outcome):
    return [getattr(warning, "remedy", None) for warning in outcome.warnings]


def test_only_a_piece_of_two_colours_leaves_room_for_the_tower():
    outcome = Job(board((0, 0, 690, 200), [(20, 80, 60, 120)], "Cream"), BED, DRAFT).run()
    beside_tower = BED.with_tower().bound
    assert len(outcome.assembly.parts) == 4 and not outcome.warnings
    for part, mesh in zip(outcome.assembly.parts, outcome.meshes, strict=True):
        assert beside_tower.fits(part.outline) == (len(set(mesh.material_indices)) == 2)


def test_a_costly_tower_is_named_with_both_counts():
    design = board(
        (0, 0, 400, 200), [(x, y, x + 10, y + 10) for x in range(20, 400, 50) for y in (30, 160)], "Cream"
    )
    outcome, without = (Job(design, machine, DRAFT).run() for machine in (BED, replace(BED, tower=0)))
    assert remedies(outcome) == [{"tower": 0}] and not without.warnings
    counts = len(outcome.assembly.parts), len(without.assembly.parts)
    assert counts == (3, 2) and "takes 3 pieces. Without one it takes 2:" in outcome.warnings[0]


def test_costly_details_are_named_with_both_counts():
    design = board((0, 0, 400, 200), [box(180, 60, 220, 140)], "Green")
    outcome = Job(design, BED, DRAFT).run()
    assert remedies(outcome) == [{"keep_details": False}]
    without = Job(design, BED, replace(DRAFT, **remedies(outcome)[0])).run()
    counts = len(outcome.assembly.parts), len(without.assembly.parts)
    assert counts == (3, 2) and "takes 3 pieces. With seams through them it takes 2:" in outcome.warnings[0]


def test_the_tidy_count_that_is_offered_holds_beside_a_tower():
    design = board(shapely.Polygon([(0, 0), (700, 0), (420, 380)]), [(400, 100, 440, 140)], "Cream")
    found = Job(design, BED, Settings()).run().answer.partition
    tidy = Job(design, BED, Settings(goal="tidy")).run()
    assert len((found if found.tidy else found.tidy_cut).pieces) == len(tidy.assembly.parts)
