"""The items of a 3MF's build, followed through their components down to meshes with materials."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from ....basics.errors import PartitionError
from ....basics.limits import MAX_NESTING
from ....basics.steps import Steps
from ....geometry.parts import Floats, Indices
from ....meshes.colours import MOST_COLOURS, coloured
from ....meshes.mesh import Material, Mesh
from ....meshes.projects import Project
from ....meshes.triangles import TriMesh
from ....solids.building import refuse_too_many_triangles
from ....solids.composing import Volume
from .contents import LOST_TEXTURES, checked, damaged, numbers
from .three_mf_paint import painted
from .three_mf_parts import Attributes, ModelPart, Package, Resource
from .three_mf_slicers import SlicerObject, SlicerObjects, SlicerPart

# Components can place each other many times over, so their number is limited apart from their triangles.
_MOST_PLACED = 20_000


@dataclass
class Item:
    """One object as the build places it, in the file's unit."""

    name: str = ""
    settings: SlicerObject = field(default_factory=SlicerObject)
    volumes: list[Volume] = field(default_factory=list)
    ignored: list[str] = field(default_factory=list)
    """The names of supports, of modifiers that set no filament, and of parts without a mesh."""
    warnings: list[str] = field(default_factory=list)

    @property
    def bounds(self) -> Floats:
        """The lowest and the highest x, y and z of what is printed."""
        points = np.concatenate([volume.mesh.vertices for volume in self.volumes if volume.role == "part"])
        return np.array([points.min(axis=0), points.max(axis=0)])


class Build:
    """Gathers the volumes of the root model's items. Other models are parsed when they are first needed."""

    def __init__(self, package: Package, root: ModelPart, project: Project | None, title: str) -> None:
        self.slicer = SlicerObjects(package, [link.get("objectid", "") for link in root.items])
        self._package, self._root, self._project, self._title = package, package.root, project, title
        self._parts = {self._root: root}
        self._placed = self._triangles = 0

    def item_steps(self, link: Attributes) -> Steps[Item]:
        item = Item()
        yield from self._place(item, link, self._root, np.eye(4), SlicerPart(), {}, 0)
        item.name = item.name or self._title
        return item

    def _place(
        self,
        item: Item,
        link: Attributes,
        home: str,
        matrix: Floats,
        part: SlicerPart,
        paint: Mapping[int, str],
        depth: int,
    ) -> Steps[None]:
        """Add what an item or a component shows. `part` and `paint` come from the objects that place it."""
        self._placed += 1
        if depth > MAX_NESTING or self._placed > _MOST_PLACED:
            raise PartitionError(
                f"Its objects contain themselves, or are more than {_MOST_PLACED:,}. Join them into fewer."
            )
        home, number = link.get("path", home), link.get("objectid", "")
        if home not in self._parts:
            self._parts[home] = ModelPart()
            yield from self._parts[home].steps(self._package, home)
        if (resource := self._parts[home].objects.get(number)) is None:
            raise damaged(f"it places object {number or 'none'}, which is not there")
        matrix, paint, parts = matrix @ _transform(link), self.slicer.paint.get(number, paint), []
        # PrusaSlicer's second instance is an object of its own, whose one component is the first.
        if home == self._root and not item.settings.parts and number in self.slicer.objects:
            item.settings = self.slicer.objects[number]
            item.name, parts = item.settings.name, item.settings.parts
        own_name = resource.attributes.get("name", "")
        item.name, part = item.name or own_name, replace(part, name=part.name or own_name * bool(depth))
        for place, component in enumerate(resource.components):
            # Parts may share a mesh, so their order counts before their ids.
            alike = (one for one in (*parts[place:], *parts) if one.component == component.get("objectid"))
            yield from self._place(item, component, home, matrix, next(alike, part), paint, depth + 1)
        if resource.corners:
            runs = [one for one in parts if one.run] or parts[:1] or [part]
            self._add(item, resource, self._parts[home], matrix, runs, resource.paint or paint)
        elif not resource.components:
            item.ignored.append(part.name or item.name or self._title)
        yield 0.0

    def _add(
        self,
        item: Item,
        resource: Resource,
        home: ModelPart,
        matrix: Floats,
        parts: list[SlicerPart],
        paint: Mapping[int, str],
    ) -> None:
        vertices = numbers(resource.coordinates, 3)
        triangles = checked(np.array(resource.corners, dtype=float), len(vertices)).reshape(-1, 3)
        (materials, indices), count = _materials(resource, home), len(triangles)
        source, filaments, project = (
            np.arange(count),
            np.zeros(count, dtype=int),
            self._project or Project("prusa"),
        )
        if paint:
            vertices, triangles, source, filaments = painted(vertices, triangles, paint, project.slicer)
        self._triangles += len(triangles)
        refuse_too_many_triangles(self._triangles)
        whole = TriMesh(
            vertices, triangles, np.where(filaments, len(materials) + filaments - 1, indices[source])
        )
        paints = [project.filament(number + 1) for number in range(filaments.max())]
        for part in parts:
            name = part.name or item.name or self._title
            idle = part.role == "modifier" and not part.filament
            if part.role == "support" or idle or resource.attributes.get("type", "").endswith("support"):
                item.ignored.append(name)
                continue
            first, last = checked(np.array(part.run or (0, count - 1), dtype=float), count)
            if not len(own := whole.only((source >= first) & (source <= last))):
                continue
            palette, filament = [*materials, *paints], part.filament or item.settings.filament
            base = int(np.bincount(own.tags, minlength=len(materials))[: len(materials)].argmax())
            if filament or paint or (self._project and not palette[base].name):
                given = project.filament(filament or 1)
                palette[base] = (
                    replace(palette[base], filament=given.filament) if palette[base].name else given
                )
            mesh = Mesh(np.zeros(3), own.vertices, own.triangles, tuple(palette), own.tags)
            if len(materials) > MOST_COLOURS and all(one.name == one.colour for one in materials[1:]):
                shares = (
                    np.array([list(bytes.fromhex((one.colour or "#ffffff")[1:])) for one in palette]) / 255
                )
                mesh, notes = coloured(mesh, shares[own.tags], of_vertices=False)
                item.warnings += notes
            item.volumes.append(Volume(name, mesh.transformed(matrix), part.role, palette[base]))
        item.warnings += [LOST_TEXTURES] * home.has_textures


def _transform(link: Attributes) -> Floats:
    matrix = np.eye(4)
    if "transform" in link:
        if len(words := link["transform"].split()) != 12:
            raise damaged("a transform does not have 12 numbers")
        matrix[:3] = numbers(words, 3).T
    return matrix


def _materials(resource: Resource, home: ModelPart) -> tuple[list[Material], Indices]:
    """The object's materials, and the place among them of each triangle's. Textures count as none."""
    known = {
        (group, str(place)): one for group, many in home.materials.items() for place, one in enumerate(many)
    }
    none = Material("")
    places = {
        known.get((resource.attributes.get("pid", ""), resource.attributes.get("pindex", "0")), none): 0
    }
    indices = np.zeros(len(resource.corners) // 3, dtype=int)
    indices[list(resource.properties)] = [
        places.setdefault(known.get(key, none), len(places)) for key in resource.properties.values()
    ]
    return list(places), indices
