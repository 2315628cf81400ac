"""Keep Seams, locks, changed pieces and the export of some. The panel takes 3 x 2 pieces."""

import json

import bpy
import pytest
import shapely
from scenes import add, cut, outline, record, reopen, reports, select, snapshot, world_points

from small_pieces.engine.keeping import KEPT_FILE, read_kept

BOARD = shapely.box(0, 0, 0.6, 0.38)
NOTCHED = BOARD - shapely.box(0.05, -1, 0.08, 0.03)
MADE = {"joint": "DOVETAIL", "labels": True, "thickness": 0.004}


@pytest.fixture
def board(blender):
    return add(BOARD, "Board")


def reshape(shape):
    """Give the source another outline, as editing it would."""
    selected, other = bpy.context.selected_objects, add(shape)
    bpy.data.objects["Board"].data = other.data
    bpy.data.objects.remove(other)
    select(*selected)


def corners(pieces):
    return {piece.small_pieces.number: world_points(piece).tobytes() for piece in pieces}


def changed(pieces):
    return [piece.small_pieces.number for piece in pieces if piece.small_pieces.changed]


def export(folder, **arguments):
    bpy.ops.small_pieces.export(directory=str(folder), **arguments)
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def test_only_the_piece_with_the_change_is_made_and_exported_again(blender, board, tmp_path):
    before = corners(cut(**MADE, nest=True))
    files = export(tmp_path / "out", nest=True)
    assert sorted(read_kept(files[KEPT_FILE])[""].fingerprints) == sorted(before)
    reshape(NOTCHED)
    reopen(tmp_path)
    after = corners(pieces := cut(**MADE, nest=True, keep_seams=True))
    (number,) = changed(pieces)
    assert [own for own in before if before[own] != after[own]] == [number]
    reopen(tmp_path)
    blender.ops.small_pieces.select(changed=True)
    again = export(tmp_path / "out", nest=True)
    assert again.keys() - files.keys() == {f"Board-{number:02}.stl"} and again.items() >= files.items()
    assert not changed(blender.data.objects)


def test_one_changed_letter_leaves_the_other_files_as_they_were(blender, board, tmp_path):
    board.modifiers.new("Solidify", "SOLIDIFY").thickness = 0.004
    blender.ops.object.text_add(location=(0.04, 0.05, 0.001))
    letters = blender.context.object
    letters.data.body, letters.data.size, letters.data.extrude = "1987", 0.06, 0.001
    select(board, letters)
    cut(joint="DOVETAIL")
    files = export(tmp_path)
    blender.ops.small_pieces.show_source()
    assert set(blender.context.visible_objects) == {board, letters}
    letters.data.body = "1978"
    select(letters)
    (number,) = changed(cut(joint="DOVETAIL", keep_seams=True))
    again = export(tmp_path, overwrite=True)
    assert [name for name in files if name.endswith("stl") and files[name] != again[name]] == [
        f"Board-{number:02}.stl"
    ]


def test_showing_the_source_and_then_the_pieces_changes_nothing(blender, board):
    cut(joint="KEY")
    before = snapshot()
    blender.ops.small_pieces.show_source()
    assert blender.context.visible_objects == blender.context.selected_objects == [board]
    blender.ops.small_pieces.show_source()
    assert snapshot() == before


def test_a_cut_of_an_earlier_release_is_exported_and_cut_again(blender, board, tmp_path):
    stored = record(cut(**MADE)[0])
    for name in ("choices", "kept", "extras", "source_state", "glance", "details", "proofs", "remedies"):
        stored.property_unset(name)
    stored.version = 2
    assert sum(name.endswith("stl") for name in export(tmp_path)) == 6
    with pytest.raises(RuntimeError, match="earlier Small Pieces"):
        blender.ops.small_pieces.edit_seams()
    assert record(cut(use_sidebar=True)[0]).kept


def test_a_change_counts_until_the_piece_is_exported(board):
    cut()
    reshape(NOTCHED)
    assert changed(cut(keep_seams=True)) == changed(cut(keep_seams=True)) != []


@pytest.mark.parametrize(
    ("arguments", "is_kept"),
    [
        ({}, False),
        ({"keep_seams": True}, True),
        ({"use_sidebar": True}, True),
        ({"use_sidebar": True, "keep_seams": False}, False),
        ({"use_sidebar": True, "goal": "TIDY"}, False),
    ],
)
def test_seams_are_kept_in_the_sidebar_and_where_a_call_asks(board, arguments, is_kept):
    first = outline(cut(height=0.22)[0])
    reshape(shapely.box(0, 0, 0.615, 0.38))
    pieces = cut(height=0.22, **arguments)
    assert bool(changed(pieces)) == is_kept
    assert not is_kept or (outline(pieces[0]) ^ first).area < 1e-7


def test_another_design_is_cut_afresh_only_where_nobody_asked_to_keep(board):
    cut(height=0.22)
    reshape(shapely.Polygon([(0, 0), (0.3, 0), (0, 0.25)]))
    before = snapshot()
    with pytest.raises(RuntimeError, match="afresh"):
        cut(keep_seams=True)
    assert snapshot() == before
    assert "all pieces are new" in record(cut(height=0.22, use_sidebar=True)[0]).warnings


def test_a_locked_piece_outlasts_a_fresh_start_and_a_change_inside_it(blender, board, tmp_path):
    pieces = cut(**MADE)
    piece = next(piece for piece in pieces if outline(piece).contains(shapely.Point(0.06, 0.02)))
    number, before = piece.small_pieces.number, corners(pieces)
    select(piece)
    blender.ops.small_pieces.lock()
    reshape(NOTCHED)
    reopen(tmp_path)
    pieces = cut(**MADE, seed=3, width=0.3)
    assert corners(pieces)[number] == before[number] and number not in changed(pieces)
    assert "locked" in record(pieces[0]).warnings.lower()
    blender.ops.small_pieces.lock(unlock=True)
    assert corners(cut(**MADE, width=0.3, keep_seams=True)).get(number) != before[number]


def test_export_says_that_the_source_has_changed(board, tmp_path, capfd):
    cut()
    board.location.x += 1
    export(tmp_path / "moved", format="SVG")
    assert "has changed" not in reports(capfd)
    reshape(NOTCHED)
    reopen(tmp_path)
    export(tmp_path / "notched", format="SVG")
    assert 'The source of "Board" has changed' in reports(capfd)


def test_a_damaged_kept_cut_is_refused_and_nothing_changes(board):
    stored = record(cut()[0])
    stored.kept, before = json.dumps(json.loads(stored.kept))[:-40], snapshot()
    with pytest.raises(RuntimeError, match="damaged"):
        cut(keep_seams=True)
    assert snapshot() == before
    assert len(cut()) == 6
