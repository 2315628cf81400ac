"""3MF files for slicers, read back with the project's own reader of slicers' files and with lib3mf."""

import json
import re
import zipfile
from dataclasses import replace
from xml.etree import ElementTree

import numpy as np
import pytest
import readers
import shapely
from coloured_pieces import GREEN, WHITE, lettered, on_beds, plain
from shapely import box

from small_pieces.engine import PartitionError
from small_pieces.engine.formats import PieceSet, export
from small_pieces.engine.formats.reading.meshes import read_project
from small_pieces.engine.formats.reading.meshes.three_mf_parts import Package
from small_pieces.engine.formats.reading.meshes.three_mf_settings import print_settings
from small_pieces.engine.machines import find_machine
from small_pieces.engine.meshes.projects import LayerChange, Project

MK4, P1S = find_machine("MK4"), find_machine("P1S")
BAMBU = {
    "printable_area": ["0x0", "256x0", "256x256", "0x256"],
    "bed_exclude_area": ["0x0", "18x0", "18x28", "0x28"],
    "filament_colour": ["#000000", "#F0F0F0", "#108020"],
    "enable_prime_tower": "1",
    "prime_tower_width": "35",
    "wipe_tower_x": ["165"],
    "machine_start_gcode": "G28 ; é\nM400",
}
PRUSA = Project("prusa", "PrusaSlicer-2.9.2", b"; bed_shape = 0x0,250x0,250x210,0x210\n; perimeters = 5\n")


def bambu(**changed):
    values = BAMBU | changed
    settings, colours = json.dumps(values).encode(), tuple(map(str.lower, values["filament_colour"]))
    presets = {"Metadata/filament_settings_1.config": b'{"name": "Mine"}'}
    return Project("bambu", "BambuStudio-02.06.00.51", settings, colours, presets=presets)


def entry(path, name):
    with zipfile.ZipFile(path) as archive:
        return archive.read(f"Metadata/{name}")


def values(element):
    return {one.get("key"): one.get("value") for one in element.findall("metadata")}


def parts(path, slicer):
    """By each object's name: its own filament, and its parts' names and filaments."""
    config = ElementTree.fromstring(
        entry(path, "Slic3r_PE_model.config" if slicer == "prusa" else "model_settings.config")
    )
    return {
        values(one)["name"]: (
            int(values(one)["extruder"]),
            [(values(part)["name"], int(values(part)["extruder"])) for part in one if part.tag != "metadata"],
        )
        for one in config.iter("object")
    }


@pytest.mark.parametrize(
    ("machine", "given", "slicer"),
    [(MK4, "", "prusa"), (P1S, "", "bambu"), (MK4, "orca", "bambu"), (P1S, "prusa", "prusa")],
)
def test_a_material_has_the_same_filament_on_every_bed_and_when_printed_again(
    tmp_path, machine, given, slicer
):
    group = on_beds(machine, lettered(1), plain(2, WHITE))
    first, second = export([group], tmp_path, ["3mf"], slicer=given).files[:2]
    assert parts(first, slicer) == {"Sign 1": (1, [("Green", 1), ("White <&>", 2)])}
    assert parts(second, slicer) == {"Sign 2": (2, [("White <&>", 2)])}
    (again,) = export([group], tmp_path, ["3mf"], slicer=given, only=[2]).files
    assert parts(again, slicer) == parts(second, slicer)
    assert len(readers.three_mf_objects(first)) == (1 if slicer == "prusa" else 2)


def test_prusaslicers_ranges_hold_the_triangles_of_each_material(tmp_path):
    path = export([on_beds(MK4, lettered(1))], tmp_path, ["3mf"]).files[0]
    ((_, vertices, triangles),) = readers.three_mf_objects(path)
    heights = np.array(vertices)[np.array(triangles), 2]
    volumes = ElementTree.fromstring(entry(path, "Slic3r_PE_model.config")).iter("volume")
    runs = [heights[int(one.get("firstid")) : int(one.get("lastid")) + 1] for one in volumes]
    assert [(len(run), run.min(), run.max()) for run in runs] == [(12, 0, 3), (12, 3, 5)]


def test_a_key_brings_no_second_filament_to_its_bed(tmp_path):
    key = replace(plain(0, None, box(0, 0, 9, 9)), name="Key")
    group = on_beds(P1S, plain(1, GREEN), plain(2, WHITE), keys=(key,), beds=(1, 2, 2))
    assert parts(export([group], tmp_path, ["3mf"]).files[1], "bambu")["Key"][0] == 2


def test_one_bambu_project_has_plates_and_towers_and_changes_no_other_setting(tmp_path):
    group = on_beds(P1S, lettered(1), plain(2, GREEN), *map(lettered, (3, 4, 5)))
    done = export([group], tmp_path, ["3mf"], project=bambu())
    assert [path.name for path in done.files[:-2]] == ["Sign-project.3mf"] and done.warnings == ()
    path = done.files[0]
    assert readers.three_mf_objects(path) and parts(path, "bambu")["Sign 1"][1] == [
        ("Green", 3),
        ("White <&>", 2),
    ]
    shifts = [shift[:2] for *_, shift in readers.three_mf_items(path)]
    assert np.allclose(shifts, 307.2 * np.array([(0, 0), (1, 0), (2, 0), (0, -1), (1, -1)]))
    config = ElementTree.fromstring(entry(path, "model_settings.config"))
    names = {one.get("id"): values(one)["name"] for one in config.iter("object")}
    plates = {
        values(plate)["plater_id"]: names[values(plate.find("model_instance"))["object_id"]]
        for plate in config.iter("plate")
    }
    assert plates == {str(number): f"Sign {number}" for number in range(1, 6)}
    back = read_project(path)
    settings = json.loads(back.settings)
    corners = list(
        zip(map(float, settings.pop("wipe_tower_x")), map(float, settings.pop("wipe_tower_y")), strict=True)
    )
    assert settings | {"wipe_tower_x": ["165"]} == BAMBU and len(corners) == 5
    assert box(*corners[4], *np.add(corners[4], 35)).buffer(3, join_style="mitre").bounds == pytest.approx(
        group.layout.tower_on(5).bounds, abs=0.01
    )
    assert (back.application, back.presets) == (bambu().application, bambu().presets)


