import errno
import re
from pathlib import Path
from xml.etree import ElementTree

import ezdxf
import pytest
import readers
import shapely
import shapes
import trimesh
from shapely import affinity, box

from small_pieces.engine import AlignedBox, ConvexBed, Disk, Partition, PartitionError, RotatedBox, partition
from small_pieces.engine.fabrication import Joints, Labels, assemble
from small_pieces.engine.formats import FORMATS, export_assembly

BED = RotatedBox(250, 210)
OCTAGON = ConvexBed(shapely.Point(0, 0).buffer(150, quad_segs=2))
SVG = "{http://www.w3.org/2000/svg}"
each_drawing = pytest.mark.parametrize("suffix", ["svg", "dxf"])


def of(*pieces, bound=BED):
    return assemble(Partition(pieces, 1, bound), labels=Labels(10, 0.6))


def contents(folder):
    return {path.name: path.is_file() and path.read_bytes() for path in folder.iterdir()}


@pytest.fixture(scope="module", params=[BED, AlignedBox(220, 180), Disk(130), OCTAGON], ids=shapes.rule)
def job(request, tmp_path_factory):
    shape = affinity.rotate(affinity.scale(shapes.random_shape(1), 3.5, 3.5), 20)
    cut = partition(shape, request.param, effort="draft")
    assembly = assemble(cut, Joints("puzzle", 8, 0.2), Labels(10, 0.6))
    folder = tmp_path_factory.mktemp("export")
    assert export_assembly(assembly, folder, FORMATS, title="Sign", thickness=4).warnings == ()
    return assembly, folder


def volume(part):
    return 4 * part.outline.area - 0.6 * (part.label.grooves.area if part.label else 0)


def test_each_stl_is_watertight_and_lies_on_the_bed(job):
    assembly, folder = job
    bed = assembly.bound.bed()
    if not isinstance(assembly.bound, Disk):
        bed = affinity.translate(bed, -bed.bounds[0], -bed.bounds[1])
    for part, path in zip(assembly.parts, sorted(folder.glob("*.stl")), strict=True):
        body = trimesh.load_mesh(path)
        assert body.is_volume and body.volume == pytest.approx(volume(part), rel=1e-5)
        assert body.euler_number == 2 - 2 * len(part.outline.interiors)  # one body, with its holes
        assert bed.covers(shapely.multipoints(body.vertices[:, :2])) and list(body.bounds[:, 2]) == [0, 4]


def test_the_3mf_holds_every_piece_by_name(job):
    assembly, folder = job
    objects = readers.three_mf_objects(folder / "Sign.3mf")
    assert len({shift for _, _, shift in readers.three_mf_items(folder / "Sign.3mf")}) == len(objects)
    for part, (name, vertices, triangles) in zip(assembly.parts, objects, strict=True):
        assert name == f"Sign {part.number:02}"
        assert trimesh.Trimesh(vertices, triangles).volume == pytest.approx(volume(part), rel=1e-5)


@each_drawing
def test_drawings_read_back_with_their_size_holes_and_label(job, suffix):
    assembly, folder = job
    for part in assembly.parts:
        path = folder / f"Sign-{part.number:02}.{suffix}"
        cut, body = readers.cut_shape(path), trimesh.load_mesh(path.with_suffix(".stl"))
        assert len(cut.interiors) == len(part.outline.interiors)
        assert cut.area == pytest.approx(part.outline.area, rel=1e-5)
        # Its corners are the STL's, so it is neither mirrored nor turned otherwise.
        corners = shapely.points(
            body.vertices[body.vertices[:, 2] == 4, :2] - body.bounds[0, :2] + cut.bounds[:2]
        )
        assert shapely.distance(corners, cut.boundary).max() < 1e-3
        marks = [shapely.LineString(run) for run, _ in readers.LAYERS[suffix](path).get("labels", [])]
        assert bool(marks) == bool(part.label) and all(map(cut.contains, marks))


