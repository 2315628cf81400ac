"""One object for each piece, key and dowel."""

import json
import math
from collections.abc import Iterator, Mapping

import bpy
import numpy as np
import shapely

from ...engine.artwork import Artwork, Mark
from ...engine.fabrication import Key, LoosePart, Mesh, Part
from ...engine.formats.writing.pieces import titled
from ...engine.geometry.parts import Floats, as_complex
from ...engine.geometry.plane import Frame
from ...engine.job import Outcome
from ..drawings.display import show
from ..jobs.faces import frame_of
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
    """Makes the objects of a cut. All that it makes is added to `made`, so that it can be taken back.

    A number in `locked` gets the mesh of that earlier piece, whatever the design now has there.
    """

    def __init__(
        self,
        cut: bpy.types.Collection,
        frame: Frame,
        unit: float,
        made: list[bpy.types.ID],
        locked: Mapping[int, bpy.types.Object],
    ) -> None:
        self._cut, self._frame, self._unit, self._made, self._locked = cut, frame, unit, made, locked
        self._palette, self._title = Palette(made), short_title(cut.small_pieces.title)

    def objects(self, outcome: Outcome) -> Iterator[tuple[bpy.types.Object, str]]:
        """Each piece, key and dowel as it is made, with the name that it should have."""
        parts, keys = outcome.assembly.parts, outcome.assembly.keys
        digits = max(2, len(str(parts[-1].number)))
        for part, mesh, marks in zip(parts, outcome.meshes, outcome.marks, strict=True):
            name = f"{short_title(titled(self._title, part.material))} {part.number:0{digits}}"
            yield (
                self._piece(name, part, mesh if outcome.design.solid else self._palette.drawn(mesh), marks),
                name,
            )
        for number, key in enumerate(keys, 1):
            name = f"{self._title} key {number:0{digits}}"
            yield self._key(name, number, key, outcome), name
        dowels = [loose for loose in outcome.assembly.loose if loose.mesh for _ in range(loose.quantity)]
        for number, (loose, place) in enumerate(zip(dowels, _rows(dowels, outcome), strict=True), 1):
            name = f"{self._title} dowel {number:0{digits}}"
            yield self._dowel(name, len(keys) + number, loose, place), name

    def _piece(self, name: str, part: Part, mesh: Mesh, marks: tuple[Mark, ...]) -> bpy.types.Object:
        frame, earlier = self._frame, self._locked.get(part.number)
        piece = self._object(name, earlier and earlier.data.copy())
        record = piece.small_pieces
        if part.placement is not None:
            placement = part.placement.copy()
            placement[:3, 3] /= self._unit
            frame, record.placement = frame_of(frame.matrix @ placement), json.dumps(placement.tolist())
        origin = mesh.origin / self._unit
        piece.location, piece.rotation_euler = (
            frame.to_world(origin[None])[0],
            euler_angles(frame.matrix[:3, :3]),
        )
        # Far from the world's origin float32 moves the object's origin. The vertices make up for it.
        miss = origin - frame.to_plane(np.array([piece.location], dtype=float))[0]
        shift = miss * (np.abs(miss).max() > _PLACED * np.ptp(mesh.vertices) / self._unit)
        self._fill(piece, mesh, shift, part.colour)
        features = Features(marks, part.joint_area, part.pocket_area)
        features = features.moved(lambda points: (points - mesh.origin[:2]) / self._unit)
        features = Features.load(earlier.small_pieces.features) if earlier else features
        record.origin, record.locked, record.alike = origin[:2], bool(earlier), part.alike
        record.material, record.joined_to = part.material, " ".join(map(str, part.joined_to))
        self._finish(piece, part.number, part.neighbours, features)
        top = mesh.height / self._unit
        show(piece, Artwork(features.marks), lambda points: np.insert(points, 2, top, axis=1))
        return piece

    def _key(self, name: str, number: int, key: Key, outcome: Outcome) -> bpy.types.Object:
        loose = key.loose()
        mesh, solid = loose.mesh(outcome.plate_thickness), outcome.design.solid
        obj, frame = self._loose(name, mesh), self._frame
        holder = next(part for part in outcome.assembly.parts if part.number == key.pieces[0])
        lift = 0.0 if holder.placement is None else holder.placement[2, 3]
        if solid and solid.back == "top" and not holder.material:  # Its sockets are open upwards.
            lift += solid.height - mesh.height
        obj.small_pieces.material = key.material
        blank, placed = (as_complex(shapely.get_coordinates(k.outline)[:-1]) for k in (loose, key))
        turn = np.vdot(blank - blank.mean(), placed - placed.mean())
        turn /= abs(turn)
        middle = (placed.mean() - turn * blank.mean()) / self._unit
        obj.location = frame.to_world(np.array([[middle.real, middle.imag, lift / self._unit]]))[0]
        turning = np.array([[turn.real, -turn.imag, 0], [turn.imag, turn.real, 0], [0, 0, 1]])
        obj.rotation_euler = euler_angles(frame.matrix[:3, :3] @ turning)
        features = Features(joint_area=loose.joint_area, place=key.outline)
        self._finish(obj, number, key.pieces, features.moved(lambda points: points / self._unit))
        return obj

    def _dowel(self, name: str, number: int, loose: LoosePart, place: Floats) -> bpy.types.Object:
        assert loose.mesh is not None, "what is bought gets no object"
        obj = self._loose(name, loose.mesh)
        obj.location = self._frame.to_world(place[None] / self._unit)[0]
        obj.rotation_euler, obj.small_pieces.loose_name = self._cut.small_pieces.rotation, loose.name
        self._finish(obj, number, (), Features())
        return obj

    def _loose(self, name: str, mesh: Mesh) -> bpy.types.Object:
        obj = self._object(name)
        self._fill(obj, mesh, mesh.origin / self._unit, KEY_COLOUR)
        obj.small_pieces.is_key = True
        return obj

    def _object(self, name: str, data: bpy.types.Mesh | None = None) -> bpy.types.Object:
        self._made.append(data := data or bpy.data.meshes.new(name))
        self._made.append(obj := bpy.data.objects.new(name, data))
        self._cut.objects.link(obj)
        return obj

    def _fill(self, obj: bpy.types.Object, mesh: Mesh, shift: Floats, colour: int) -> None:
        if not obj.data.vertices:
            fill_mesh(obj.data, mesh.scaled(1 / self._unit), shift)
        material = self._palette.material(colour)
        if not obj.data.materials:
            obj.data.materials.append(material)
        obj.color = material.diffuse_color

    def _finish(
        self, obj: bpy.types.Object, number: int, neighbours: tuple[int, ...], features: Features
    ) -> None:
        record = obj.small_pieces
        record.version, record.number, record.cut = FORMAT_VERSION, number, self._cut
        record.neighbours, record.features = " ".join(map(str, neighbours)), features.dump()
        record.fingerprint = fingerprint(obj)


def _rows(dowels: list[LoosePart], outcome: Outcome) -> Floats:
    """Where the dowels lie: in rows in front of the design."""
    if not dowels:
        return np.zeros((0, 2))
    left, front, right, _ = outcome.design.shape.bounds
    cell = 1.5 * np.ptp(shapely.total_bounds([loose.outline for loose in dowels]).reshape(2, 2), axis=0)
    rows, columns = np.divmod(np.arange(len(dowels)), max(1, int((right - left) / cell[0])))
    return np.asarray(np.column_stack([columns + 0.5, -2 - rows]) * cell + (left, front))


def euler_angles(axes: Floats) -> tuple[float, float, float]:
    """XYZ angles. Blender's own conversion is float32, and loses digits on nearly upright planes."""
    z = math.atan2(axes[1, 0], axes[0, 0]) if math.hypot(axes[0, 0], axes[1, 0]) > 1e-12 else 0.0
    sideways = np.array([-math.sin(z), math.cos(z), 0.0]) @ axes
    forward = math.cos(z) * axes[0, 0] + math.sin(z) * axes[1, 0]
    return math.atan2(-sideways[2], sideways[1]), math.atan2(-axes[2, 0], forward), z
