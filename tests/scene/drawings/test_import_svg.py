import pytest
from forms import clean, edit

FRAME = '<path fill-rule="evenodd" d="M0 0H66V44H0ZM10 5H30V15H10Z"/>'
PAGE = 'width="100cm" height="100cm" viewBox="0 0 100 100"'


@pytest.mark.parametrize(
    "system, scale, millimetre",
    [("METRIC", 1, 1e-3), ("METRIC", 0.001, 1), ("IMPERIAL", 0.0254, 1 / 25.4), ("NONE", 1, 1e-3)],
)
def test_true_size_in_any_scene_and_an_exact_fit(blender, svg_file, system, scale, millimetre):
    units = blender.context.scene.unit_settings
    units.system, units.scale_length = system, scale
    assert blender.ops.small_pieces.import_svg(filepath=str(svg_file(FRAME, PAGE))) == {"FINISHED"}
    obj = blender.context.object
    assert (obj.name, obj.select_get()) == ("sign", True)
    assert obj.dimensions[:] == pytest.approx((660 * millimetre, 440 * millimetre, 0))
    assert sum(face.area * face.normal.z for face in obj.data.polygons) == pytest.approx(
        270400 * millimetre**2
    )
    blender.ops.small_pieces.partition(bound="ALIGNED_BOX", width=220 * millimetre, effort="DRAFT")
    assert len(blender.context.selected_objects) == 6


def test_options_do_not_carry_over(blender, svg_file):
    path = str(svg_file(FRAME, PAGE))
    blender.ops.small_pieces.import_svg(filepath=path, size=1.5, reading="OUTLINES")
    assert blender.context.object.dimensions[:] == pytest.approx((1.5, 1, 0))
    blender.ops.small_pieces.import_svg(filepath=path)
    assert blender.context.object.dimensions.x == pytest.approx(0.66)


def test_millimetres_taken_for_metres_are_refused(blender, svg_file):
    blender.ops.small_pieces.import_svg(filepath=str(svg_file(FRAME, PAGE)), size=500)
    with pytest.raises(RuntimeError, match="scale"):
        blender.ops.small_pieces.partition()


@pytest.mark.parametrize("halfway", [False, True])
def test_a_failure_changes_nothing(blender, svg_file, monkeypatch, halfway):
    def fail(*_):
        raise MemoryError

    monkeypatch.setattr("small_pieces.scene.drawings.importing.select_only", fail)
    edit(obj := clean())
    with pytest.raises(RuntimeError, match="MemoryError" if halfway else "Convert text to paths"):
        blender.ops.small_pieces.import_svg(filepath=str(svg_file(FRAME if halfway else "<text>Sign</text>")))
    assert (list(blender.data.objects), list(blender.data.meshes)) == ([obj], [obj.data])
    assert (blender.context.mode, blender.context.selected_objects) == ("EDIT_MESH", [obj])
