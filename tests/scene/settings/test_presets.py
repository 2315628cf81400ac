import json

import pytest
from scenes import add, cut, record

from small_pieces.engine.job.presets import as_machine
from small_pieces.engine.machines import MACHINES
from small_pieces.scene.settings import presets

VERSION_1 = {"bound": "ROTATED_BOX", "width_mm": 321.0, "height_mm": 234.0, "margin_mm": 3.0}


@pytest.fixture
def file(monkeypatch, tmp_path):
    monkeypatch.setattr(presets, "_file", lambda: tmp_path / "machines.json")
    return presets._file()


@pytest.fixture
def sidebar(blender):
    return blender.context.scene.small_pieces


@pytest.mark.parametrize("name", MACHINES)
def test_a_built_in_preset_holds_all_of_its_machine(name):
    assert presets.named(as_machine(name, presets.BUILT_IN[name]), name) == MACHINES[name]


def test_an_own_preset_holds_what_a_built_in_one_does(blender, sidebar, file):
    sidebar.excluded, sidebar.bed_centre, sidebar.skirt_mm, sidebar.max_height_mm = (
        "-125x-105,-100x-90",
        "0x0",
        2,
        99,
    )
    blender.ops.small_pieces.save_machine(name="Mine")
    blender.ops.small_pieces.use_machine(name="K40")
    assert (sidebar.excluded, sidebar.bed_centre, sidebar.skirt, sidebar.max_height) == ("", "", 0, 0)
    machine = presets.saved_machines()["Mine"]
    assert (machine.usable.bounds, machine.max_height, len(machine.excluded)) == (
        (-123, -103, 123, 103),
        99,
        1,
    )


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("name", ["Atelier n°2", "Prusa MK4"])  # The second was not built in then.
def test_a_preset_of_version_1_opens_whole(blender, sidebar, file, encoding, name):
    file.write_text(json.dumps({"version": 1, "machines": {name: VERSION_1}}, ensure_ascii=False), encoding)
    blender.ops.small_pieces.use_machine(name="Bambu Lab P1S")
    blender.ops.small_pieces.use_machine(name=name)
    assert (sidebar.width_mm, sidebar.height_mm, sidebar.margin_mm, sidebar.excluded) == (321, 234, 3, "")
    blender.ops.small_pieces.save_machine(name="Another")
    assert presets.saved()[name] == VERSION_1


@pytest.mark.parametrize("value", ["NaN", "Infinity", "1e999", "-1", "true", '"250"'])
def test_a_size_that_is_no_length_is_named(blender, file, value):
    file.write_text(json.dumps({"version": 1, "machines": {"Mine": VERSION_1}}).replace("321.0", value))
    with pytest.raises(RuntimeError, match='"Mine" is damaged: width_mm is'):
        blender.ops.small_pieces.use_machine(name="Mine")


def test_a_file_that_is_no_json_is_refused_with_the_place(blender, file):
    file.write_text('{"version": 1,\n"machines": }')
    with pytest.raises(RuntimeError, match="line 2"):
        blender.ops.small_pieces.use_machine(name="Mine")


def test_a_machine_chosen_in_version_1_is_kept_and_reported(blender, sidebar):
    old = {"bound": "ROTATED_BOX", "width_mm": 238, "height_mm": 256}
    sidebar.width_mm, sidebar.height_mm = 238, 256
    sidebar.machine, sidebar.machine_values = "Bambu Lab P1, X1", json.dumps(old)
    add()
    assert "Choose it again" in record(cut(bound="ROTATED_BOX", use_sidebar=True)[0]).warnings
    assert sidebar.width_mm == 238
    blender.ops.small_pieces.use_machine(name=sidebar.machine)
    assert not record(cut(bound="ROTATED_BOX", use_sidebar=True)[0]).warnings


def test_a_cut_of_version_1_is_laid_out_nested_and_exported(blender, tmp_path):
    add()
    pieces = cut(bound="ROTATED_BOX", thickness=0.003)
    for name in ("machine", "spacing", "kerf", "layout", "nested", "notes", "is_solid"):
        record(pieces[0]).property_unset(name)
    for stored in (record(pieces[0]), *(piece.small_pieces for piece in pieces)):
        stored.version = 1
    blender.ops.small_pieces.lay_out(nest=True)
    blender.ops.small_pieces.export(directory=str(tmp_path), format="STL", nest=True)
    assert list(tmp_path.glob("Panel-bed-*.stl"))


def test_an_operator_takes_lengths_in_millimetres_too(blender):
    add()
    assert len(cut(bound="ALIGNED_BOX", width_mm=330, height_mm=440)) == 2
