"""Paths of straight sides have a quick reader of their own, which must agree with the general one."""

from xml.etree.ElementTree import Element

import numpy as np
import pytest

from small_pieces.engine import PartitionError
from small_pieces.engine.formats.reading.svg.curves import chains_of


def chains(data):
    return chains_of(Element("path", d=data), 100, 100)


@pytest.mark.parametrize(
    "data",
    [
        "M0,0 10,0 10,5Z M20 0L30-1.5L30.5.5 20 0z",
        "M1 1",
        "M1 1Z M2 2 2 2 3 3",
        " M0 0L5 5 5 5L+9 0 M7 7 8 8 ",
    ],
)
def test_the_quick_reader_agrees(data):
    quick, general = chains(data), chains(data + "m0 0")
    assert len(quick) == len(general) and all(map(np.allclose, quick, general))


@pytest.mark.parametrize("data", ["M0 0 10L0 5 5", "M0 0 L1 1 2"])
def test_half_a_point_is_refused(data):
    with pytest.raises(PartitionError, match="path"):
        chains(data)
