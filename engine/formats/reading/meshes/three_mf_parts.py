"""A 3MF package, and the XML of its models, which is parsed as it is unpacked."""

from __future__ import annotations

import io
import re
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from urllib.parse import unquote
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

from ....basics.errors import PartitionError
from ....meshes.mesh import Material
from ....solids.building import refuse_too_many_triangles
from .contents import MAX_MESH_FILE_BYTES, TOO_LARGE, damaged, read_bytes

Attributes = dict[str, str]

# Words in the namespaces of the extensions that are read, or that only a slicer's settings use.
_KNOWN_EXTENSIONS = re.compile(r"/(production|material|core)/|slic3r|bambulab")

_PORTION = 1 << 20  # bytes that are parsed in one step


class Package:
    """The parts of a 3MF file, by names whose case does not matter."""

    def __init__(self, path: Path) -> None:
        try:
            self._archive = zipfile.ZipFile(io.BytesIO(read_bytes(path)))
        except (zipfile.BadZipFile, NotImplementedError, UnicodeDecodeError) as error:
            raise damaged("it is not a whole 3MF package") from error
        if sum(part.file_size for part in self._archive.infolist()) > MAX_MESH_FILE_BYTES:
            raise PartitionError(TOO_LARGE)
        self.names = self._archive.namelist()
        self._spelling = {_plain(name): name for name in self.names}

    def __contains__(self, name: str) -> bool:
        return _plain(name) in self._spelling

    @property
    def root(self) -> str:
        """The name of the model that holds the build."""
        links = self.tree("_rels/.rels").iter("Relationship")
        start = next(
            (link.get("Target") for link in links if link.get("Type", "").endswith("/3dmodel")), None
        )
        return start or "3D/3dmodel.model"

    def portions(self, name: str) -> Iterator[bytes]:
        """The bytes of a part that must be there, a little at a time."""
        if name not in self:
            raise damaged(f'its part "{name}" is missing')
        try:
            with self._archive.open(self._spelling[_plain(name)]) as part:
                while portion := part.read(_PORTION):
                    yield portion
        # zipfile raises RuntimeError for a password and for unknown kinds of compression.
        except (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError) as error:
            raise damaged(f"{name} cannot be unpacked") from error

    def read(self, name: str) -> bytes:
        """A part, or nothing if it is not there."""
        return b"".join(self.portions(name)) if name in self else b""

    def tree(self, name: str) -> Element:
        """An element round all of a small XML part, since PrusaSlicer writes some with several roots."""
        builder = TreeBuilder()
        with _parsing(name) as parser:
            parser.StartElementHandler, parser.EndElementHandler = builder.start, builder.end
            parser.CharacterDataHandler = builder.data
            parser.Parse(b"<all>" + re.sub(rb"<\?xml[^>]*>", b"", self.read(name)) + b"</all>", True)
        return builder.close()


@dataclass
class Resource:
    """An object as it is written: a mesh, or components that place other objects."""

    attributes: Attributes
    coordinates: list[str] = field(default_factory=list)
    corners: list[int] = field(default_factory=list)
    properties: dict[int, tuple[str, str]] = field(default_factory=dict)
    """For the triangles that have a material of their own, its group and its place in that."""
    paint: dict[int, str] = field(default_factory=dict)
    """For the triangles that a slicer has painted, its code."""
    components: list[Attributes] = field(default_factory=list)


class ModelPart:
    """The resources and the build of one model part, once `steps` have run."""

    def __init__(self) -> None:
        self.unit, self.has_textures = "millimeter", False
        self.objects: dict[str, Resource] = {}
        self.materials: dict[str, list[Material]] = {}
        self.items: list[Attributes] = []
        self._object, self._group = Resource({}), list[Material]()

    def steps(self, package: Package, name: str) -> Iterator[float]:
        with _parsing(name) as parser:
            parser.StartElementHandler = self._open
            for portion in package.portions(name):
                parser.Parse(portion)
                refuse_too_many_triangles(
                    max(len(self._object.corners) // 3, len(self._object.coordinates) // 9)
                )
                yield 0.0
            parser.Parse(b"", True)

    def _open(self, tag: str, attributes: Attributes) -> None:
        own = self._object
        if tag == "triangle":
            if len(attributes) > 3:
                if code := attributes.get("paint_color") or attributes.get("slic3rpe:mmu_segmentation"):
                    own.paint[len(own.corners) // 3] = code
                if "p1" in attributes:
                    group = attributes.get("pid", own.attributes.get("pid", ""))
                    own.properties[len(own.corners) // 3] = group, attributes["p1"]
            own.corners += int(attributes["v1"]), int(attributes["v2"]), int(attributes["v3"])
        elif tag == "vertex":
            own.coordinates += attributes["x"], attributes["y"], attributes["z"]
        elif ":" in tag:
            self._open(tag.rpartition(":")[2], attributes)
        elif tag == "object":
            self._object = self.objects[attributes["id"]] = Resource(attributes)
        elif tag in ("component", "item"):
            local = {key.rpartition(":")[2]: value for key, value in attributes.items()}
            (own.components if tag == "component" else self.items).append(local)
        elif tag in ("basematerials", "colorgroup"):
            self._group = self.materials[attributes["id"]] = []
        elif tag in ("base", "color"):
            colour = colour_of(attributes.get("displaycolor", attributes.get("color", "")))
            self._group.append(Material(attributes.get("name") or colour or "", colour))
        elif tag == "texture2dgroup":
            self.has_textures = True
        elif tag == "model":
            self.unit = attributes.get("unit", self.unit)
            _refuse_extensions(attributes)


def colour_of(text: str) -> str | None:
    """A colour as "#rrggbb", without its opacity."""
    colour = text[:7].lower()
    return colour if re.fullmatch("#[0-9a-f]{6}", colour) else None


def _refuse_extensions(model: Attributes) -> None:
    for prefix in model.get("requiredextensions", "").split():
        if not _KNOWN_EXTENSIONS.search(namespace := model.get(f"xmlns:{prefix}", prefix)):
            raise PartitionError(
                f'It needs the 3MF extension "{namespace}", which is not read. '
                "Export it as plain meshes from the program that made it."
            )


def _plain(name: str) -> str:
    return unquote(name).lstrip("/").lower()


@contextmanager
def _parsing(name: str) -> Iterator[expat.XMLParserType]:
    """A parser whose faults, and those of its handlers, become errors that name the line."""

    def refuse_entity(*_declaration: object) -> None:
        raise damaged("it declares XML entities, which 3MF does not allow")

    parser = expat.ParserCreate()
    parser.EntityDeclHandler = refuse_entity
    try:
        yield parser
    except PartitionError:
        raise
    except KeyError as error:
        raise damaged(f"line {parser.CurrentLineNumber} of {name} lacks the attribute {error}") from error
    except (expat.ExpatError, ValueError, LookupError) as error:
        raise damaged(f"line {parser.CurrentLineNumber} of {name} cannot be read") from error
