"""The named meshes that a file of any format holds."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from ....basics.arguments import choice
from ....basics.errors import PartitionError
from ....basics.steps import Steps, finish
from ....meshes.exchange import from_trimesh
from ....meshes.projects import Project
from ....solids.building import check_meshes
from ....solids.lying import Y_UP
from .contents import Contents, refuse_unknown_parts
from .gltf import read_gltf
from .obj import read_obj
from .ply import read_ply
from .stl import read_stl
from .three_mf import three_mf_steps
from .three_mf_parts import Package
from .three_mf_settings import print_settings

if TYPE_CHECKING:
    from trimesh import Scene, Trimesh

_READERS = {".stl": read_stl, ".obj": read_obj, ".glb": read_gltf, ".gltf": read_gltf, ".ply": read_ply}
SUFFIXES = (".3mf", *_READERS)
MILLIMETRES = {"mm": 1.0, "cm": 10.0, "in": 25.4, "m": 1000.0}


def read_objects(
    path: str | Path, *, plate: int | None = None, parts: Sequence[str] = (), units: str | None = None
) -> Contents:
    """A file's meshes in their places, in millimetres with Z up."""
    if units is not None:
        choice("unit", units, MILLIMETRES)
    with naming(path):
        contents = finish(contents_steps(path, plate, parts, units))
        matrix = np.eye(4)
        matrix[:3, :3] = contents.unit * (Y_UP if contents.y_up else np.eye(3))
        objects = [(name, mesh.transformed(matrix)) for name, mesh in contents.objects]
        return replace(contents, objects=objects, unit=1.0, y_up=False)


def read_project(path: str | Path) -> Project:
    """The filaments and settings of a slicer's 3MF project, without its changes at a height."""
    with naming(path):
        if (settings := print_settings(Package(Path(path)))) is None or not settings.project.settings:
            raise PartitionError(
                "It holds no settings of PrusaSlicer 2, Bambu Studio or OrcaSlicer. "
                "Use Save Project in one of those."
            )
        return settings.project


def contents_steps(
    source: str | Path | Trimesh | Scene, plate: int | None, parts: Sequence[str], units: str | None
) -> Steps[Contents]:
    """What the file holds on a plate, or under some names. `units` overrides its own."""
    path, parts = (
        Path(source) if isinstance(source, str | Path) else None,
        [parts] if isinstance(parts, str) else parts,
    )
    if path and path.suffix.lower() == ".3mf":
        contents = yield from three_mf_steps(path, plate, parts)
    else:
        if plate not in (None, 1):
            raise PartitionError("Only a slicer's 3MF project has plates. Leave the plate out.")
        if not isinstance(source, str | Path):
            objects, warnings = from_trimesh(source, "Model")
            contents = Contents(objects, warnings=warnings)
        elif path and path.suffix.lower() in _READERS:
            with np.errstate(all="ignore"):  # Numbers too large for floats are refused with the corners.
                contents = _READERS[path.suffix.lower()](path)
        else:
            raise PartitionError(
                "It is not named as an STL, 3MF, OBJ, GLB, glTF or PLY file. Export it as one of those."
            )
        refuse_unknown_parts(parts, [name for name, _ in contents.objects])
        contents = replace(
            contents, objects=[one for one in contents.objects if not parts or one[0] in parts]
        )
    check_meshes(contents.objects)
    return contents if units is None else replace(contents, unit=MILLIMETRES[units])


@contextmanager
def naming(source: object) -> Iterator[None]:
    """Puts a file's name before the errors about it."""
    try:
        yield
    except PartitionError as error:
        name = f'"{Path(source).name}"' if isinstance(source, str | Path) else "the mesh"
        raise type(error)(f"Cannot read {name}. {error}") from error
