"""From a file to its XML tree, within the limits."""

from __future__ import annotations

import codecs
import gzip
import io
import re
import zlib
from pathlib import Path
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

from ....basics.errors import PartitionError
from ....basics.limits import MAX_ELEMENTS, MAX_FILE_BYTES, MAX_NESTING
from ..drawings.figures import file_bytes, refuse_too_many_bytes

SAVE_AGAIN = "Open it in a drawing program and save it as plain SVG."
TOO_MANY = f"It has more than the limit of {MAX_ELEMENTS:,} elements. Delete what is not part of the shape."
TOO_DEEP = f"It nests deeper than the limit of {MAX_NESTING} levels. Ungroup it."

INKSCAPE = "http://www.inkscape.org/namespaces/inkscape "
"""What the names of Inkscape's own attributes start with."""
BY_ILLUSTRATOR = "written by illustrator"
"""An attribute that `load` gives the root where a comment names that program."""

_OWN_NAMESPACES = ("", "http://www.w3.org/2000/svg", "http://www.w3.org/1999/xlink")
# UTF-32 comes first, since its little-endian mark begins with that of UTF-16.
_WIDE_ENCODINGS = ("utf-32-le", "utf-32-be", "utf-16-le", "utf-16-be")
_DECLARATION = re.compile(r"<\?xml\s[^>]*>")
_DECLARED_ENCODING = re.compile(rb"""\s*<\?xml\s[^>]*encoding\s*=\s*["']([\w.-]+)""")


def load(path: Path) -> Element:
    """The root element. Names in SVG's own namespaces have no prefix."""
    root = _parse(_decode(_read(path)))
    if root.tag != "svg":
        raise PartitionError(f"It is XML, but not SVG. {SAVE_AGAIN}")
    return root


def _read(path: Path) -> bytes:
    data = file_bytes(path)
    if data.startswith(b"\x1f\x8b") and len(data) <= MAX_FILE_BYTES:
        try:
            data = gzip.GzipFile(fileobj=io.BytesIO(data)).read(MAX_FILE_BYTES + 1)
        except (OSError, EOFError, zlib.error) as error:
            raise PartitionError(f"It is compressed, and damaged. {SAVE_AGAIN}") from error
    refuse_too_many_bytes(data)
    return data


def _decode(data: bytes) -> str:
    """Geometry is ASCII, so a wrong guess among legacy encodings can garble only names and text."""
    for encoding in _WIDE_ENCODINGS:
        if data.startswith(tuple(first.encode(encoding) for first in "\ufeff< \t\r\n")):
            return data.decode(encoding, errors="replace")
    declared = _DECLARED_ENCODING.match(data)
    if declared and not data.isascii():
        try:
            if (text := data.decode(declared[1].decode())).lstrip().startswith("<"):
                return text
        except (LookupError, UnicodeError):  # An editor changed the encoding and kept the declaration.
            pass
    data = data.removeprefix(codecs.BOM_UTF8)
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError:
        return data.decode("latin-1")


def _parse(text: str) -> Element:
    text = _DECLARATION.sub("", text.lstrip("\ufeff").rstrip("\0\x1a \t\r\n"), count=1)
    builder = _Builder(text)
    parser = expat.ParserCreate("utf-8", namespace_separator=" ")
    parser.buffer_text = parser.specified_attributes = True
    parser.StartElementHandler, parser.EndElementHandler = builder.open, builder.close_element
    parser.CharacterDataHandler, parser.EntityDeclHandler = builder.data, builder.declare
    parser.ProcessingInstructionHandler, parser.CommentHandler = builder.instruct, builder.remark
    try:
        parser.Parse(text.encode(errors="replace"), True)
    except expat.ExpatError as error:
        fault = f"{expat.ErrorString(error.code)} in line {error.lineno}"
        raise PartitionError(f"It is not SVG, or is damaged: {fault}. {SAVE_AGAIN}") from error
    root = builder.close()
    if builder.by_illustrator:
        root.set(BY_ILLUSTRATOR, "")
    if builder.links_styles:
        root.append(style := Element("style"))
        style.text = "@import;"
    return root


class _Builder(TreeBuilder):
    """Counts while it builds, so that a file past a limit is refused before it fills the memory."""

    def __init__(self, text: str) -> None:
        super().__init__()
        self.links_styles = self.by_illustrator = False
        self._references = text.count("&") - text.count("&#")
        self._depth = self._elements = 0

    def open(self, name: str, attributes: dict[str, str]) -> None:
        self._depth, self._elements = self._depth + 1, self._elements + 1
        if self._depth > MAX_NESTING:
            raise PartitionError(TOO_DEEP)
        if self._elements > MAX_ELEMENTS:
            raise PartitionError(TOO_MANY)
        self.start(_local(name), {_local(key): value for key, value in attributes.items()})

    def close_element(self, name: str) -> None:
        self._depth -= 1
        self.end(_local(name))

    def declare(self, name: str, _is_parameter: bool, value: str | None, *_source: str | None) -> None:
        """Illustrator abbreviates namespaces and styles with entities, so plain ones are allowed."""
        if value is None:
            raise PartitionError(
                f'Its entity "{name}" stands for another file, which is not read. {SAVE_AGAIN}'
            )
        if re.search(r"&(?!(amp|lt|gt|quot|apos);)", value) or len(value) * self._references > MAX_FILE_BYTES:
            raise PartitionError(f'Its entity "{name}" holds others or expands past the limit. {SAVE_AGAIN}')

    def remark(self, comment: str) -> None:
        self.by_illustrator |= self._elements <= 2 and "Illustrator" in comment

    def instruct(self, target: str, _data: str) -> None:
        self.links_styles |= target == "xml-stylesheet"


def _local(name: str) -> str:
    namespace, _, local = name.rpartition(" ")
    return local if namespace in _OWN_NAMESPACES else name
