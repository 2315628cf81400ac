"""The flat jobs that a design is made of: the whole of it, or each of its materials."""

from __future__ import annotations

from dataclasses import dataclass, replace

import shapely
from shapely.geometry.base import BaseGeometry

from ..artwork.colours import Colour, colours_of
from ..basics.errors import PartitionError
from ..basics.steps import Pauses, Steps, paused
from ..basics.wording import listed
from ..dowels import has_room
from ..fabrication import CLEARANCE_MM, JOINT_SIZE_MM
from ..layers.of_drawings import drawing_tiers
from ..layers.of_solids import solid_tier_steps
from ..layers.tiers import Tier
from ..machines import Machine
from ..solids import labels_for
from ..solids.bands import banded_solid_steps
from .design import Design
from .heights import is_cut_in_height
from .settings import Settings

_ONE_MATERIAL = "It has no layers, colours or bodies to make apart, so it was cut as one material."


@dataclass(frozen=True)
class Section:
    """A design of its own, with the settings that apply to it."""

    design: Design
    settings: Settings
    name: str = ""
    """What its kept cut goes by. Empty for the whole design."""
    tier: Tier | None = None
    """Its place in the stack, where materials are made apart."""
    colours: tuple[Colour, ...] = ()
    """A filled drawing's, which become the materials of its plates."""
    warnings: tuple[str, ...] = ()

    @property
    def cover(self) -> BaseGeometry | None:
        """The area that the next material hides."""
        return self.tier.cover if self.tier and not self.tier.cover.is_empty else None

    @property
    def label_cover(self) -> BaseGeometry | None:
        """The cover, unless the labels are on the back of a print and so hidden anyway."""
        labels, is_printed = self.settings.labels, self.tier and (self.tier.pockets or self.tier.solid)
        return None if is_printed and labels and labels.side == "underside" else self.cover


def materials_of(design: Design) -> tuple[str, ...]:
    """The names of the materials that can be made apart. Empty for a design of one."""
    if design.solid:
        return tuple(design.solid.materials[index].name for index in design.solid.bodies)
    return tuple(dict.fromkeys(ply.material for ply in design.stack.plies)) if design.stack else ()


def thicknesses_of(design: Design, settings: Settings) -> dict[str, float]:
    """The thickness of each of a drawing's materials. What cannot be stacked is refused."""
    names, given = materials_of(design) if settings.apart else (), dict(settings.thicknesses)
    known = {name.casefold(): name for name in names if not design.solid}
    if unknown := [name for name in given if name.casefold() not in known]:
        has = listed([f'"{name}"' for name in known.values()])
        remedy = f"It has {has}." if known else "Only a drawing's materials take one, when they are apart."
        raise PartitionError(f'There is no material "{unknown[0]}" to give a thickness. {remedy}')
    found = dict.fromkeys(known.values(), settings.thickness_of(design))
    found |= {known[name.casefold()]: value for name, value in given.items()}
    if any(found.values()) and (flat := [name for name, value in found.items() if not value]):
        raise PartitionError(f'"{flat[0]}" has no thickness, and other materials have. Give it one too.')
    return found


def banded_steps(design: Design, machine: Machine, settings: Settings) -> Pauses[Design]:
    """The design, with its changes of colour as materials if its pieces will not stand as it does."""
    if not (
        design.solid and design.project and (settings.apart or is_cut_in_height(design, machine, settings))
    ):
        return design
    solid, project = yield from paused(banded_solid_steps(design.solid, design.project))
    added = solid.warnings[len(design.solid.warnings) :]
    return replace(design, solid=solid, project=project, warnings=(*design.warnings, *added))


def section_steps(
    design: Design, machine: Machine, settings: Settings, *, meshes: bool
) -> Steps[list[Section]]:
    """The sections, each after those that it lies on. Only `meshes` for a printer get pockets."""
    if not (settings.apart and materials_of(design)):
        is_printed = machine.kind != "laser" and bool(settings.thickness_of(design))
        colours = colours_of(design.stack, design.shape) if is_printed else ()
        whole = Section(design, settings, colours=colours, warnings=(_ONE_MATERIAL,) * settings.apart)
        return [_workable(whole, machine)]
    thicknesses = thicknesses_of(design, settings)
    is_printed = machine.kind != "laser" and bool(design.solid or (meshes and any(thicknesses.values())))
    clearance = (settings.joints.clearance if settings.joints else CLEARANCE_MM) if is_printed else None
    if design.solid:
        tiers = yield from solid_tier_steps(design.solid, clearance)
    else:
        assert design.stack is not None, "it has materials"
        tiers = drawing_tiers(design.stack, thicknesses, clearance)
    names = [tier.material.name for tier in tiers]
    return [
        _workable(_of_tier(design, settings, tier, f"{name} {names[: index + 1].count(name)}"), machine)
        for index, (name, tier) in enumerate(zip(names, tiers, strict=True))
    ]


def _workable(section: Section, machine: Machine) -> Section:
    """A flat section with its labels on its back, and with dovetails if its edges can have no holes."""
    design, settings, joints = section.design, section.settings, section.settings.joints
    if is_cut_in_height(design, machine, settings):
        return section
    if design.solid and settings.labels:
        settings = replace(settings, labels=labels_for(design.solid, settings.labels))
    thickness = design.solid.plate_thickness if design.solid else settings.thickness_of(design)
    if joints is None or not joints.is_hidden or (machine.kind != "laser" and has_room(joints, thickness)):
        return replace(section, settings=settings)
    why = (
        "A laser cannot drill an edge" if machine.kind == "laser" else f"At {thickness:.3g} mm it is too thin"
    )
    dovetails = replace(joints, kind="dovetail", size=JOINT_SIZE_MM)
    warnings = (*section.warnings, f"{why} for {joints.kind}s, so the joints are dovetails.")
    return replace(section, settings=replace(settings, joints=dovetails), warnings=warnings)


def _of_tier(design: Design, settings: Settings, tier: Tier, name: str) -> Section:
    """Drawn seams are for the tiers on the ground, since those above must not be cut in the same place."""
    shapely.prepare(tier.shape)
    own = replace(
        design,
        shape=tier.shape,
        thickness=tier.thickness,
        solid=tier.solid,
        marks=tier.marks,
        stack=None,
        avoid=tuple(zone for zone in design.avoid if tier.shape.intersects(zone)),
        seams=tuple(line for line in design.seams if not tier.rests_on and tier.shape.intersects(line)),
    )
    labels = settings.labels
    if labels and labels.side == "top" and tier.pockets:  # It is read from the floor of a pocket.
        labels = replace(labels, depth=labels.depth + tier.pockets[0].depth)
    return Section(own, replace(settings, thickness=None, labels=labels), name, tier)
