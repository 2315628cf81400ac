"""Materials apart, copies and offcuts."""

import bpy
import pytest
import shapely
from scenes import add, cut, outline, record, reopen, select, snapshot, world_points

from small_pieces.engine.formats.reading import read_drawing

PAGE = '<svg xmlns="http://www.w3.org/2000/svg" width="500mm" height="200mm" viewBox="0 0 500 200">{}</svg>'
SEA = '<g id="Sea"><rect x="20" y="30" width="400" height="150" fill="#0044aa"/></g>'
LAND = '<g id="Land"><rect x="60" y="60" width="100" height="70" fill="#22aa44"/></g>'


def imported(folder, body, **arguments):
    (folder / "Map.svg").write_text(PAGE.format(body))
    bpy.ops.small_pieces.import_svg(filepath=str(folder / "Map.svg"), **arguments)
    return bpy.context.object


def files(folder, **arguments):
    bpy.ops.small_pieces.export(directory=str(folder / "out"), **arguments)
    return sorted(path.name for path in (folder / "out").iterdir())


def test_layers_are_stacked_and_get_sheets_of_their_own(blender, tmp_path):
    imported(tmp_path, SEA + LAND)
    cut(machine="K40", bound="ROTATED_BOX", apart=True, nest=True, thickness=0.003, thicknesses="Sea=6")
    reopen(tmp_path)
    tops = {
        (piece.small_pieces.material, round(1000 * world_points(piece)[:, 2].max()))
        for piece in blender.context.selected_objects
    }
    assert tops == {("Sea", 6), ("Land", 9)}
    blender.ops.small_pieces.lay_out()
    sheets = [name for name in files(tmp_path, format="SVG", nest=True) if "bed" in name]
    assert [sum(material in name for name in sheets) for material in ("Sea", "Land")] == [2, 1]


def test_the_seams_of_the_active_piece_s_layer_are_edited(blender, tmp_path):
    imported(tmp_path, SEA + LAND)
    pieces = cut(apart=True, width=0.09)
    select(*sorted(pieces, key=lambda piece: piece.small_pieces.material))
    blender.ops.small_pieces.edit_seams()
    assert len(blender.context.object.data.edges) == 1
    blender.ops.small_pieces.edit_seams()
    again = blender.context.selected_objects
    assert len(again) == len(pieces) and not any(piece.small_pieces.changed for piece in again)


def test_a_drawing_s_colours_become_the_materials_of_a_print(blender, tmp_path):
    imported(tmp_path, SEA + LAND)
    pieces = cut(thickness=0.004)
    assert len({material for piece in pieces for material in piece.data.materials}) == 2
    files(tmp_path, format="THREE_MF")
    blender.ops.small_pieces.remove()
    assert not [material for material in blender.data.materials if material.small_pieces.version]


def test_drawings_keep_their_place_on_the_page(blender, tmp_path):
    sea, land = (outline(imported(tmp_path, body, keep_place=True)) for body in (SEA, LAND))
    assert [*sea.bounds, *land.bounds] == pytest.approx([0.02, 0.02, 0.42, 0.17, 0.06, 0.07, 0.16, 0.14])


def test_the_pixels_of_an_svg_take_the_given_size(blender, tmp_path):
    (tmp_path / "a.svg").write_text(
        '<svg xmlns="http://www.w3.org/2000/svg"><rect width="720" height="72"/></svg>'
    )
    blender.ops.small_pieces.import_svg(filepath=str(tmp_path / "a.svg"), dpi=72)
    assert outline(blender.context.object).bounds[2] == pytest.approx(0.254)


def test_copies_are_cut_once_and_laid_out_together(blender, tmp_path):
    add(shapely.box(0, 0, 0.1, 0.1))
    assert record(cut(copies=5, nest=True)[0]).glance.splitlines() == ["1 piece, 5 times", "2 beds"]
    before = snapshot()
    blender.ops.small_pieces.lay_out()
    assert sum("copy" in obj.name for obj in blender.data.objects) == 4
    sheets = [name for name in files(tmp_path, format="SVG", nest=True) if "bed" in name]
    assert sum(len(read_drawing(tmp_path / "out" / name).shape.geoms) for name in sheets) == 5
    blender.ops.small_pieces.lay_out()
    assert snapshot() == before


def test_an_offcut_is_used_first_and_what_is_left_serves_the_next_job(blender, tmp_path):
    select(add(shapely.box(0, 0, 0.1, 0.05), "Tile"), add(shapely.box(1, 1, 1.3, 1.06), "Offcut"))
    (piece,) = cut(width=0.4, stock="Offcut")
    blender.ops.small_pieces.lay_out()
    bed = shapely.multipoints(world_points(record(piece).beds)).convex_hull
    assert bed.area == pytest.approx(0.3 * 0.06, rel=1e-4) and bed.buffer(1e-6).covers(outline(piece))
    assert "Tile-offcut.svg" in files(tmp_path, format="SVG", nest=True)
    (piece,) = cut(width=0.4, stock_file=str(tmp_path / "out" / "Tile-offcut.svg"))
    blender.ops.small_pieces.lay_out()
    assert shapely.multipoints(world_points(record(piece).beds)).convex_hull.area < bed.area


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"stock": "Nothing"}, "no object or collection"),
        ({"stock_file": "missing.svg"}, "missing.svg"),
        ({"copies": 0}, "copies"),
        ({"apart": True, "thicknesses": "Sea"}, "a name and a value"),
        ({"apart": True, "thicknesses": "Sea=thick"}, "Give millimetres"),
        ({"apart": True, "thicknesses": "Sky=3"}, 'no material "Sky"'),
    ],
)
def test_bad_input_is_named_and_changes_nothing(blender, tmp_path, arguments, cause):
    imported(tmp_path, SEA + LAND)
    before = snapshot()
    with pytest.raises(RuntimeError, match=cause):
        cut(**arguments)
    assert snapshot() == before
