import json

import numpy as np
import pytest
import trimesh
from mesh_files import BOARD, BOSS, SIGN, block, by_material, mesh_xml, model, package
from solid_checks import sound_volume
from solid_shapes import along

from small_pieces.engine import PartitionError
from small_pieces.engine.basics.steps import finish
from small_pieces.engine.fabrication import assemble
from small_pieces.engine.formats.reading.meshes import read_objects, read_project, read_solid
from small_pieces.engine.meshes.projects import LayerChange
from small_pieces.engine.solids import cut
from small_pieces.engine.solids.bands import banded_solid_steps

WHITE, RED, BLUE = ("Filament 1", "#ffffff"), ("Filament 2", "#ff0000"), ("Filament 3", "#0000ff")
SETTINGS = '{"filament_colour": ["#FFFFFF", "#FF0000", "#0000FF"], "layer_height": "0.1"}'
HOLE = block((50, 10, 1), (60, 20, 2))


def value(key, text):
    return f'<metadata key="{key}" value="{text}"/>'


def shift(x, y=0):
    return f'transform="1 0 0 0 1 0 0 0 1 {x} {y} 0"'


def bambu(folder, *parts, paint=(), more=()):
    """One object of parts that are each a mesh, a role and a filament."""
    meshes = "".join(
        f'<object id="{n}">{mesh_xml(part[0], paint)}</object>' for n, part in enumerate(parts, 2)
    )
    links = "".join(f'<component objectid="{n + 2}"/>' for n in range(len(parts)))
    entries = "".join(
        f'<part id="{n}" subtype="{role}_part">{value("extruder", filament)}</part>'
        for n, (_, role, filament) in enumerate(parts, 2)
    )
    files = {
        "Metadata/model_settings.config": f'<config><object id="1">{entries}</object></config>',
        "Metadata/project_settings.config": SETTINGS,
    }
    root = model(f'{meshes}<object id="1"><components>{links}</components></object>')
    return package(folder, root, files | dict(more))


def test_a_negative_part_acts_on_the_parts_before_it(tmp_path):
    plug = block((50, 10, 1), (55, 20, 2))
    flush = block((50, 10, 1), (60, 20, 2 - 1e-6))
    found = read_solid(bambu(tmp_path, (BOARD, "normal", 1), (flush, "negative", 1), (plug, "normal", 3)))
    assert by_material(found.solid) == pytest.approx({WHITE: 7900, BLUE: 50})
    assert ([one.filament for one in found.solid.materials], found.warnings) == ([1, 3], ())
    assert len(found.solid.surface.connected()) == 1


def test_modifiers_set_a_filament_within_the_parts_and_the_later_wins(tmp_path):
    small, large = block((0, 0, -5), (20, 50, 9)), block((10, -5, 1), (90, 50, 9))
    path = bambu(tmp_path, (BOARD, "normal", 1), (small, "modifier", 2), (large, "modifier", 3))
    assert by_material(read_solid(path).solid) == pytest.approx({WHITE: 3600, RED: 1200, BLUE: 3200})


def test_a_range_of_heights_sets_a_filament(tmp_path):
    ranges = """<objects><object id="1"><range min_z="2" max_z="9">
    <option opt_key="extruder">2</option></range></object></objects>"""
    path = bambu(tmp_path, (SIGN, "normal", 1), more={"Metadata/layer_config_ranges.xml": ranges})
    assert by_material(read_solid(path).solid) == pytest.approx({WHITE: 8000, RED: 300})


def test_a_project_stays_as_it_stands_unless_it_is_a_plate_on_edge(tmp_path):
    posts = [(block((x, 0, 0), (x + 30, 30, 90)), "normal", 1) for x in (0, 100)]
    assert read_solid(bambu(tmp_path, *posts)).thickness == 90
    assert read_solid(bambu(tmp_path, (block((0, 0, 0), (100, 4, 90)), "normal", 1))).thickness == 4


def test_what_is_sunk_into_the_bed_is_left_out_as_in_the_slicer(tmp_path):
    found = read_solid(bambu(tmp_path, (block((0, 0, -3), (100, 40, 2)), "normal", 1)))
    assert found.thickness == 2 and "below the bed" in found.warnings[0]


def test_a_plain_plate_keeps_its_filament(tmp_path):
    assert read_solid(bambu(tmp_path, (BOARD, "normal", 1))).solid is None
    assert read_solid(bambu(tmp_path, (BOARD, "normal", 3))).solid.materials[0].filament == 3


def test_parts_that_share_a_mesh_have_roles_of_their_own(tmp_path):
    links = f'<component objectid="2"/><component objectid="3" {shift(0, 50)}/><component objectid="3"/>'
    root = f"""<object id="2">{mesh_xml(BOARD)}</object><object id="3">{mesh_xml(HOLE)}</object>
    <object id="1"><components>{links}</components></object>"""
    parts = '<part id="2"/><part id="3"/><part id="3" subtype="negative_part"/>'
    more = {"Metadata/model_settings.config": f'<config><object id="1">{parts}</object></config>'}
    objects = read_objects(package(tmp_path, model(root), more)).objects
    assert [mesh.to_trimesh().volume for _, mesh in objects] == pytest.approx([7900, 100])


