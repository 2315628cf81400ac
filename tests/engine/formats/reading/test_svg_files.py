import codecs
import gzip

import numpy as np
import pytest
from shapely import box

from small_pieces.engine import PartitionError
from small_pieces.engine.basics import limits
from small_pieces.engine.formats.reading.svg import read_svg

PLATE = '<rect width="60" height="40"/>'
NAMED = '<defs><rect id="{0}" width="60" height="40"/></defs>\n<use href="#{0}"/>\n'


def declared(encoding):
    return f'<?xml version="1.0" encoding="{encoding}"?>\n'


@pytest.mark.parametrize(
    "head, encoding, name",
    [
        ("", "utf-8-sig", "Größe"),
        (declared("UTF-8"), "utf-8-sig", "Größe"),
        (declared("UTF-16"), "utf-16", "Größe"),
        (declared("UTF-8"), "utf-16", "Größe"),
        ("\ufeff", "utf-16-be", "Größe"),
        (declared("UTF-16"), "utf-16-le", "Größe"),
        (declared("UTF-16"), "utf-8", "Größe"),
        ("", "utf-32", "Größe"),
        (declared("ISO-8859-1"), "latin-1", "Größe"),
        (declared("UTF-8"), "cp1252", "Größe"),
        (declared("ANSI"), "cp1252", "Größe"),
        ("", "mac-roman", "Größe"),
        (declared("Shift_JIS"), "shift-jis", "表示"),
        ("\n  " + declared("UTF-8"), "utf-8", "表示"),
    ],
)
@pytest.mark.parametrize("newline", ["\n", "\r\n"])
def test_encodings(svg_file, head, encoding, name, newline):
    path = svg_file(NAMED.format(name), head=head)
    path.write_bytes(path.read_text("utf-8").replace("\n", newline).encode(encoding))
    assert read_svg(path).shape.hausdorff_distance(box(0, 0, 60, 40)) < 1e-9


@pytest.mark.parametrize("name, pack", [("SIGN.SVG", bytes), ("sign", bytes), ("sign.svgz", gzip.compress)])
def test_the_content_counts_and_not_the_suffix(svg_file, tmp_path, name, pack):
    (tmp_path / name).write_bytes(pack(svg_file(PLATE).read_bytes()))
    assert read_svg(tmp_path / name).shape.area == pytest.approx(2400)


def test_illustrators_entities(drawn):
    head = '<!DOCTYPE svg PUBLIC "-//W3C//DTD SVG 1.1//EN" "svg11.dtd" [<!ENTITY st0 "display:none;">]>'
    assert drawn(PLATE + '<circle r="80" style="&st0;"/>', head=head).shape.area == pytest.approx(2400)


@pytest.mark.parametrize(
    "content",
    [
        b"",
        b"\x89PNG\r\n\x1a\n\0\0",
        b"<html/>",
        b"<svg><rect",
        b"\x1f\x8b\x08 broken",
        codecs.BOM_UTF16 + b"<",
    ],
)
def test_other_files(tmp_path, content):
    (tmp_path / "sign.svg").write_bytes(content)
    with pytest.raises(PartitionError, match=r'Cannot read "sign.svg".*save it as plain SVG'):
        read_svg(tmp_path / "sign.svg")


@pytest.mark.parametrize("name", ["missing.svg", "."])
def test_no_file(tmp_path, name):
    with pytest.raises(PartitionError, match="Check the file's name"):
        read_svg(tmp_path / name)


@pytest.mark.parametrize(
    "element",
    [
        *(
            f'<path d="M0 0H9V9{end}"/>'
            for end in ("L NaN 3z", "L5", "H", "V", "Vz", "C1 2 3 4", "A1 1 0 7 7 5 5")
        ),
        *(
            f'<path d="M0 0H9V9{end}"/>'
            for end in ("L1e999 0", "L1e200 0", "A1e999 1 0 0 0 1 1", "X", "z5 5")
        ),
        '<path d="L5 5 9 0z"/>',
        '<polygon points="0,0 9,0 9"/>',
        '<polygon points="0,0 9,0 inf,9"/>',
        '<rect width="9,5" height="9"/>',
        '<rect width="9furlong" height="9"/>',
        '<circle r="NaN"/>',
        *(
            f'<g transform="{text}">{PLATE}</g>'
            for text in ("scale(NaN)", "matrix(1 0 0)", "spin(3)", "scale(2px)")
        ),
        *(
            f'<g transform="{text}">{PLATE}</g>'
            for text in ("scale(1e999)", "rotate(1e999)", "translate(1,5,2,5)")
        ),
        f'<g transform="rotate(9)" transform-origin="somewhere">{PLATE}</g>',
        f'<svg viewBox="0 0 0 0">{PLATE}</svg>',
    ],
)
def test_damage_is_never_skipped(drawn, element):
    with pytest.raises(PartitionError, match=r"cannot be read|not a finite number"):
        drawn(PLATE + element)


