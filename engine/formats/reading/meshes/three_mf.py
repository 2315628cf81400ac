"""3MF: the objects of its build, with their components, transforms and materials."""

from __future__ import annotations

import io
import zipfile
import zlib
from pathlib import Path

import numpy as np

from ....basics.errors import PartitionError
from ....basics.limits import MAX_NESTING
from ....basics.wording import listed
from ....geometry.parts import Floats, Indices
from ....meshes.mesh import Material, Mesh
from ....solids.building import refuse_too_many_triangles
from .contents import MAX_MESH_FILE_BYTES, TOO_LARGE, Contents, checked, damaged, numbers, read_bytes
from .three_mf_parts import Attributes, ModelPart, Resource, parse
from .three_mf_slicers import SlicerPart, SlicerProject

_MILLIMETRES = {"micron": 1e-3, "millimeter": 1, "centimeter": 10, "inch": 25.4, "foot": 304.8, "meter": 1000}

# Components can place each other many times over, so their number is limited apart from their triangles.
_MOST_PLACED = 20_000


def read_three_mf(path: Path) -> Contents:
    """A mesh for each object that the build places."""
    try:
        with zipfile.ZipFile(io.BytesIO(read_bytes(path))) as archive:
            if sum(part.file_size for part in archive.infolist()) > MAX_MESH_FILE_BYTES:
                raise PartitionError(TOO_LARGE)
            return _Build(archive, path.stem).contents()
    except (zipfile.BadZipFile, zlib.error, NotImplementedError) as error:
        raise damaged("it is not a whole 3MF package") from error


class _Build:
    """Follows the build's items through their components, and gathers the meshes."""

    def __init__(self, archive: zipfile.ZipFile, title: str) -> None:
        self._archive, self._title, self._project = archive, title, SlicerProject(archive)
        self._parts: dict[str, ModelPart] = {}
        self._meshes: list[tuple[str, Mesh]] = []
        self._unprinted: list[str] = []
        self._placed = self._triangles = 0

    def contents(self) -> Contents:
        links: list[Attributes] = []
        parse(self._archive, "_rels/.rels", lambda _, attributes: links.append(attributes))
        start = next(
            (link.get("Target") for link in links if link.get("Type", "").endswith("/3dmodel")), None
        )
        root = self._part(name := start or "3D/3dmodel.model")
        if root.unit not in _MILLIMETRES:
            raise damaged(f'its unit "{root.unit}" is not one of 3MF')
        for item in root.items:
            self._place(item, name, np.eye(4), None, 0)
        warnings = []
        if self._unprinted:
            warnings.append(
                f"Modifiers, supports and negative parts were left out: {listed(self._unprinted)}. "
                "To have a negative part subtracted, export the object from the slicer as one STL."
            )
        if any(part.is_painted for part in self._parts.values()):
            warnings.append("Colours painted on in a slicer were left out. Paint the pieces again.")
        return Contents(self._meshes, _MILLIMETRES[root.unit], tuple(warnings))

    def _part(self, name: str) -> ModelPart:
        if name not in self._parts:
            self._parts[name] = ModelPart(self._archive, name)
        return self._parts[name]

    def _place(
        self, link: Attributes, home: str, matrix: Floats, settings: SlicerPart | None, depth: int
    ) -> None:
        """Gather what an item or a component shows. `matrix` multiplies points from the right."""
        self._placed += 1
        if depth > MAX_NESTING or self._placed > _MOST_PLACED:
            raise PartitionError(
                f"Its objects contain themselves, or are more than {_MOST_PLACED:,}. Join them into fewer."
            )
        home, number = link.get("path", home), link.get("objectid", "")
        if (resource := self._part(home).objects.get(number)) is None:
            raise damaged(f"it places object {number or 'none'}, which is not there")
        matrix = _transform(link) @ matrix
        parts = [] if depth else self._project.parts.get(number, [])
        for component in resource.components:
            own = next((p for p in parts if p.attributes.get("id") == component.get("objectid")), settings)
            self._place(component, home, matrix, own, depth + 1)
        if resource.corners:
            runs = [part for part in parts if "firstid" in part.attributes]
            self._gather(resource, self._part(home), matrix, runs or [settings or next(iter(parts), None)])

    def _gather(
        self,
        resource: Resource,
        home: ModelPart,
        matrix: Floats,
        runs: list[SlicerPart] | list[SlicerPart | None],
    ) -> None:
        self._triangles += len(resource.corners) // 3
        refuse_too_many_triangles(self._triangles)
        vertices = numbers(resource.coordinates, 3) @ matrix[:3, :3] + matrix[3, :3]
        triangles = checked(np.array(resource.corners, dtype=float), len(vertices)).astype(int).reshape(-1, 3)
        triangles = triangles[:, ::-1] if np.linalg.det(matrix) < 0 else triangles
        materials, indices = _materials(resource, home)
        for run in runs:
            name = (run and run.settings.get("name")) or resource.attributes.get("name") or self._title
            if (run and not run.is_printed) or resource.attributes.get("type", "").endswith("support"):
                self._unprinted.append(f'"{name}"')
                continue
            own = _span(run, len(triangles))
            used, index = np.unique(triangles[own], return_inverse=True)
            filament = self._project.filament(run)
            palette = tuple(
                filament if filament and not material.name else material for material in materials
            )
            self._meshes.append(
                (name, Mesh(np.zeros(3), vertices[used], index.reshape(-1, 3), palette, indices[own]))
            )


def _transform(link: Attributes) -> Floats:
    matrix = np.eye(4)
    if "transform" in link:
        if len(words := link["transform"].split()) != 12:
            raise damaged("a transform does not have 12 numbers")
        matrix[:, :3] = numbers(words, 3)
    return matrix


def _span(run: SlicerPart | None, count: int) -> slice:
    """The triangles that a slicer's part is made of."""
    if run is None or "firstid" not in run.attributes:
        return slice(count)
    ends = numbers([run.attributes["firstid"], run.attributes.get("lastid", "")], 2)[0]
    first, last = checked(ends, count).astype(int)
    return slice(first, last + 1)


def _materials(resource: Resource, home: ModelPart) -> tuple[list[Material], Indices]:
    """The object's materials, and the place among them of each triangle's. Textures count as none."""
    places = {(resource.attributes.get("pid", ""), resource.attributes.get("pindex", "0")): 0}
    indices = np.zeros(len(resource.corners) // 3, dtype=int)
    indices[list(resource.properties)] = [
        places.setdefault(key, len(places)) for key in resource.properties.values()
    ]
    known = {
        (group, str(place)): one for group, many in home.materials.items() for place, one in enumerate(many)
    }
    return [known.get(key, Material("")) for key in places], indices
