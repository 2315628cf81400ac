"""The assembly guide and the parts list."""

import base64
import re
import zlib
from dataclasses import replace
from xml.etree import ElementTree

import numpy as np
import pytest
import readers
import shapely
from coloured_pieces import GREEN, SQUARE, WHITE, lettered, on_beds, plain
from shapely import box

from small_pieces.engine import Partition
from small_pieces.engine.fabrication import Joints, Labels, assemble
from small_pieces.engine.formats import PieceSet, export, piece_set
from small_pieces.engine.machines import find_machine

SVG, LABEL = "{http://www.w3.org/2000/svg}", "{http://www.inkscape.org/namespaces/inkscape}label"
ROW = (box(0, 0, 60, 50), box(60, 0, 150, 50), box(150, 0, 200, 50))


def guide(group, folder):
    return ElementTree.parse(export([group], folder, ["svg"]).files[-2])


def words(page):
    return " ".join(text.text for text in page.findall(f"{SVG}g/{SVG}text"))


def pictures(page, name):
    return [group for group in page.iter(f"{SVG}g") if group.get(LABEL) == name]


def numbers(picture):
    texts = picture.findall(f"{SVG}g[@class='numbers']/{SVG}text")
    return [(int(text.text), float(text.get("x")), float(text.get("y"))) for text in texts]


def areas(picture, kind):
    paths = picture.findall(f"{SVG}g[@class='{kind}']/{SVG}path")
    return [
        shapely.Polygon(np.array(re.findall(r"([-\d.]+),([-\d.]+)", path.get("d")), float)) for path in paths
    ]


def pixel_at(picture):
    """The colour at a place in the picture."""
    element = picture.find(f"{SVG}image")
    data = element.get("{http://www.w3.org/1999/xlink}href").partition(",")[2]
    png = base64.b64decode(data)
    columns, rows = np.frombuffer(png[16:24], ">u4").tolist()
    image = (
        np.frombuffer(zlib.decompress(png[41:-16]), np.uint8).reshape(rows, -1)[:, 1:].reshape(rows, -1, 3)
    )
    left, top, width = (float(element.get(key)) for key in ("x", "y", "width"))
    return lambda x, y: tuple(image[int((y - top) / width * columns), int((x - left) / width * columns)])


@pytest.mark.parametrize("face_down", [False, True])
def test_the_back_mirrors_the_front_and_has_the_keys(tmp_path, face_down):
    assembly = assemble(Partition(ROW, 1, None), Joints("key", 8, 0.2), Labels(10, 0.6))
    page = guide(replace(piece_set(assembly), face_down=face_down), tmp_path)
    (front,), (back,) = pictures(page, "Front"), pictures(page, "Back")
    for picture, mirrored in ((front, face_down), (back, not face_down)):
        for (number, x, y), area, given in zip(numbers(picture), areas(picture, "pieces"), ROW, strict=True):
            assert area.contains(shapely.Point(x, y)) and ROW[number - 1] is given
            assert area.centroid.x == pytest.approx(abs(200 * mirrored - given.centroid.x), abs=1)
    seams = {round(abs(200 * (not face_down) - key.centroid.x)) for key in areas(back, "keys")}
    assert seams == {60, 150} and not areas(front, "keys")
    assert f"Make: {len(assembly.keys)} x key" in words(page)


def test_each_step_joins_a_piece_to_those_before_it(tmp_path):
    group = piece_set(assemble(Partition(ROW, 1, None), Joints("dovetail", 8, 0.2)))
    assert "1) Lay down 2. 2) Join 3 to 2. 3) Join 1 to 2." in words(
        guide(replace(group, order=(2, 3, 1)), tmp_path)
    )
    staged = replace(group, stages=(((2,), (3,)), ((2, 3), (1,))), bought=(("Magnet", 4),), copies=2)
    said = words(guide(staged, tmp_path / "staged"))
    assert said.endswith("1) Push 3 onto 2. 2) Push 1 onto 2 + 3.") and "Buy: 8 x Magnet" in said


