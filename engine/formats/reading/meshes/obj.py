"""Wavefront OBJ, with the colours of its vertices or of the material files beside it."""

from __future__ import annotations

import re
from itertools import chain
from pathlib import Path, PureWindowsPath

import numpy as np

from ....basics.errors import PartitionError
from ....meshes.colours import coloured, hex_colour
from ....meshes.mesh import Material, Mesh
from ....meshes.triangles import groups
from .contents import LOST_TEXTURES, Contents, damaged, numbers, read_bytes
from .faces import triangulated


def read_obj(path: Path) -> Contents:
    """A mesh for each object. Groups are not objects: they often divide one surface."""
    words: list[str] = []
    tints: list[str] = []
    faces: list[list[int]] = []
    owners: list[tuple[int, int]] = []
    objects, materials, libraries = {path.stem: 0}, {"": 0}, []
    current_object = current_material = 0
    for keyword, rest in _statements(path):
        if keyword == "v":
            values = rest.partition("#")[0].split()
            words += [*values, "", "", ""][:3]
            tints += values[3:6] if len(values) >= 6 else ()
        elif keyword == "f":
            faces.append(_corners(rest, len(words) // 3))
            owners.append((current_object, current_material))
        elif keyword == "o":
            current_object = objects.setdefault(rest, len(objects))
        elif keyword == "usemtl":
            current_material = materials.setdefault(rest, len(materials))
        elif keyword == "mtllib":
            libraries.append(rest)
    vertices, sizes = numbers(words, 3), np.fromiter(map(len, faces), int)
    triangles, face_of = triangulated(sizes, np.fromiter(chain.from_iterable(faces), int), vertices)
    object_of, material_of = np.array(owners, dtype=int).reshape(-1, 2)[face_of].T
    colours, warnings = _colours(path, libraries, len(materials) > 2)
    shares = numbers(tints, 3) if len(tints) == len(words) and len(materials) <= 2 else np.zeros((1, 3))
    palette, names = tuple(Material(name, colours.get(name)) for name in materials), list(objects)
    meshes = []
    for own in groups(object_of):
        used, index = np.unique(triangles[own], return_inverse=True)
        mesh = Mesh(np.zeros(3), vertices[used], index.reshape(-1, 3), palette, material_of[own])
        if np.ptp(shares, axis=0).any():
            mesh, notes = coloured(mesh, shares[used] / (255 if shares.max() > 2 else 1), of_vertices=True)
            warnings += notes
        meshes.append((names[object_of[own[0]]], mesh))
    return Contents(meshes, warnings=tuple(dict.fromkeys(warnings)), y_up=True)


def _statements(path: Path) -> list[tuple[str, str]]:
    text = read_bytes(path).decode("utf-8-sig", errors="replace").replace("\\\r\n", " ").replace("\\\n", " ")
    lines = (line.split(None, 1) for line in text.splitlines())
    return [(line[0], line[1].strip()) for line in lines if len(line) == 2]


def _corners(text: str, vertex_count: int) -> list[int]:
    """Vertices count from 1, or backwards from the latest."""
    try:
        given = [int(word.partition("/")[0]) for word in text.partition("#")[0].split()]
    except ValueError as error:
        raise damaged(f'"f {text[:40]}" is not a face') from error
    if len(given) < 3 or max(map(abs, given)) >= 2**31:
        raise damaged(f'"f {text[:40]}" is not a face')
    return [number - 1 if number >= 0 else vertex_count + number for number in given]


def _colours(path: Path, lines: list[str], needed: bool) -> tuple[dict[str, str], list[str]]:
    """The materials' colours, and warnings. Only files beside the model are opened.

    A line names one library, perhaps with spaces in it, or several that each end in ".mtl".
    """
    colours, warnings = {}, []
    libraries = (name for line in lines for name in re.split(r"(?i)(?<=\.mtl)\s+", line.replace("\0", "")))
    for library in dict.fromkeys(PureWindowsPath(name).name for name in libraries):
        name = ""
        try:
            for keyword, rest in _statements(path.parent / library):
                if keyword == "newmtl":
                    name = rest
                elif keyword == "Kd":
                    colours[name] = hex_colour(numbers((rest.split() * 3)[:3], 3)[0])
                elif keyword == "map_Kd":
                    warnings.append(LOST_TEXTURES)
        except PartitionError:
            warnings += [
                f'"{library}" could not be read beside the model, so materials have no colours.'
            ] * needed
    return colours, warnings