def test_a_prusaslicer_project_holds_nine_beds_and_the_rest_go_into_another(tmp_path):
    group = on_beds(MK4, *map(lettered, range(1, 11)))
    first, second = export([group], tmp_path, ["3mf"], project=PRUSA, slicer="bambu").files[:-2]
    assert (first.name, second.name) == ("Sign-project-1.3mf", "Sign-project-2.3mf")
    gap = 0.3 * np.hypot(250, 210)
    places = [shift[:2] for *_, shift in readers.three_mf_items(first)] / np.add((250, 210), gap)
    assert np.allclose(places, [(0, 0), (1, 0), (0, 1), (1, 1), (2, 0), (2, 1), (0, 2), (1, 2), (2, 2)])
    assert entry(second, "Slic3r_PE.config") == PRUSA.settings and list(parts(second, "prusa")) == ["Sign 10"]
    towers = entry(first, "Prusa_Slicer_wipe_tower_information.xml").decode()
    assert re.findall(r'bed_idx="(\d)"', towers) == list("012345678")


@pytest.mark.parametrize(("machine", "project"), [(MK4, PRUSA), (P1S, bambu())])
def test_changes_at_a_height_are_kept(tmp_path, machine, project):
    changes = (
        LayerChange(1.2, "pause", text='Put in\n"magnets"'),
        LayerChange(2.2, "filament", 2, "#c00000"),
    )
    own = Project("bambu", changes=(*changes, LayerChange(9, "pause")))
    group = replace(on_beds(machine, plain(1, GREEN)), project=own)
    done = export([group], tmp_path, ["3mf"], project=project)
    assert print_settings(Package(done.files[0])).of_plate(1).changes == changes and done.warnings == ()
    done = export([group], tmp_path / "beds", ["3mf"])
    (band,) = ElementTree.fromstring(
        entry(done.files[0], f"{'Prusa_Slicer_' * (machine is MK4)}layer_config_ranges.xml")
    ).iter("range")
    assert (band.attrib, band[0].text) == ({"min_z": "2", "max_z": "3"}, "2")
    assert "a pause at 1.2 mm" in done.warnings[0] and "filament 2" not in done.warnings[0]
    assert "a pause at 1.2 mm, filament 2 at 2.2 mm" in export([group], tmp_path / "stl", ["stl"]).warnings[0]


@pytest.mark.parametrize(
    ("changed", "says"),
    [({"filament_colour": ["#ffffff"]}, "has 1 filament,"), ({"prime_tower_width": "50"}, "tower to 50 mm")],
)
def test_a_project_that_would_print_otherwise_is_pointed_out(tmp_path, changed, says):
    (warning,) = export([on_beds(P1S, lettered(1))], tmp_path, ["3mf"], project=bambu(**changed)).warnings
    assert says in warning


@pytest.mark.parametrize(
    ("project", "formats", "says"),
    [
        (bambu(printable_area=["0x0", "90x0", "90x90", "0x90"]), ["3mf"], "another printer"),
        (bambu(bed_exclude_area=["0x0", "140x0", "140x140", "0x140"]), ["3mf"], "another printer"),
        (bambu(printable_area=["a", "b", "c"]), ["3mf"], "cannot be read"),
        (Project("prusa"), ["3mf"], "no settings"),
        (bambu(), ["stl"], "is a 3MF file"),
    ],
)
def test_a_project_that_cannot_be_used_is_refused(tmp_path, project, formats, says):
    with pytest.raises(PartitionError, match=says):
        export([on_beds(P1S, lettered(1))], tmp_path, formats, project=project)
    assert not list(tmp_path.iterdir())


def test_a_piece_that_is_printed_again_is_turned_to_leave_its_tower_room(tmp_path):
    group = PieceSet("Sign", (lettered(1, box(0, 0, 200, 100)), lettered(2, box(0, 0, 240, 200))), None, MK4)
    done = export([group], tmp_path, ["3mf"], only=[1, 2])
    assert len(done.warnings) == 1 and 'tower beside "Sign 2".' in done.warnings[0]
    ((_, vertices, _),) = readers.three_mf_objects(done.files[0])
    tower = ElementTree.fromstring(entry(done.files[0], "Prusa_Slicer_wipe_tower_information.xml"))
    x, y = float(tower.get("position_x")), float(tower.get("position_y"))
    piece, room = shapely.multipoints(vertices).convex_hull, box(x - 2.99, y - 2.99, x + 62.99, y + 62.99)
    assert (
        MK4.outline.covers(room)
        and room.disjoint(piece)
        and piece.envelope.centroid.coords[0] == pytest.approx((125, 105))
    )
