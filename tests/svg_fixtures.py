import pytest

from small_pieces.engine.formats.reading.svg import read_svg

PAGE = 'width="100mm" height="100mm" viewBox="0 0 100 100"'
NAMESPACES = 'xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink"'


@pytest.fixture
def svg_file(tmp_path):
    """Writes a drawing, by default on a page whose units are millimetres."""

    def write(body, page=PAGE, head=""):
        path = tmp_path / "sign.svg"
        path.write_text(f"{head}<svg {NAMESPACES} {page}>{body}</svg>", encoding="utf-8")
        return path

    return write


@pytest.fixture
def drawn(svg_file):
    return lambda body, page=PAGE, head="", **options: read_svg(svg_file(body, page, head), **options)
