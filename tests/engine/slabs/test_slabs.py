import json
from dataclasses import replace

import numpy as np
import pytest
from assembling import body_of, check_assembled, check_printable, foot, in_place, mesh_of, union
from manifold3d import Manifold
from shapely import LineString, box
from solid_checks import sound_volume

from small_pieces.engine import AlignedBox, Disk, PartitionError, RotatedBox
from small_pieces.engine.basics.steps import finish
from small_pieces.engine.fabrication import Joints, Labels
from small_pieces.engine.machines import Machine
from small_pieces.engine.slabs import SlabPlan, make_steps, needs_slabs, plan_steps
from small_pieces.engine.solids import make_solid

PRINTER = Machine(RotatedBox(250, 210), kind="printer", max_height=220)
MACHINES = [
    PRINTER,
    Machine(Disk(120), kind="printer", max_height=200),
    Machine(RotatedBox(230), kind="printer", max_height=210, excluded=(box(0, 0, 30, 40),)),
    Machine(AlignedBox(240, 190), kind="printer", max_height=230, margin=3),
]
DOWELS = Joints("dowel", 8, 0.2)


def solid_of(*bodies):
    return make_solid(
        [(f"Body {i}", b if hasattr(b, "origin") else mesh_of(b)) for i, b in enumerate(bodies)], up="z"
    )


def model_of(solid):
    return body_of(solid.surface.vertices, solid.surface.triangles)


def cut(solid, machine=PRINTER, joints=DOWELS, labels=None, first_number=1, **options):
    *_, (_, plan) = plan_steps(solid, machine, effort="draft", **options)
    return finish(make_steps(solid, machine, plan, joints, labels, first_number=first_number))


def statue(seed):
    """Limbs that each start within the one before."""
    chance, start, limbs = np.random.default_rng(seed), np.zeros(3), []
    for _ in range(6):
        end = start + chance.normal(size=3) * (80, 80, 60) + (0, 0, 60)
        balls = [Manifold.sphere(chance.uniform(25, 70), 8).translate(tuple(point)) for point in (start, end)]
        limbs.append(Manifold.batch_hull(balls))
        start = start + chance.uniform(0.4, 1) * (end - start)
    return union(limbs)


def helmet(wall=3):
    outer, inner = (Manifold.sphere(1, 20).scale((140 - less, 165 - less, 150 - less)) for less in (0, wall))
    visor = Manifold.cube((120, 200, 40), True).translate((0, -100, 10))
    return (outer - inner - visor).trim_by_plane((0, 0, 1), -100)


def column(height=500, side=100):
    return Manifold.cube((side, side, height))


def spans(made, axis=2):
    boxes = [body.bounding_box() for body in in_place(made.assembly, made.meshes).values()]
    return sorted((round(box[axis], 1), round(box[axis + 3], 1)) for box in boxes)


@pytest.mark.parametrize(
    ("body", "needed"),
    [
        (column(), True),
        (Manifold.cube((600, 400, 30)), False),
        (Manifold.sphere(1, 24).scale((300, 60, 60)), True),
        (Manifold.cube((700, 60, 8), True) + Manifold.sphere(25, 12), True),
        (Manifold.sphere(60, 24), False),
        (Manifold.sphere(1, 24).scale((300, 200, 5)), False),
    ],
)
def test_only_what_is_too_tall_or_has_no_side_to_lie_on_needs_slabs(body, needed):
    assert needs_slabs(solid_of(body), PRINTER) == needed
    assert not needs_slabs(solid_of(body), replace(PRINTER, kind="laser"))


@pytest.mark.parametrize("seed", range(4))
def test_pieces_and_dowels_go_back_together(seed):
    solid, machine = solid_of(statue(seed)), MACHINES[seed % len(MACHINES)]
    made = cut(solid, machine, seed=seed)
    check_printable(made.assembly, made.meshes, machine)
    pegs = check_assembled(made.assembly, made.meshes, model_of(solid))
    assert len(made.assembly.stages) == len(made.meshes) - 1 >= made.lower_bound - 1
    assert all(part.held for part in made.assembly.parts) and all(len(some) > 1 for some in pegs.values())
    assert min(map(foot, made.meshes)) > 50