def test_the_parts_list_gives_size_area_and_neighbours(job):
    assembly, folder = job
    for part, row in zip(assembly.parts, readers.rows(folder / "Sign-parts.csv")[:-1], strict=True):
        size = trimesh.load_mesh(folder / f"Sign-{int(row['number']):02}.stl").extents
        measures = [float(row[key]) for key in ("width_mm", "depth_mm", "thickness_mm", "area_mm2")]
        assert measures == pytest.approx([*size, part.outline.area], abs=0.006)
        assert tuple(map(int, row["neighbours"].split())) == part.neighbours


@pytest.mark.parametrize(
    ("piece", "size"),
    [
        (box(0, 0, 200, 100), (200, 100)),
        (box(0, 0, 100, 240), (240, 100)),
        (affinity.rotate(box(0, 0, 250, 210), 33), (250, 210)),
    ],
)
def test_a_piece_lies_square_to_the_bed_where_it_can(tmp_path, piece, size):
    body = trimesh.load_mesh(export_assembly(of(piece), tmp_path, ["stl"], thickness=4).files[0])
    assert body.extents[:2] == pytest.approx(size, abs=1e-4)


def test_a_piece_longer_than_the_bed_lies_across_it(tmp_path):
    done = export_assembly(of(box(0, 0, 10, 300)), tmp_path, ["stl"], thickness=4)
    low, high = trimesh.load_mesh(done.files[0]).bounds
    assert (low >= 0).all() and (high <= (250, 210, 4)).all()


@each_drawing
def test_the_kerf_moves_outlines_out_and_holes_in(tmp_path, suffix):
    piece = box(0, 0, 100, 60) - box(10, 10, 30, 30)
    done = export_assembly(of(piece), tmp_path, [suffix, "stl"], thickness=1, kerf=0.4)
    cut = readers.cut_shape(tmp_path / f"Piece-01.{suffix}")
    assert cut.exterior.length == pytest.approx(2 * (100.4 + 60.4), rel=1e-5)
    assert cut.interiors[0].length == pytest.approx(4 * 19.6, rel=1e-5) and done.warnings == ()
    assert trimesh.load_mesh(tmp_path / "Piece-01.stl").extents == pytest.approx((100, 60, 1))


@each_drawing
def test_holes_are_cut_before_the_piece_drops(tmp_path, suffix):
    done = export_assembly(of(box(0, 0, 100, 60) - box(10, 10, 30, 30)), tmp_path, [suffix])
    runs = readers.LAYERS[suffix](done.files[0])["cut"]
    assert [shapely.Polygon(points).area for points, _ in runs] == pytest.approx([400, 6000], rel=1e-5)


def test_what_the_kerf_spoils_is_reported(tmp_path):
    wide, filled = export_assembly(
        of(box(0, 0, 250, 210) - box(9, 9, 10, 10)), tmp_path, ["svg"], kerf=2
    ).warnings
    assert "larger than the bed" in wide and "narrower than the kerf" in filled


@pytest.mark.parametrize(
    "title",
    [
        "../../up",
        "a/b\\c:d*?",
        "CON",
        "",
        ".",
        "-rf",
        '<b a="1">&amp;]]>',
        "=1+1",
        "a\n0\nEOF",
        "%%d^J\\P",
        "看板é" * 60,
    ],
)
def test_any_title_gives_safe_files_and_stays_text(tmp_path, title):
    folder = tmp_path / "deep" / "out"
    done = export_assembly(
        of(box(0, 0, 50, 50), box(50, 0, 99, 50)), folder, FORMATS, title=title, thickness=1
    )
    assert sorted(done.files) == sorted(path for path in tmp_path.rglob("*") if path.is_file())
    assert len(done.files) == 9
    for path in done.files:
        assert path.parent == folder and re.fullmatch(r"\w[\w-]*\.\w+", path.name) and path.stem != "CON"
        assert len(path.name.encode()) < 128
    first = {path.suffix: path for path in reversed(done.files)}
    name = f"{title} 01".replace("\n", " ")
    assert ElementTree.parse(first[".svg"]).find(f"{SVG}title").text == name
    assert ElementTree.parse(done.files[-2]).findtext(f"{SVG}title") == name[:-3]
    assert readers.three_mf_objects(first[".3mf"])[0][0] == name
    assert readers.rows(first[".csv"])[0]["name"] == ("'" + name if title[:1] in ("=", "-") else name)
    assert readers.cut_shape(first[".dxf"]).area == 2500
    written = ezdxf.decode_dxf_unicode(ezdxf.readfile(first[".dxf"]).header["$PROJECTNAME"])
    assert written == name[: max(len(written), 30)]


