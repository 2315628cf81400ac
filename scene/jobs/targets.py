"""Which shapes the selection stands for."""

import json
from dataclasses import dataclass

import bpy
import numpy as np
import shapely

from ...engine import PartitionError
from ...engine.geometry.plane import Frame
from ...engine.job import Design
from ..reading import NotCoplanarError, Outline, can_read, read_outline
from ..results.cuts import cuts_in, has_source
from ..results.records import FORMAT_VERSION, sources_of
from ..settings.choices import Choices
from ..settings.rules import RULES
from ..units import millimetres_per_unit

# Of the smaller area: two face selections that share less than this only touch.
_TOUCHING = 1e-4


@dataclass(frozen=True)
class Target:
    """One shape to cut."""

    sources: tuple[bpy.types.Object, ...]
    outline: Outline
    from_faces: bool
    """It is the faces selected in Edit Mode, which may be only part of the sources."""

    @property
    def title(self) -> str:
        return str(self.sources[0].name)

    def design(self, scene: bpy.types.Scene) -> Design:
        outline, scale = self.outline, millimetres_per_unit(scene)
        shape = shapely.transform(outline.shape, lambda points: points * scale)
        return Design(self.title, shape, outline.thickness * scale, outline.slack, outline.warnings)

    def stored_faces(self) -> str:
        """The outline as text, where reading the sources again would not give it."""
        if not self.from_faces:
            return ""
        outline = self.outline
        return json.dumps(
            {
                "wkb": outline.shape.wkb_hex,
                "matrix": outline.frame.matrix.tolist(),
                "thickness": outline.thickness,
                "slack": outline.slack,
            }
        )


def read_targets(context: bpy.types.Context, choices: Choices) -> list[Target]:
    """The selected objects as one shape, or one each. A piece stands for the shape it was cut from."""
    objects = candidates(context, choices)
    if not objects:
        raise PartitionError(
            "Nothing to cut is selected. Select a flat mesh, a closed curve or a text object."
        )
    depsgraph = context.evaluated_depsgraph_get()
    editing = context.mode == "EDIT_MESH"
    cuts = dict.fromkeys(obj.small_pieces.cut for obj in objects if has_source(obj) and not editing)
    targets = [target for cut in cuts for target in _read_again(cut, depsgraph, choices.separately)]
    taken = {source for target in targets for source in target.sources}
    fresh = [obj for obj in objects if obj.small_pieces.cut not in cuts and obj not in taken]
    return targets + _read(fresh, depsgraph, choices.separately, editing)


def candidates(context: bpy.types.Context, choices: Choices) -> list[bpy.types.Object]:
    """The objects that may hold a shape, the active one first. Does no geometry."""
    active = context.view_layer.objects.active
    objects = list(context.objects_in_mode if context.mode.startswith("EDIT") else context.selected_objects)
    if not objects and active is not None and not active.visible_get():
        objects = [active]  # Blender cannot select what is hidden.
    beds = {cut.small_pieces.beds for cut in cuts_in(context.scene)}
    if "bed_object" in RULES[choices.bound].fields:
        beds.add(bpy.data.objects.get(choices.bed_object))
    objects = [obj for obj in objects if can_read(obj) and obj not in beds]
    return sorted(objects, key=lambda obj: (obj != active, obj.name))


def earlier_cuts(scene: bpy.types.Scene, targets: list[Target]) -> list[bpy.types.Collection]:
    """The cuts that cutting these targets replaces."""
    return [cut for cut in cuts_in(scene) if any(_replaces(target, cut) for target in targets)]


def _replaces(target: Target, cut: bpy.types.Collection) -> bool:
    if set(target.sources).isdisjoint(sources_of(cut)):
        return False
    if not (target.from_faces and cut.small_pieces.faces):
        return True
    new, old = target.outline, _stored_outline(cut)
    corners = new.frame.to_plane(old.frame.to_world(shapely.get_coordinates(old.shape)))
    if np.abs(corners[:, 2]).max() > max(new.thickness, old.thickness) + _TOUCHING * new.shape.length:
        return False
    seen = shapely.make_valid(shapely.transform(old.shape, lambda _: corners[:, :2]))
    return bool(seen.intersection(new.shape).area > _TOUCHING * min(old.shape.area, new.shape.area))


def _read(
    objects: list[bpy.types.Object],
    depsgraph: bpy.types.Depsgraph,
    separately: bool,
    from_faces: bool = False,
) -> list[Target]:
    if from_faces:
        objects = [obj for obj in objects if obj.data.total_face_sel] or objects
    groups = [[obj] for obj in objects] if separately else [objects] * bool(objects)
    try:
        return [Target(tuple(group), read_outline(group, depsgraph), from_faces) for group in groups]
    except NotCoplanarError as error:
        raise PartitionError(f'{error} Or turn on "Each Object Separately" under Advanced.') from error


def _read_again(cut: bpy.types.Collection, depsgraph: bpy.types.Depsgraph, separately: bool) -> list[Target]:
    if cut.small_pieces.version > FORMAT_VERSION:
        raise PartitionError(f'"{cut.name}" was cut by a newer Small Pieces. Update the extension.')
    if cut.small_pieces.faces:
        return [Target(tuple(sources_of(cut)), _stored_outline(cut), from_faces=True)]
    return _read(sources_of(cut), depsgraph, separately)


def _stored_outline(cut: bpy.types.Collection) -> Outline:
    stored = json.loads(cut.small_pieces.faces)
    x_axis, y_axis, normal, origin = np.array(stored["matrix"])[:3].T
    return Outline(
        shape=shapely.from_wkb(stored["wkb"]),
        frame=Frame(origin, x_axis, y_axis, normal),
        thickness=stored["thickness"],
        slack=stored["slack"],
        warnings=(),
    )