def prusa(folder, second_at, more=()):
    """Two instances of a board with a negative part."""
    root = f"""<object id="1">{mesh_xml(trimesh.util.concatenate([BOARD, HOLE]))}</object>
    <object id="2"><components><component objectid="1"/></components></object>"""
    files = {
        "Metadata/Slic3r_PE.config": '; bed_shape = 0x0,250x0,250x210,0x210\n; extruder_colour = "";#FF0000\n'
        "; filament_colour = #FFFFFF;#000000\n",
        "Metadata/Slic3r_PE_model.config": f"""<config><object id="1">{value("name", "Board")}
        <volume firstid="0" lastid="11"/><volume firstid="12" lastid="23">
        {value("volume_type", "NegativeVolume")}</volume></object></config>""",
    }
    build = f'<item objectid="1"/><item objectid="2" {shift(*second_at)}/>'
    return package(folder, model(root, build), files | dict(more))


def test_a_second_instance_keeps_the_roles_of_the_first(tmp_path):
    found = read_solid(prusa(tmp_path, (0, 50)))
    assert (found.solid.volume, found.project.colours) == (pytest.approx(15_800), ("#ffffff", "#ff0000"))


def test_prusaslicer_beds_are_plates_with_changes_of_their_own(tmp_path):
    bed = """<?xml version="1.0"?><custom_gcodes_per_print_z bed_idx="{}">
    <code print_z="{}" type="1" extruder="1" color="" extra="Magnets"/></custom_gcodes_per_print_z>"""
    more = {"Metadata/Prusa_Slicer_custom_gcode_per_print_z.xml": bed.format(0, 0.4) + bed.format(2, 1.2)}
    path = prusa(tmp_path, (20, 320), more)
    with pytest.raises(PartitionError, match=r'several plates.* 1: "Board"; 3: "Board"'):
        read_solid(path)
    assert read_solid(path, plate=3).project.changes == (LayerChange(1.2, "pause", text="Magnets"),)


def test_the_layout_of_prusaslicer_3(tmp_path):
    root = f"""<object id="2">{mesh_xml(BOARD)}</object><object id="3">{mesh_xml(HOLE)}</object>
    <object id="4"><components><component objectid="2"/></components></object>
    <object id="5"><components><component objectid="3"/></components></object>
    <object id="1"><components><component objectid="4"/><component objectid="5"/></components></object>"""
    volumes = [{"id": 4, "volume_settings": {"extruder": 3}}, {"id": 5, "type": "NegativeVolume"}]
    objects = [{"id": 1, "volumes": volumes, "instances": [{"ord": 1, "printable": False}]}]
    paint = [{"id": 4, "mmSegmentationFacets": [{"triangle": 0, "dividing": "8"}]}]
    more = {
        "Metadata/PrusaSlicer3_project.json": json.dumps({"objects": objects}),
        "Metadata/Slic3r_facets_annotation.json": json.dumps(paint),
    }
    found = read_solid(
        package(tmp_path, model(root, f'<item objectid="1"/><item objectid="1" {shift(200)}/>'), more)
    )
    assert (found.solid.volume, {one.filament for one in found.solid.materials}) == (
        pytest.approx(7900),
        {2, 3},
    )


def two_plates(folder):
    root = "".join(
        f'<object id="{n}">{mesh_xml(mesh)}</object>' for n, mesh in enumerate([BOARD, SIGN, BOSS], 1)
    )
    build = f'<item objectid="1"/><item objectid="2" {shift(300)}/><item objectid="3" printable="0"/>'
    names = "".join(
        f'<object id="{n}">{value("name", name)}</object>'
        for n, name in enumerate(["Lid", "Sign", "Draft"], 1)
    )
    plates = "".join(
        f"<plate>{value('plater_id', plate)}"
        + "".join(f"<model_instance>{value('object_id', n)}</model_instance>" for n in held)
        + "</plate>"
        for plate, held in ((1, [1, 3]), (2, [2]))
    )
    return package(
        folder, model(root, build), {"Metadata/model_settings.config": f"<config>{names}{plates}</config>"}
    )


@pytest.mark.parametrize(
    "choice, message",
    [
        ({}, 'several plates.* 1: "Lid", "Draft"; 2: "Sign"'),
        ({"plate": 3}, "no plate 3"),
        ({"parts": ["Cup"]}, 'no part named "Cup". Choose from "Lid", "Sign", "Draft"'),
    ],
)
def test_plates_and_parts_are_listed_for_a_choice(tmp_path, choice, message):
    with pytest.raises(PartitionError, match=message):
        read_solid(two_plates(tmp_path), **choice)


