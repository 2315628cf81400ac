import re
from dataclasses import astuple
from itertools import chain
from pathlib import Path

import pytest
import shapely
from scenes import add, cut, record, reports, select

import small_pieces
from small_pieces import registration
from small_pieces.engine import fabrication
from small_pieces.operators.fields import GROUPS, SWITCHES
from small_pieces.panels.base import hidden_settings
from small_pieces.scene.preview import forecast, refresh
from small_pieces.scene.settings import presets
from small_pieces.scene.settings.properties import NAMES
from small_pieces.scene.settings.rules import RULES

ROOT = Path(small_pieces.__file__).parent


@pytest.fixture
def settings(blender):
    return blender.context.scene.small_pieces


@pytest.fixture
def presets_file(monkeypatch, tmp_path):
    monkeypatch.setattr(presets, "_file", lambda: tmp_path / "presets" / "machines.json")
    return presets._file()


def shown(blender):
    """What the sidebar shows once its timer has run."""
    blender.context.view_layer.update()
    refresh.look_up(blender.context)
    while blender.app.timers.is_registered(refresh._work) and refresh._work() is not None:
        pass
    return refresh.look_up(blender.context)


def test_the_forecast_follows_the_selection_the_settings_and_edits(blender, settings):
    assert "Select a mesh" in shown(blender).problem
    panel = add()
    settings.width = settings.height = 0.22
    assert astuple(shown(blender))[:3] == ("Panel", "660 \xd7 440 mm", "At least 6 pieces")
    panel.scale.x = 2
    assert shown(blender).outlook == "At least 12 pieces"
    assert int(re.search(r"estimate is (\d+)", shown(blender).ceiling)[1]) >= 12
    settings.bound, settings.areas = "AREA", "1 2 3"
    assert shown(blender).outlook == "3 pieces"


def test_the_forecast_says_why_a_shape_cannot_be_cut(blender, settings):
    add(name="Speck").scale.x = 0
    assert "Speck" in shown(blender).problem
    add(shapely.box(0, 0, 500, 300))
    assert "scale" in shown(blender).problem


def test_a_piece_stands_for_its_shape_in_the_forecast(blender, settings):
    add().modifiers.new("Solidify", "SOLIDIFY").thickness = 0.004
    select(cut()[0])
    assert shown(blender).size == "660 \xd7 440 \xd7 4 mm"


def test_drawing_does_no_geometry(blender, monkeypatch):
    add()
    monkeypatch.setattr(forecast, "forecast_steps", lambda *_, **__: pytest.fail("the shape was read"))
    assert refresh.look_up(blender.context) is None
    assert blender.app.timers.is_registered(refresh._work)


def test_a_heavy_shape_shows_its_size_and_is_read_only_when_asked(blender, settings, monkeypatch):
    blender.ops.mesh.primitive_grid_add(x_subdivisions=105, y_subdivisions=105, size=0.5)
    assert shown(blender).is_read
    monkeypatch.setattr(forecast, "_LIGHT_VERTICES", 10_000)
    refresh.forget()
    assert not shown(blender).is_read and shown(blender).size == "500 \xd7 500 mm"
    refresh.ask(blender.context, in_full=True)
    assert shown(blender).outlook.startswith("At least")


def test_a_script_can_ask_for_the_estimate(blender, settings, capfd):
    with pytest.raises(RuntimeError, match="Select a mesh"):
        blender.ops.small_pieces.estimate()
    add()
    blender.ops.small_pieces.estimate()
    assert re.search(r"At least 6 pieces\. The paper's estimate is \d+", reports(capfd))


def test_only_the_settings_that_apply_are_shown_and_used(blender, settings):
    add()
    blender.ops.small_pieces.use_machine(name="K40")
    settings.kerf_mm, settings.copies, settings.nest = 0.2, 3, False
    shown(blender)
    hidden = hidden_settings(blender.context)
    assert {"tower", "slicer", "apart", "straight_down", "clearance"} <= hidden and "kerf" not in hidden
    blender.ops.small_pieces.use_machine(name="Prusa MK4")
    assert {"kerf", "bit", "stock"} <= hidden_settings(blender.context)
    found = record(cut(bound="ROTATED_BOX", use_sidebar=True)[0])
    assert found.kerf == 0 and "times" not in found.glance


def test_the_sidebar_learns_that_a_source_has_changed(blender):
    panel = add()
    made = cut()[0].small_pieces.cut
    assert shown(blender) and not refresh.is_stale(made)
    blender.ops.small_pieces.show_source()
    panel.scale.x = 1.01
    assert shown(blender) and refresh.is_stale(made)


