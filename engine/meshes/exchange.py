"""Meshes from the trimesh library."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from .colours import coloured, hex_colour, srgb
from .mesh import Material, Mesh

if TYPE_CHECKING:
    from trimesh import Scene, Trimesh


def from_trimesh(
    given: Trimesh | Scene, name: str, *, linear: bool = False
) -> tuple[list[tuple[str, Mesh]], tuple[str, ...]]:
    """The named meshes of a mesh or a scene, in their places and with their colours, and warnings.

    `name` is for a single mesh. With `linear`, as in glTF, colours of vertices are not yet in sRGB.
    """
    found: Any = given
    placed: list[tuple[Any, ...]] = [(name, np.eye(4), found)]
    if hasattr(found, "graph"):
        nodes = [(str(node), *found.graph[node]) for node in sorted(found.graph.nodes_geometry, key=str)]
        placed = [(node if nodes[1:] else name, matrix, found.geometry[key]) for node, matrix, key in nodes]
    objects, warnings = [], list[str]()
    for own, matrix, geometry in placed:
        if len(getattr(geometry, "faces", ())):
            mesh, notes = _with_colours(geometry, linear)
            objects.append((own, mesh.transformed(matrix)))
            warnings += notes
    return objects, tuple(dict.fromkeys(warnings))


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
