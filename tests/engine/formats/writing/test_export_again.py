"""Making some pieces again, and what an export leaves for the next job."""

from dataclasses import replace

import pytest
import shapely
from coloured_pieces import GREEN, WHITE, lettered, on_beds, plain
from shapely import box

from small_pieces.engine import PartitionError, RotatedBox
from small_pieces.engine.formats import FORMATS, export
from small_pieces.engine.formats.reading import read_drawing
from small_pieces.engine.machines import Machine, find_machine

GROUP = on_beds(find_machine("P1S"), lettered(1), plain(2, WHITE), lettered(3))


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def test_some_pieces_get_files_of_their_own_and_no_other_file_is_touched(tmp_path):
    export([GROUP], tmp_path, FORMATS, extra={"kept.json": b"{}"})
    before = contents(tmp_path)
    done = export([GROUP], tmp_path, FORMATS, only=[2], overwrite=True)
    assert {path.name for path in done.files} == {f"Sign-2.{suffix}" for suffix in FORMATS}
    assert before.items() < contents(tmp_path).items() and "kept.json" in before and done.warnings == ()


@pytest.mark.parametrize("layout", [GROUP.layout, None])
def test_the_files_of_unchanged_pieces_stay_the_same_byte_for_byte(tmp_path, layout):
    group = replace(GROUP, layout=layout)
    changed = replace(group, pieces=(plain(1, GREEN, box(0, 0, 90, 100)), *group.pieces[1:]))
    for one, name in ((group, "first"), (changed, "second")):
        export([one], tmp_path / name, FORMATS)
    differing = {
        name for name, _ in contents(tmp_path / "first").items() - contents(tmp_path / "second").items()
    }
    stems = {"Sign-bed-01"} if layout else {"Sign-1", "Sign"}
    assert {name[:-4] for name in differing} == stems | {"Sign-map", "Sign-parts"}


def test_a_number_that_no_piece_has_is_refused(tmp_path):
    with pytest.raises(PartitionError, match="no piece 7"):
        export([GROUP], tmp_path, ["stl"], only=[1, 7])
    assert not contents(tmp_path)


def test_what_is_left_of_the_last_sheet_reads_back_as_stock(tmp_path):
    group = on_beds(Machine(RotatedBox(300, 200)), plain(1, None), plain(2, None, box(0, 0, 60, 100)))
    assert not any("offcut" in path.name for path in export([group], tmp_path, ["dxf"]).files)
    export([group], tmp_path, ["dxf"], offcuts=True, overwrite=True)
    left, taken = read_drawing(tmp_path / "Sign-offcut.svg").shape, box(97, 47, 163, 153)
    assert (
        shapely.area(left ^ (box(0, 0, 300, 200) - taken)) < 0.02 * taken.area
        and left.distance(box(100, 50, 160, 150)) > 2.99
    )