def test_a_plate_or_a_part_is_read_without_what_is_not_printable(tmp_path):
    path = two_plates(tmp_path)
    first = read_solid(path, plate=1)
    assert (first.thickness, ['"Draft"' in warning for warning in first.warnings]) == (2, [True])
    assert (read_solid(path, plate=2).solid.volume, read_solid(path, plate=2).warnings) == (
        pytest.approx(8300),
        (),
    )
    assert read_solid(path, parts=["Draft"]).thickness == 3


@pytest.mark.parametrize(
    "code, filament, corners",
    [
        ("8", 2, "a b c"),
        ("0C", 3, "a b c"),
        ("1FC", 19, "a b c"),
        ("801", 2, "a b bc"),
        ("085", 2, "ca a b"),
        ("8002", 2, "a ab ca"),
        ("080A", 2, "ca a bc"),
        ("08003", 2, "ab b bc"),
        ("800030003", 2, "a a_ab a_ca"),
    ],
)
def test_paint_splits_a_triangle_as_the_slicers_do(tmp_path, code, filament, corners):
    at = dict(zip("abc", BOARD.triangles[4], strict=True))
    at |= {one + other: (at[one] + at[other]) / 2 for one, other in ("ab", "bc", "ca")}
    at |= {f"a_{side}": (at["a"] + at[side]) / 2 for side in ("ab", "ca")}
    expected = trimesh.Trimesh([at[name] for name in corners.split()], [[0, 1, 2]])
    ((_, mesh),) = read_objects(bambu(tmp_path, (BOARD, "normal", 1), paint={4: code})).objects
    seen = mesh.to_trimesh()
    chosen = np.array([one.filament == filament for one in mesh.materials])[mesh.material_indices]
    assert seen.is_watertight and seen.area_faces[chosen].sum() == pytest.approx(expected.area)
    middle = np.average(seen.triangles_center[chosen], 0, seen.area_faces[chosen])
    assert middle == pytest.approx(expected.triangles_center[0])


def test_paint_on_a_wall_comes_through_the_cut(tmp_path):
    wall = np.flatnonzero(BOARD.face_normals[:, 1] < -0.5)
    made = read_solid(bambu(tmp_path, (BOARD, "normal", 1), paint=dict.fromkeys(wall, "8"))).solid
    done = cut(made, assemble(along(made, [(50, -1), (50, 41)])))
    for mesh in done.meshes:
        assert {body.filament: sound_volume(body) for body in mesh.bodies} == pytest.approx(
            {1: 3920, 2: 80}, 1e-3
        )


CHANGES = {
    "Metadata/custom_gcode_per_layer.xml": """<custom_gcodes_per_layer><plate><plate_info id="1"/>
    <layer top_z="2.1" type="2" extruder="2" color="#FF0000"/><layer top_z="1" type="1" extruder="1"/>
    <layer top_z="4.1" type="0" extruder="2" color="#00FF00"/></plate></custom_gcodes_per_layer>"""
}
BANDS = {WHITE: 8000, RED: 200, ("From 4 mm", "#00ff00"): 100}


def test_changes_at_a_height_are_kept_and_grow_with_the_model(tmp_path):
    path = bambu(tmp_path, (SIGN, "normal", 1), more=CHANGES)
    changes = read_solid(path, size=200).project.changes
    assert [(one.top, one.kind) for one in changes] == [(1.9, "pause"), (4.1, "filament"), (8.1, "colour")]
    assert (read_project(path).settings, read_project(path).changes) == (SETTINGS.encode(), ())


def test_changes_become_materials_where_heights_will_not_hold(tmp_path):
    path = bambu(tmp_path, (SIGN, "normal", 1), more=CHANGES)
    turned, standing = read_solid(path, up="x"), read_solid(path)
    for solid, project in (
        (turned.solid, turned.project),
        finish(banded_solid_steps(standing.solid, standing.project)),
    ):
        assert (by_material(solid), project.changes) == (pytest.approx(BANDS), ())
        assert "a pause at 1 mm" in solid.warnings[0]


@pytest.mark.parametrize(
    "root, more, message",
    [
        (
            '<model xmlns:b="http://x/beamlattice/2017/02" requiredextensions="b"/>',
            {},
            "extension.*beamlattice",
        ),
        (model("", ""), {"Metadata/plate_1.gcode": "G28"}, "sliced file"),
        (model("", ""), {"Metadata/project_settings.config": "[1]"}, "settings in it cannot be read"),
        (model(f'<object id="1">{mesh_xml(BOARD, {0: "3"})}</object>'), {}, "paint cannot be read"),
        (model(f'<object id="1">{mesh_xml(BOARD, {0: "x"})}</object>'), {}, "paint cannot be read"),
    ],
    ids=range(5),
)
def test_projects_that_cannot_be_read_say_why(tmp_path, root, more, message):
    with pytest.raises(PartitionError, match=message):
        read_solid(package(tmp_path, root, more))


def test_lost_textures_are_reported(tmp_path):
    root = model(f'<m:texture2dgroup id="2"/><object id="1" pid="2">{mesh_xml(BOARD)}</object>')
    assert "textures" in read_solid(package(tmp_path, root)).warnings[0]
