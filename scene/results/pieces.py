"""One object for each piece and each key."""

import math
from collections.abc import Iterator

import bpy
import numpy as np
import shapely

from ...engine.artwork import Artwork, Mark
from ...engine.fabrication import Key, Mesh, Part
from ...engine.geometry.parts import Floats, as_complex
from ...engine.job import Outcome
from ..drawings.display import show
from ..reading import Outline
from .colours import KEY_COLOUR, Palette
from .cuts import fingerprint
from .features import Features
from .meshes import fill_mesh
from .records import FORMAT_VERSION

# Of a piece's size: an origin that float32 misplaces by less than this is left as it is.
_PLACED = 2e-7
# Blender cuts names off at 63 bytes, and the piece's number must survive.
_TITLE_BYTES = 48


def short_title(title: str) -> str:
    """As much of a shape's name as leaves room for a number."""
    return title.encode()[:_TITLE_BYTES].decode(errors="ignore")


class PieceMaker:
    """Makes the objects of a cut. All that it makes is added to `made`, so that it can be taken back."""

    def __init__(
        self, cut: bpy.types.Collection, outline: Outline, unit: float, made: list[bpy.types.ID]
    ) -> None:
        self._cut, self._outline, self._unit, self._made = cut, outline, unit, made
        self._palette, self._title = Palette(made), short_title(cut.small_pieces.title)

    def objects(self, outcome: Outcome) -> Iterator[tuple[bpy.types.Object, str]]:
        """Each piece and key as it is made, with the name that it should have."""
        parts, keys = outcome.assembly.parts, outcome.assembly.keys
        digits = max(2, len(str(len(parts))))
        for part, mesh, marks in zip(parts, outcome.meshes, outcome.marks, strict=True):
            name = f"{self._title} {part.number:0{digits}}"
            yield self._piece(name, part, mesh, marks), name
        for number, key in enumerate(keys, 1):
            name = f"{self._title} key {number:0{digits}}"
            yield self._key(name, number, key, outcome.plate_thickness), name

    def _piece(self, name: str, part: Part, mesh: Mesh, marks: tuple[Mark, ...]) -> bpy.types.Object:
        piece, features = (
            self._object(name, mesh, part.colour),
            Features(marks, part.joint_area, part.pocket_area),
        )
        features = features.moved(lambda points: (points - mesh.origin[:2]) / self._unit)
        self._finish(piece, part.number, part.neighbours, features)
        if marks:
            top = mesh.height / self._unit
            show(piece, Artwork(features.marks), lambda points: np.insert(points, 2, top, axis=1))
        return piece

    def _key(self, name: str, number: int, key: Key, thickness: float) -> bpy.types.Object:
        loose = key.loose()
        obj, frame = self._object(name, loose.mesh(thickness), KEY_COLOUR, placed=False), self._outline.frame
        blank, placed = (as_complex(shapely.get_coordinates(k.outline)[:-1]) for k in (loose, key))
        turn = np.vdot(blank - blank.mean(), placed - placed.mean())
        turn /= abs(turn)
        middle = (placed.mean() - turn * blank.mean()) / self._unit
        obj.location = frame.to_world(np.array([[middle.real, middle.imag]]))[0]
        turning = np.array([[turn.real, -turn.imag, 0], [turn.imag, turn.real, 0], [0, 0, 1]])
        obj.rotation_euler = euler_angles(frame.matrix[:3, :3] @ turning)
        obj.small_pieces.is_key = True
        features = Features(joint_area=loose.joint_area, place=key.outline)
        self._finish(obj, number, key.pieces, features.moved(lambda points: points / self._unit))
        return obj

    def _object(self, name: str, mesh: Mesh, colour: int, *, placed: bool = True) -> bpy.types.Object:
        data = bpy.data.meshes.new(name)
        self._made.append(data)
        obj = bpy.data.objects.new(name, data)
        self._made.append(obj)
        mesh, frame = mesh.scaled(1 / self._unit), self._outline.frame
        shift = mesh.origin
        if placed:
            obj.location, obj.rotation_euler = (
                frame.to_world(mesh.origin[None])[0],
                self._cut.small_pieces.rotation,
            )
            obj.small_pieces.origin = mesh.origin[:2]
            # Far from the world's origin float32 moves the object's origin. The vertices make up for it.
            miss = mesh.origin - frame.to_plane(np.array([obj.location], dtype=float))[0]
            shift = miss * (np.abs(miss).max() > _PLACED * np.ptp(mesh.vertices))
        fill_mesh(data, mesh, shift)
        material = self._palette.material(colour)
        if not data.materials:
            data.materials.append(material)
        obj.color = material.diffuse_color
        self._cut.objects.link(obj)
        return obj

    def _finish(
        self, obj: bpy.types.Object, number: int, neighbours: tuple[int, ...], features: Features
    ) -> None:
        record = obj.small_pieces
        record.version, record.number, record.cut = FORMAT_VERSION, number, self._cut
        record.neighbours, record.features = " ".join(map(str, neighbours)), features.dump()
        record.fingerprint = fingerprint(obj)


def euler_angles(axes: Floats) -> tuple[float, float, float]:
    """XYZ angles. Blender's own conversion is float32, and loses digits on nearly upright planes."""
    z = math.atan2(axes[1, 0], axes[0, 0]) if math.hypot(axes[0, 0], axes[1, 0]) > 1e-12 else 0.0
    sideways = np.array([-math.sin(z), math.cos(z), 0.0]) @ axes
    forward = math.cos(z) * axes[0, 0] + math.sin(z) * axes[1, 0]
    return math.atan2(-sideways[2], sideways[1]), math.atan2(-axes[2, 0], forward), z
