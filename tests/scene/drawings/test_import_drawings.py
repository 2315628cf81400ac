import ezdxf
import numpy as np
import pytest
import shapely
from scenes import select

from small_pieces.scene.drawings import display, records
from small_pieces.scene.reading import read_outline

PAGE = 'width="600mm" height="300mm" viewBox="0 0 600 300"'
SIGN = (
    '<g fill="none"><rect width="400" height="200" stroke="red"/>'
    '<rect x="20" y="150" width="60" height="30" stroke="blue"/></g>'
)
LOGO = shapely.box(20, 20, 80, 50).exterior


@pytest.fixture
def sign(blender, svg_file):
    blender.ops.small_pieces.import_svg(filepath=str(svg_file(SIGN, PAGE)), layers="#0000FF = Mark")
    return blender.context.object


def read(blender, obj):
    """The object's shape and artwork, in millimetres."""
    outline = read_outline([obj], blender.context.evaluated_depsgraph_get())
    shape = shapely.transform(outline.shape, lambda points: points * 1000)
    return shape, records.artwork_of([obj], outline.frame, 1000)


def test_dxf_at_true_size_with_units_and_a_closed_gap(blender, tmp_path):
    document = ezdxf.new(units=4)
    document.modelspace().add_lwpolyline([(0.1, 0), (10, 0), (10, 5), (0, 5), (0, 0)])
    document.saveas(path := str(tmp_path / "plate.dxf"))
    with pytest.raises(RuntimeError, match=r"gap of 2.54 mm at \(0.050, 0.000\).*set Close Gaps"):
        blender.ops.small_pieces.import_dxf(filepath=path, units="IN")
    assert not blender.data.objects
    blender.ops.small_pieces.import_dxf(filepath=path, units="IN", close_gaps=0.003)
    assert blender.context.object.dimensions[:] == pytest.approx((0.254, 0.127, 0))


def test_marks_show_in_their_colour(blender, sign):
    (marks,) = display.displays_of(sign)
    assert marks.dimensions[:2] == pytest.approx((0.06, 0.03), abs=1e-3)
    assert marks.data.materials[0].diffuse_color[:] == pytest.approx((0, 0, 1, 1), abs=1e-4)
    assert blender.context.selected_objects == [sign]


def test_a_role_is_changed_from_the_list(blender, sign):
    def roles():
        return {layer.name: layer.role for layer in sign.small_pieces_drawing.layers}

    assert roles() == {"#ff0000": "CUT", "#0000ff": "MARK"}
    blender.ops.small_pieces.reread_drawing(key="#0000ff", role="AVOID")
    assert read(blender, sign)[1].avoid.area == pytest.approx(1800)
    blender.ops.small_pieces.reread_drawing(key="#0000ff", role="AUTO")
    assert roles()["#0000ff"] == "CUT"
    assert 'set "#0000ff" to Mark' in sign.small_pieces_drawing.warnings
    assert read(blender, sign)[0].area == pytest.approx(78_200)
    assert (len(blender.data.objects), len(blender.data.meshes), len(blender.data.materials)) == (1, 1, 0)


@pytest.mark.parametrize("fault", ["nothing to cut", "file is gone"])
def test_a_failed_reading_changes_nothing(blender, sign, tmp_path, fault):
    before = sign.data, display.displays_of(sign), records.drawing_of(sign)
    if fault == "file is gone":
        (tmp_path / "sign.svg").unlink()
    with pytest.raises(RuntimeError, match="Cannot read"):
        blender.ops.small_pieces.reread_drawing(key="#ff0000", role="IGNORE")
    assert (sign.data, display.displays_of(sign), records.drawing_of(sign)) == before


@pytest.mark.parametrize("then", ["nothing", "apply", "origin", "apply and read again"])
def test_marks_follow_the_object(blender, sign, then):
    sign.location, sign.rotation_euler, sign.scale = (1, 2, 3), (1, 0, 0.4), (2, 3, 1)
    blender.context.view_layer.update()
    if "apply" in then:
        blender.ops.object.transform_apply(location=False, rotation=False)
    if then == "origin":
        blender.ops.object.origin_set(type="ORIGIN_GEOMETRY")
    if "again" in then:
        blender.ops.small_pieces.reread_drawing()
    shape, artwork = read(blender, sign)
    assert shape.bounds == pytest.approx((0, 0, 800, 600), abs=1e-2)
    assert artwork.marks[0].geometry.hausdorff_distance(shapely.box(40, 60, 160, 150).exterior) < 1e-2


def test_a_mirrored_drawing_has_mirrored_marks(blender, sign):
    sign.scale.x = -1
    assert read(blender, sign)[1].marks[0].geometry.bounds == pytest.approx((320, 20, 380, 50), abs=1e-3)
    assert records.drawing_of(sign) is None


def test_the_drawing_is_saved_with_the_file(blender, sign, tmp_path):
    before = records.drawing_of(sign)
    blender.ops.wm.save_as_mainfile(filepath=(path := str(tmp_path / "sign.blend")))
    blender.ops.wm.open_mainfile(filepath=path)
    assert records.drawing_of(blender.data.objects["sign"]) == before
    assert before.marks[0].geometry.hausdorff_distance(LOGO) < 1e-9


@pytest.mark.parametrize("angle", [0, 0.3])
def test_parts_that_share_a_cut_line_stay_apart_and_fit_exactly(blender, svg_file, angle):
    tiles = "".join(f'<rect x="{x}" width="220" height="220" fill="none" stroke="red"/>' for x in (0, 220))
    blender.ops.small_pieces.import_svg(filepath=str(svg_file(tiles, PAGE)))
    obj = blender.context.object
    obj.rotation_euler.z = angle
    assert shapely.area(read(blender, obj)[0].geoms) == pytest.approx(np.full(2, 220**2), rel=1e-4)
    select(obj)
    blender.ops.small_pieces.partition(bound="ALIGNED_BOX", width=0.22, joint="DOVETAIL", effort="DRAFT")
    assert [len(piece.data.vertices) for piece in blender.context.selected_objects] == [4, 4]