def test_a_thin_shell_gets_laps_and_tidy_cuts_it_symmetrically():
    solid = solid_of(helmet())
    made = cut(solid, tidy=True)
    check_printable(made.assembly, made.meshes, PRINTER)
    check_assembled(made.assembly, made.meshes, model_of(solid))
    assert all(part.held for part in made.assembly.parts) and "a lap" in " ".join(made.assembly.warnings)
    bodies = in_place(made.assembly, made.meshes)
    for part in made.assembly.parts:  # A lip stops its neighbour from slipping across the wall.
        for other in part.joined_to:
            assert (bodies[part.number].hull() ^ bodies[other]).volume() + (
                bodies[other].hull() ^ bodies[part.number]
            ).volume() > 20
    plain = finish(make_steps(solid, PRINTER, made.plan))
    width = solid.surface.bounds[1, 0]
    assert np.allclose(spans(plain, 0), sorted((width - b, width - a) for a, b in spans(plain, 0)), atol=1)


@pytest.mark.parametrize("seed", range(2))
def test_laps_on_slanted_planes_go_back_together(seed):
    chance = np.random.default_rng(seed)
    solid = solid_of(helmet(6).scale((0.45,) * 3))
    planes = [(solid.surface.bounds.mean(axis=0), chance.normal(size=3)) for _ in range(2)]
    made = cut(solid, planes=planes)
    check_assembled(made.assembly, made.meshes, model_of(solid))
    assert "a lap" in " ".join(made.assembly.warnings)


def test_pieces_deep_inside_a_solid_are_scored_without_a_warning(recwarn):
    made = cut(solid_of(Manifold.cube((610, 610, 610))), joints=None)
    assert len(made.meshes) == 27 and not recwarn


def test_an_exact_fit_takes_no_further_piece():
    made = cut(solid_of(Manifold.cube((500, 210, 440))))
    check_printable(made.assembly, made.meshes, PRINTER)
    assert made.lower_bound == len(made.meshes) == 4


def test_the_lower_bound_allows_for_pieces_that_lie_diagonally():
    made = cut(solid_of(column(1100, 12)), joints=None)
    assert made.lower_bound == 3 <= len(made.meshes)


def test_a_level_at_a_face_of_the_model_leaves_no_film():
    legs = [column(200, 30).translate((x, 0, 0)) for x in (0, 150)]
    solid = solid_of(union([*legs, Manifold.cube((180, 30, 200)).translate((0, 0, 200))]))
    made = cut(solid, planes=[((0, 0, 200), (0, 0, 1))])
    assert spans(made) == [(0, 200), (0, 200), (200, 400)]


def test_a_level_keeps_off_a_face_that_it_would_graze():
    solid = solid_of(column(400, 40) + Manifold.cube((150, 150, 60)).translate((0, 0, 140.5)))
    assert all(abs(top - 200.5) > 1.1 for _, top in spans(cut(solid)))


def test_a_piece_takes_the_pose_with_least_overhang():
    made = cut(
        solid_of(
            Manifold.cylinder(400, 20, 100, 12) + Manifold.cylinder(20, 100, 100, 12).translate((0, 0, 400))
        )
    )
    for mesh in made.meshes:
        corners = mesh.vertices[mesh.triangles]
        normals = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]) / 2
        hanging = (normals[:, 2] < -0.75 * np.linalg.norm(normals, axis=1)) & (
            corners[:, :, 2].max(axis=1) > 0.01
        )
        assert -normals[hanging, 2].sum() < 1000


def test_a_piece_with_no_flat_face_is_named():
    made = cut(solid_of(column(300), Manifold.sphere(9, 24).translate((200, 50, 50))))
    (ball,) = (part.number for part in made.assembly.parts if not part.neighbours)
    assert (
        f"There is no flat face to stand piece {ball} on. Print with supports and a brim."
        in made.assembly.warnings
    )


def test_a_zone_stays_in_one_piece():
    face = np.array([(x, y, z) for x in (20, 80) for y in (-5, 10) for z in (120, 290)])
    made = cut(solid_of(column(400)), avoid=[face])
    assert any(low < 120 and high > 290 for low, high in spans(made)) and not made.assembly.warnings


def test_a_zone_that_no_piece_holds_is_reported():
    made = cut(solid_of(column(600)), avoid=[box(10, 10, 50, 50)])
    assert made.assembly.warnings[0].startswith("Seams cross 1 of 1 zone")


def test_drawn_planes_and_lines_are_cut():
    made = cut(
        solid_of(column(300)), planes=[((0, 0, 90), (0, 0, 2))], seams=[LineString([(30, 0), (30, 100)])]
    )
    assert spans(made) == [(0, 90), (0, 90), (90, 300), (90, 300)]
    assert spans(made, 0) == [(0, 30), (0, 30), (30, 100), (30, 100)]
    missed = cut(solid_of(column(300)), planes=[((0, 0, 900), (0, 0, 1))])
    assert "1 drawn seam parts nothing" in missed.assembly.warnings[0]