def test_every_setting_has_a_field_and_f3_finds_every_operator(blender):
    source = "".join(path.read_text() for path in (ROOT / "panels").glob("*.py"))
    placed = {
        *chain(*GROUPS.values()),
        *SWITCHES.values(),
        *chain(*(rule.fields for rule in RULES.values())),
        "bound",
    }
    assert [name for name in NAMES if name not in placed and f'"{name}"' not in source] == []
    menus = (ROOT / "panels" / "menus.py").read_text()
    unlisted = {name for name in dir(blender.ops.small_pieces) if f'.{name}"' not in menus}
    in_file_menu = {"export", "fit_test", "import_svg", "import_dxf", "import_model"}
    assert unlisted - in_file_menu == {
        "estimate",
        "reread_drawing",
        "use_machine",
        "save_machine",
        "delete_machine",
    }


def test_a_bed_keeps_its_true_size_when_the_unit_scale_changes(blender, settings):
    blender.ops.small_pieces.use_machine(name="Prusa MINI")
    assert settings.width == pytest.approx(0.18)
    blender.context.scene.unit_settings.scale_length = 0.001
    assert (settings.width, presets.current(settings)) == (pytest.approx(180), "Prusa MINI")
    settings.width = 170
    assert presets.current(settings) is None


def test_a_machine_is_saved_used_and_deleted(blender, settings, presets_file):
    operators = blender.ops.small_pieces
    settings.bound, settings.diameter, settings.margin = "DISK", 0.123, 0.002
    operators.save_machine(name="Mine/Ünï")
    operators.use_machine(name="K40")
    operators.use_machine(name="Mine/Ünï")
    assert (settings.bound, settings.diameter, settings.margin) == pytest.approx(("DISK", 0.123, 0.002))
    operators.delete_machine(name="Mine/Ünï")
    with pytest.raises(RuntimeError, match="no preset named"):
        operators.use_machine(name="Mine/Ünï")


@pytest.mark.parametrize("text", ["{", '{"version": 1, "machines": {"A": {"bound": "DISK", "bed": 1}}}'])
def test_damaged_presets_are_named_and_not_overwritten(blender, presets_file, text):
    presets_file.parent.mkdir()
    presets_file.write_text(text)
    with pytest.raises(RuntimeError, match=r"Mend or delete .*machines\.json"):
        blender.ops.small_pieces.save_machine(name="Mine")
    assert presets_file.read_text() == text


def test_every_operator_and_field_has_a_tooltip(blender, settings):
    operators = [
        getattr(blender.ops.small_pieces, name).get_rna_type() for name in dir(blender.ops.small_pieces)
    ]
    fields = [field for owner in operators for field in owner.properties if field.is_runtime]
    fields = [field for field in fields if not field.identifier.startswith(("filepath", "filter_"))]
    choices = [item for field in fields if field.type == "ENUM" for item in field.enum_items]
    assert len(fields) > 30
    assert [thing.identifier for thing in (*operators, *fields, *choices) if not thing.description] == []


def test_the_panels_name_only_operators_and_icons_that_exist(blender):
    source = "".join(
        path.read_text() for name in ("panels", "operators") for path in (ROOT / name).glob("*.py")
    )
    icons = blender.types.UILayout.bl_rna.functions["label"].parameters["icon"].enum_items.keys()
    assert set(re.findall(r'icon="(\w+)"', source)) < set(icons)
    assert set(re.findall(r'"small_pieces\.(\w+)"', source)) == set(dir(blender.ops.small_pieces))


def test_disabling_leaves_nothing_behind(blender):
    def traces():
        functions = [f for name in ("VIEW3D_MT_object", "TOPBAR_MT_file_export") for f in drawn(name)]
        functions += [f for handlers, _ in refresh.HANDLERS for f in handlers]
        return [
            *(name for name in dir(blender.types) if name.startswith("SMALL_PIECES")),
            *(owner for owner, *_ in registration._listed("POINTERS") if hasattr(owner, "small_pieces")),
            *(function for function in functions if function.__module__.startswith("small_pieces")),
            *filter(blender.app.timers.is_registered, [refresh._work]),
        ]

    def drawn(menu):
        return getattr(blender.types, menu)._dyn_ui_initialize()

    enabled = traces()
    refresh.look_up(blender.context)
    small_pieces.unregister()
    left = traces()
    small_pieces.register()
    assert enabled and not left and traces() == enabled


def test_the_defaults_are_the_engine_s(blender, settings):
    names = ("joint_size_mm", "clearance_mm", "label_height_mm", "label_depth_mm")
    expected = [getattr(fabrication, name.upper()) for name in names]
    assert [getattr(settings, name) for name in names] == pytest.approx(expected)