def test_the_front_shows_a_solids_colours_in_their_places(tmp_path):
    group = PieceSet("Sign", (lettered(1), plain(2, GREEN, box(100, 0, 300, 40))), None)
    colour = pixel_at(pictures(guide(group, tmp_path), "Front")[0])
    assert [colour(*at) for at in ((50, 50), (10, 50), (200, 80), (200, 20))] == [
        (255, 255, 255),
        (0, 128, 0),
        (0, 128, 0),
        (255, 255, 255),
    ]
    assert min(colour(25 + step / 20, 50)[0] for step in range(10)) < 100  # the line round the patch
    colour = pixel_at(pictures(guide(replace(group, face_down=True), tmp_path / "down"), "Front")[0])
    assert [colour(*at) for at in ((250, 50), (100, 20))] == [(0, 128, 0), (255, 255, 255)]


def lifted(piece, height, **more):
    placement = np.eye(4)
    placement[2, 3] = height
    return replace(piece, placement=placement, **more)


def test_a_model_cut_in_height_is_exploded_with_each_number_on_its_piece(tmp_path):
    pieces = lifted(plain(1, None), 0, neighbours=(2,)), lifted(plain(2, None), 60, neighbours=(1,))
    (picture,) = pictures(guide(PieceSet("Tower", pieces, None), tmp_path), "Exploded")
    found, colour = numbers(picture), pixel_at(picture)
    assert [number for number, *_ in found] == [1, 2, 1, 2] and found[0][2] > found[1][2]
    # The first is tinted blue, and the second orange.
    assert [np.argmax(colour(x, y)) for _, x, y in found] == [2, 0, 2, 0]


def test_layers_have_their_own_pictures_and_files(tmp_path):
    board = lifted(plain(2, GREEN), 0, material="Board", name="Sign Board 2")
    letter = lifted(plain(1, WHITE, box(20, 20, 40, 60)), 3, material="Letters", name="Sign Letters 1")
    first, second = pictures(guide(PieceSet("Sign", (letter, board), None), tmp_path), "Front")
    assert [number for picture in (first, second) for number, *_ in numbers(picture)] == [2, 1]
    assert areas(second, "below")[0].equals(SQUARE) and areas(second, "pieces")[0].equals(box(20, 40, 40, 80))
    for group, names in (
        (PieceSet("Sign", (letter, board), None), ["Sign-Letters.3mf", "Sign-Board.3mf"]),
        (on_beds(find_machine("MK4"), letter, board), ["Sign-Letters-bed-01.3mf", "Sign-Board-bed-02.3mf"]),
    ):
        assert [path.name for path in export([group], tmp_path / names[0], ["3mf"]).files[:-2]] == names


def test_pieces_that_are_alike_are_listed_so(tmp_path):
    squares = tuple(box(50 * n, 0, 50 * n + 50, 50) for n in range(3))
    done = export(
        [piece_set(assemble(Partition((*squares, ROW[2].buffer(-0.5, join_style="mitre")), 1, None)))],
        tmp_path,
        ["svg"],
    )
    assert [row["alike"] for row in readers.rows(done.files[-1])] == ["", "1", "1", ""]
    assert "make them all: 1-3." in words(ElementTree.parse(done.files[-2]))


def test_the_parts_list_weighs_each_piece_and_material_with_totals(tmp_path):
    key = replace(plain(0, None, box(0, 0, 10, 10)), name="Key", quantity=5)
    group = PieceSet(
        "Sign", (lettered(1), plain(2, WHITE)), None, keys=(key,), bought=(("=Pin", 3),), copies=2
    )
    rows = readers.rows(export([group], tmp_path, ["stl"], density=2).files[-1])
    columns = [
        "name",
        "quantity",
        "volume_cm3",
        "solid_weight_g",
        "volume_cm3 (Green)",
        "solid_weight_g (White <&>)",
    ]
    assert [[row[column] for column in columns] for row in rows] == [
        ["Sign 1", "2", "70.00", "140.00", "60.00", "20.00"],
        ["Sign 2", "2", "60.00", "120.00", "", "120.00"],
        ["Key", "10", "3.00", "6.00", "3.00", ""],
        ["'=Pin", "6", "", "", "", ""],
        ["Total", "14", "133.00", "266.00", "63.00", "140.00"],
    ]