def test_files_are_replaced_only_when_asked(tmp_path):
    (tmp_path / "Piece-02.svg").write_text("mine")
    assembly = of(box(0, 0, 50, 50), box(50, 0, 99, 50))
    with pytest.raises(PartitionError, match=r"Piece-02.svg.*already exists"):
        export_assembly(assembly, tmp_path, ["svg"])
    assert contents(tmp_path) == {"Piece-02.svg": b"mine"}
    export_assembly(assembly, tmp_path, ["svg"], overwrite=True)
    assert len(contents(tmp_path)) == 4 and contents(tmp_path)["Piece-02.svg"] != b"mine"


def test_a_second_format_can_go_into_the_same_folder(tmp_path):
    for suffix in FORMATS:
        export_assembly(of(box(0, 0, 50, 50)), tmp_path, [suffix], thickness=1, kerf=0.2 * (suffix == "dxf"))
    assert len(contents(tmp_path)) == 6


def test_pieces_left_from_an_earlier_cut_are_pointed_out(tmp_path):
    export_assembly(of(box(0, 0, 50, 50), box(50, 0, 99, 50)), tmp_path, ["svg"])
    (warning,) = export_assembly(of(box(0, 0, 99, 50)), tmp_path, ["svg"], overwrite=True).warnings
    assert '"Piece-02.svg" from an earlier export' in warning


@pytest.mark.parametrize(
    ("method", "calls"), [("write_bytes", 2), ("replace", 1), ("replace", 3), ("replace", 4)]
)
@pytest.mark.parametrize("folder", [".", "new/folder"])
def test_a_failed_export_leaves_the_folder_as_it_was(tmp_path, monkeypatch, method, calls, folder):
    (tmp_path / "Piece-01.svg").write_text("mine")
    real, count = getattr(Path, method), iter(range(1, 99))

    def failing(*arguments):
        if next(count) == calls:
            raise OSError(errno.ENOSPC, "No space left on device")
        return real(*arguments)

    monkeypatch.setattr(Path, method, failing)
    with pytest.raises(PartitionError, match="No space left"):
        export_assembly(of(box(0, 0, 50, 50)), tmp_path / folder, ["svg", "dxf"], overwrite=True)
    assert contents(tmp_path) == {"Piece-01.svg": b"mine"}


def test_a_file_is_no_folder_and_a_folder_is_never_replaced(tmp_path):
    (tmp_path / "file").touch()
    (tmp_path / "Piece-01.svg").mkdir()
    for folder, cause in ((tmp_path / "file", "Nothing could be written"), (tmp_path, "is a folder")):
        with pytest.raises(PartitionError, match=cause):
            export_assembly(of(box(0, 0, 50, 50)), folder, ["svg"], overwrite=True)


@pytest.mark.parametrize(
    ("suffix", "options", "cause"),
    [
        ("stl", {}, "needs a thickness"),
        ("3mf", {}, "needs a thickness"),
        ("obj", {}, "format"),
        ("svg", {"kerf": -1}, "kerf"),
        ("stl", {"thickness": float("nan")}, "thickness"),
    ],
)
def test_bad_options_are_refused(tmp_path, suffix, options, cause):
    with pytest.raises(PartitionError, match=cause):
        export_assembly(of(box(0, 0, 50, 50)), tmp_path, [suffix], **options)
    assert contents(tmp_path) == {}


def test_the_manuals_example_writes_what_it_says(tmp_path, monkeypatch, capsys):
    page = (Path(__file__).parents[4] / "docs" / "reference" / "export.md").read_text(encoding="utf-8")
    monkeypatch.chdir(tmp_path)
    exec(re.search(r"```python\n(.*?)```", page, re.DOTALL)[1], {})
    assert len(list(tmp_path.glob("plate/*.stl"))) == 6 and capsys.readouterr().out.startswith("6 pieces")
