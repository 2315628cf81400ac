from argparse import ArgumentTypeError

import pytest

from small_pieces.cli import sizes
from small_pieces.cli.arguments import parse


@pytest.mark.parametrize(
    "words, sides",
    [
        *((words, (250, 210)) for words in (["250x210"], ["250 X 210"], ["250*210"], ["250\u00d7210 mm"])),
        *((words, (250, 210)) for words in (["250", "X", "210"], ["250x", "210"], ["250", "x210"])),
        *((words, (250, 210)) for words in (["25x21cm"], ["25cm x 210mm"], ["250mmx210"], [".25x0,21M"])),
        (["25cm"], (250, 250)),
        (["10in"], (254, 254)),
        (['10"x1/2"'], (254, 12.7)),
        (["220,5"], (220.5, 220.5)),
        (["220,5x1e2"], (220.5, 100)),
    ],
)
def test_beds(words, sides):
    options = parse(["--bed", *words, "x.svg"], "small-pieces")
    assert options.bed == pytest.approx(sides)
    assert options.file.name == "x.svg"


@pytest.mark.parametrize(
    "text",
    [
        "",
        "x",
        "250x",
        "0",
        "-5",
        "nan",
        "inf",
        "1e999",
        "1/0",
        "250,210",
        "1.000,5",
        "25 0",
        "1 1/2in",
        "9px",
        "25cm x 21",
        "1x2x3",
    ],
)
def test_what_is_no_bed_or_could_be_two(text):
    with pytest.raises(ArgumentTypeError):
        sizes.bed(text)


def test_a_comma_before_three_digits():
    assert sizes.length("0,125in") == pytest.approx(3.175)
    with pytest.raises(ArgumentTypeError, match=r"write 1000 or 1\.000"):
        sizes.length("1,000")


@pytest.mark.parametrize("text", ["1,1,2.5", "1, 1, 2.5", "1 1 2.5", "1:1:2,5", "1; 1; 2,5"])
def test_shares(text):
    assert sizes.shares(text) == (1, 1, 2.5)


@pytest.mark.parametrize("text", ["", "4", "1,0", "1,,2", "1,nan", "1,5 2,5"])
def test_what_are_no_shares(text):
    with pytest.raises(ArgumentTypeError):
        sizes.shares(text)