def test_other_files_are_never_followed(drawn, tmp_path):
    (tmp_path / "more.svg").write_text('<svg><circle id="a" r="80"/></svg>')
    (tmp_path / "more.css").write_text("rect{display:none}")
    (tmp_path / "more.dtd").write_text('<!ATTLIST rect display CDATA "none">')
    head = f'<?xml-stylesheet href="{tmp_path}/more.css"?><!DOCTYPE svg SYSTEM "{tmp_path}/more.dtd">'
    drawing = drawn(f'{PLATE}<use href="more.svg#a"/><image href="{tmp_path}/more.svg"/>', head=head)
    assert drawing.shape.area == pytest.approx(2400)
    assert len(drawing.warnings) == 3
    with pytest.raises(PartitionError, match="another file"):
        drawn("&more;", head=f'<!DOCTYPE svg [<!ENTITY more SYSTEM "{tmp_path}/more.svg">]>')


@pytest.mark.parametrize(
    "entities, body",
    [('<!ENTITY a "x"><!ENTITY b "&a;&a;">', "&b;"), (f'<!ENTITY a "{"x" * 9999}">', "&a;" * 9999)],
    ids=["nested", "repeated"],
)
def test_entities_that_expand(drawn, entities, body):
    with pytest.raises(PartitionError, match="expands past the limit"):
        drawn(body, head=f"<!DOCTYPE svg [{entities}]>")


def clones(first, copies, levels):
    groups = (
        f'<g id="g{level + 1}">' + f'<use href="#g{level}"/>' * copies + "</g>" for level in range(levels)
    )
    return f'<g id="g0">{first}</g>' + "".join(groups)


def scribble():
    return " ".join(map(str, np.random.default_rng(0).uniform(0, 100, 8000).round(3)))


PAST_A_LIMIT = {
    "nesting": (lambda: "<g>" * 5000 + PLATE + "</g>" * 5000, "nests deeper"),
    "chain of clones": (lambda: clones(PLATE, 1, 300), "nests deeper"),
    "clones of clones": (lambda: clones(PLATE, 10, 9), "elements"),
    "clones of a long path": (lambda: clones(f'<polygon points="{scribble()}"/>', 10, 3), "corners"),
    "clone of itself": (lambda: '<g id="a"><use href="#a"/></g>', "contains itself"),
    "crossing fills": (
        lambda: "".join(f'<path d="M0 {n}h400v.5H0z"/><path d="M{n} 0v400h.5V0z"/>' for n in range(400)),
        "cross each other",
    ),
    "letters": (lambda: f"<text>{'x' * 30_000}</text>", "letters"),
    "elements": (lambda: "<g/>" * limits.MAX_ELEMENTS, "elements"),
    "crossings": (lambda: f'<polygon points="{scribble()}"/>', "cross each other"),
    "bytes": (lambda: " " * limits.MAX_FILE_BYTES, "larger than the limit"),
}


@pytest.mark.parametrize("case", PAST_A_LIMIT)
def test_limits(drawn, case):
    body, cause = PAST_A_LIMIT[case]
    with pytest.raises(PartitionError, match=cause):
        drawn(body())


def test_nesting_up_to_the_limit(drawn):
    depth = limits.MAX_NESTING - 2
    assert drawn("<svg>" * depth + PLATE + "</svg>" * depth).shape.area == pytest.approx(2400)


def test_the_size_limit_holds_after_unpacking(tmp_path):
    (tmp_path / "sign.svgz").write_bytes(gzip.compress(b" " * (limits.MAX_FILE_BYTES + 1), 1))
    with pytest.raises(PartitionError, match="larger than the limit"):
        read_svg(tmp_path / "sign.svgz")
