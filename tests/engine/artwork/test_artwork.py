import numpy as np
import pytest
import shapely
import trimesh
from shapely import LineString, MultiLineString, MultiPolygon, box

from small_pieces.engine import AlignedBox, PartitionError, artwork
from small_pieces.engine.artwork import Artwork, Mark
from small_pieces.engine.artwork.engraving import engraved
from small_pieces.engine.fabrication import solid

BED = AlignedBox(200, 200)


def mark(geometry, cuts=False):
    return Mark("Engrave", "#0000ff", geometry, cuts)


@pytest.mark.parametrize("seed", range(3))
def test_the_shares_add_up_to_the_marks(seed):
    random = np.random.default_rng(seed)
    cells = shapely.voronoi_polygons(shapely.multipoints(random.uniform(0, 100, (12, 2))))
    pieces = list(shapely.intersection(cells.geoms, box(0, 0, 100, 100)))
    along_seams = shapely.get_parts(pieces[0].boundary)
    lines = MultiLineString([*shapely.linestrings(random.uniform(0, 100, (20, 4, 2))), *along_seams])
    dots = shapely.union_all(shapely.buffer(shapely.points(random.uniform(9, 91, (20, 2))), 8))
    shares = artwork.shared_out([mark(lines), mark(dots)], pieces)
    every = [each for share in shares for each in share]
    assert sum(each.geometry.length for each in every if not each.filled) == pytest.approx(lines.length)
    assert sum(each.geometry.area for each in every) == pytest.approx(dots.area)
    for piece, share in zip(pieces, shares, strict=True):
        assert all(piece.buffer(1e-9).covers(each.geometry) for each in share)


def test_a_mark_that_only_touches_a_piece_is_not_on_it():
    marks = [mark(box(10, 0, 20, 10)), mark(LineString([(10, 5), (20, 5)]))]
    assert artwork.clipped(marks, box(0, 0, 10, 10)) == ()


@pytest.mark.parametrize("letters, count", [(4, 1), (30, 30)])
def test_a_short_word_is_one_zone_and_a_long_one_has_a_zone_a_letter(letters, count):
    word = MultiPolygon([box(10 * n, 0, 10 * n + 7, 10) for n in range(letters)])
    zones = artwork.zones([mark(word), mark(LineString([(0, 50), (900, 50)]))], BED)
    assert len(zones.geoms) == count
    assert zones.contains_properly(word)


def test_a_hinge_is_one_zone_if_it_fits_the_bed():
    def hinge(slits):
        return mark(MultiLineString([[(5 * n, 0), (5 * n, 150)] for n in range(slits)]), cuts=True)

    assert artwork.zones([hinge(10)], BED).geoms[0].covers(box(0, 0, 45, 150))
    assert len(artwork.zones([hinge(80)], BED).geoms) == 80


def test_marks_are_engraved_and_slits_go_through():
    marks = [mark(box(10, 10, 30, 20)), mark(LineString([(40, 5), (40, 25)]), cuts=True)]
    mesh, warnings = engraved(solid(box(0, 0, 60, 30), 3), marks, 1)
    body = trimesh.Trimesh(mesh.vertices, mesh.triangles)
    assert (body.is_watertight, body.euler_number, warnings) == (True, 0, ())
    assert body.volume == pytest.approx(5400 - 200 - 20.3 * 0.4 * 3, abs=0.1)


def test_engraving_warns_when_it_is_shallower_or_parts_the_piece():
    marks = [mark(box(0, 0, 30, 30)), mark(LineString([(40, 0), (40, 30)]), cuts=True)]
    mesh, (shallower, parted) = engraved(solid(box(0, 0, 60, 30), 2), marks, 5)
    assert trimesh.Trimesh(mesh.vertices, mesh.triangles).volume == pytest.approx(3600 - 900 - 24)
    assert "1 mm deep" in shallower and "2 loose bodies" in parted


def test_artwork_is_stored_exactly():
    line = LineString([(0.1, 1 / 3), (2, 2)])
    whole = Artwork((Mark('Größe "1"', "#010203", line, True), mark(box(0, 0, 1, 1))), box(0, 0, 2, 2), line)
    assert artwork.load(artwork.dump(whole)) == whole


@pytest.mark.parametrize("text, cause", [("[]", "damaged"), ("{", "damaged"), ('{"version": 99}', "newer")])
def test_a_record_that_cannot_be_read(text, cause):
    with pytest.raises(PartitionError, match=cause):
        artwork.load(text)
