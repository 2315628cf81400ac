"""Meshes from the trimesh library."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import numpy as np

from ..geometry.parts import Floats
from .appearance import tagged
from .colours import coloured, hex_colour, srgb
from .mesh import Material, Mesh
from .triangles import TriMesh

if TYPE_CHECKING:
    from trimesh import Scene, Trimesh


def from_trimesh(
    given: Trimesh | Scene, name: str, *, linear: bool = False
) -> tuple[list[tuple[str, Mesh]], tuple[str, ...]]:
    """The named meshes of a mesh or a scene, in their places and with their colours, and warnings.

    `name` is for a single mesh. With `linear`, as in glTF, colours of vertices are not yet in sRGB.
    """
    found: Any = given
    patches, warnings = dict[str, list[Mesh]](), list[str]()
    for own, matrix, geometry in _nodes(found) if hasattr(found, "graph") else [(name, np.eye(4), found)]:
        if len(getattr(geometry, "faces", ())):
            mesh, notes = _with_colours(geometry, linear)
            patches.setdefault(own, []).append(mesh.transformed(matrix))
            warnings += notes
    objects = []
    for own, meshes in patches.items():
        bare, appearance = tagged(meshes)
        objects.append(
            (own if len(patches) > 1 else name, appearance.dress(TriMesh.together(bare), np.zeros(3)))
        )
    return objects, tuple(dict.fromkeys(warnings))


def _nodes(scene: Any) -> Iterator[tuple[str, Floats, Any]]:
    """Each name, place and mesh. glTF has an open patch for each material, and those share their name."""
    for node in sorted(scene.graph.nodes_geometry, key=str):
        matrix, key = scene.graph[node]
        is_patch = scene.geometry[key].metadata.get("from_gltf_primitive")
        yield str(scene.graph.transforms.parents[node] if is_patch else node), matrix, scene.geometry[key]


def _with_colours(given: Any, linear: bool) -> tuple[Mesh, tuple[str, ...]]:
    mesh = Mesh(np.zeros(3), np.array(given.vertices, dtype=float), np.array(given.faces, dtype=np.int64))
    visual = given.visual
    if visual.kind == "face":
        return coloured(mesh, visual.face_colors[:, :3] / 255, of_vertices=False)
    painted = (
        visual.vertex_colors
        if visual.kind == "vertex"
        else getattr(visual, "vertex_attributes", {}).get("color")
    )
    if painted is not None:
        shares = painted[:, :3] / (np.iinfo(painted.dtype).max if painted.dtype.kind == "u" else 1)
        if visual.kind == "vertex" or np.ptp(shares, axis=0).any():
            return coloured(mesh, srgb(shares) if linear else shares, of_vertices=True)
    if (material := getattr(visual, "material", None)) is None:
        return mesh, ()
    shares = np.array(material.main_color[:3]) / 255
    colour = hex_colour(srgb(shares) if hasattr(material, "baseColorFactor") else shares)
    return mesh.made_of(Material(material.name or colour, colour)), ()
