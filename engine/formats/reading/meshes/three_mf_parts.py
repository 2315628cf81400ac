"""The XML parts of a 3MF package, parsed as they are unpacked."""

from __future__ import annotations

import zipfile
import zlib
from collections.abc import Callable
from dataclasses import dataclass, field
from urllib.parse import unquote
from xml.parsers import expat

from ....basics.errors import PartitionError
from ....meshes.mesh import Material
from ....solids.building import refuse_too_many_triangles
from ....solids.tolerances import MAX_TRIANGLES
from .contents import damaged

Attributes = dict[str, str]

_PAINT = frozenset({"paint_color", "slic3rpe:mmu_segmentation"})


@dataclass
class Resource:
    """An object as it is written: a mesh, or components that place other objects."""

    attributes: Attributes
    coordinates: list[str] = field(default_factory=list)
    corners: list[int] = field(default_factory=list)
    properties: dict[int, tuple[str, str]] = field(default_factory=dict)
    """For the triangles that have a material of their own, its group and its place in that."""
    components: list[Attributes] = field(default_factory=list)


class ModelPart:
    """The resources and the build of one model part."""

    def __init__(self, archive: zipfile.ZipFile, name: str) -> None:
        self.unit, self.is_painted = "millimeter", False
        self.objects: dict[str, Resource] = {}
        self.materials: dict[str, list[Material]] = {}
        self.items: list[Attributes] = []
        self._object, self._group = Resource({}), list[Material]()
        parse(archive, name, self._open)

    def _open(self, tag: str, attributes: Attributes) -> None:
        own = self._object
        if tag == "vertex":
            own.coordinates += attributes["x"], attributes["y"], attributes["z"]
            if len(own.coordinates) > 9 * MAX_TRIANGLES:
                refuse_too_many_triangles(len(own.coordinates))
        elif tag == "triangle":
            if len(attributes) > 3:
                self.is_painted |= not _PAINT.isdisjoint(attributes)
                if "p1" in attributes:
                    group = attributes.get("pid", own.attributes.get("pid", ""))
                    own.properties[len(own.corners) // 3] = group, attributes["p1"]
            own.corners += int(attributes["v1"]), int(attributes["v2"]), int(attributes["v3"])
            refuse_too_many_triangles(len(own.corners) // 3)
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
        elif tag == "model":
            self.unit = attributes.get("unit", self.unit)


def colour_of(text: str) -> str | None:
    """A colour as "#rrggbb", without its opacity."""
    colour = text[:7].lower()
    return colour if len(colour) == 7 and colour.strip("0123456789abcdef") == "#" else None


def member(archive: zipfile.ZipFile, name: str) -> str | None:
    """The archive's own spelling of a part's name."""
    wanted = unquote(name).lstrip("/").lower()
    return next((own for own in archive.namelist() if unquote(own).lstrip("/").lower() == wanted), None)


def parse(archive: zipfile.ZipFile, name: str, on_element: Callable[[str, Attributes], None]) -> None:
    """Call `on_element` with the name, less its prefix, and the attributes of each element of a part."""

    def refuse_entity(*_declaration: object) -> None:
        raise damaged("it declares XML entities, which 3MF does not allow")

    if (found := member(archive, name)) is None:
        raise damaged(f'its part "{name}" is missing')
    parser = expat.ParserCreate()
    parser.StartElementHandler = lambda tag, attributes: on_element(tag.rpartition(":")[2], attributes)
    parser.EntityDeclHandler = refuse_entity
    try:
        with archive.open(found) as part:
            parser.ParseFile(part)
    except PartitionError:
        raise
    except KeyError as error:
        raise damaged(f"line {parser.CurrentLineNumber} of {found} lacks the attribute {error}") from error
    except (expat.ExpatError, ValueError, LookupError) as error:
        raise damaged(f"line {parser.CurrentLineNumber} of {found} cannot be read") from error
    # zipfile raises RuntimeError for a password and for unknown kinds of compression.
    except (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError) as error:
        raise damaged(f"{found} cannot be unpacked") from error