@pytest.mark.parametrize(
    "options",
    [{"planes": [((0, 0, 0), (0, 0, 0))]}, {"avoid": [[(1, 2)]]}, {"avoid": ["face"]}, {"seed": -1}],
)
def test_bad_guides_are_refused(options):
    with pytest.raises(PartitionError):
        cut(solid_of(column()), **options)


def test_a_kept_cut_changes_only_the_piece_that_was_drilled():
    body = statue(5)
    first = cut(solid_of(body), labels=Labels(10, 0.6), first_number=4)
    kept = SlabPlan.from_data(json.loads(json.dumps(first.plan.to_data())))
    corners = mesh_of(body).vertices
    tip = corners[np.argsort(corners[:, 2])[-6]]
    again = cut(
        solid_of(body - Manifold.sphere(4, 8).translate(tuple(tip))),
        labels=Labels(10, 0.6),
        kept=kept,
        seed=9,
    )
    numbers = [part.number for part in again.assembly.parts]
    assert numbers == [part.number for part in first.assembly.parts] and numbers[0] == 4
    same = [np.array_equal(a.vertices, b.vertices) for a, b in zip(first.meshes, again.meshes, strict=True)]
    assert same.count(False) == 1


def test_a_kept_piece_that_has_grown_too_large_is_cut_further():
    first = cut(solid_of(column(400)))
    again = cut(solid_of(column(400) + column(200, 60).translate((0, 0, 400))), kept=first.plan)
    check_printable(again.assembly, again.meshes, PRINTER)
    assert spans(again)[0] == spans(first)[0] and len(again.meshes) == 3


def test_a_foreign_or_damaged_kept_cut_is_refused():
    plan = cut(solid_of(column(900))).plan
    with pytest.raises(PartitionError, match="another design"):
        cut(solid_of(Manifold.cube((30, 300, 230))), kept=plan)
    data = plan.to_data()
    for damaged in (
        None,
        {},
        data | {"pieces": {}},
        data | {"placement": [[0] * 4] * 4},
        data | {"slicings": [{}]},
    ):
        with pytest.raises(PartitionError, match="damaged"):
            SlabPlan.from_data(damaged)


def test_materials_come_through_the_cut():
    badge = Manifold.cube((40, 10, 300)).translate((30, -10, 50))
    made = cut(solid_of(mesh_of(column(400), "Stone"), mesh_of(badge, "Gold")))
    gold = [body for mesh in made.meshes for body in mesh.bodies if body.name == "Gold"]
    assert len(gold) == 2 and sum(map(sound_volume, gold)) == pytest.approx(badge.volume(), rel=0.01)


def test_labels_lie_in_the_cut_faces():
    solid = solid_of(column())
    plain, labelled = cut(solid, joints=None), cut(solid, joints=None, labels=Labels(10, 0.6))
    for bare, marked in zip(
        *(in_place(one.assembly, one.meshes).values() for one in (plain, labelled)), strict=True
    ):
        (groove,) = (part for part in (bare - marked).decompose() if part.volume() > 5)
        assert groove.volume() < 100 and 1 < groove.bounding_box()[2] < 499


def test_a_wall_too_thin_for_a_label_on_its_edge_has_it_inside():
    solid = solid_of(Manifold.cylinder(400, 60, 60, 16) - Manifold.cylinder(400, 57, 57, 16))
    plain, labelled = cut(solid, joints=None), cut(solid, joints=None, labels=Labels(10, 0.6))
    assert "look inside pieces 1, 2" in labelled.assembly.warnings[0]
    inner = Manifold.cylinder(400, 58, 58, 16).translate((60, 60, 0))
    bare, marked = (in_place(one.assembly, one.meshes) for one in (plain, labelled))
    for grooves in (bare[number] - marked[number] for number in bare):
        assert 5 < (grooves ^ inner).volume() < 40 and (grooves - inner).volume() < 0.5


def test_a_dovetail_gives_way_to_dowels():
    made = cut(solid_of(column()), joints=Joints("dovetail", 8, 0.2))
    assert made.assembly.loose[0].name == "Dowel 8 x 24 mm" and "dovetail" in made.assembly.warnings[0]


def test_the_first_plan_comes_early_and_can_be_made():
    solid = solid_of(statue(1))
    done, plan = next(step for step in plan_steps(solid, PRINTER) if step[1])
    assert done < 0.2 and len(finish(make_steps(solid, PRINTER, plan)).meshes) == plan.count
