"""The user's choices as checked values, and the job's machine and settings that they stand for."""

import dataclasses
import json
import math
import re
from collections.abc import Mapping
from typing import Any, Self

import bpy
from shapely import Polygon

from ... import engine
from ...engine import PartitionError
from ...engine.basics.limits import MAX_PIECES
from ...engine.fabrication import Joints, Labels
from ...engine.job import Settings
from ...engine.job.points import read_areas, read_point
from ...engine.machines import Machine
from ..guides.chosen import KINDS
from ..units import to_millimetres, typed
from .pairs import read_thicknesses
from .presets import named
from .properties import LENGTHS, NAMES
from .relevance import unused
from .rules import RULES
from .stock import outlines_of, read_stock

_MAY_BE_ZERO = ("margin", "thickness", "min_width", "max_height", "skirt", "whole_holes", "mark_depth")
# What a setting counts as while the sidebar hides it.
_UNUSED = {"nest": False, "copies": 1, "goal": "PIECES", "auto_holes": True, "stock": "", "stock_file": ""}
_UNUSED |= dict.fromkeys(("kerf", "bit", "tower"), 0.0)


@dataclasses.dataclass(frozen=True)
class Choices:
    """The properties of `properties.py`. Lengths are millimetres."""

    bound: str
    width: float
    height: float
    diameter: float
    perimeter: float
    margin: float
    bed_object: str
    bed_rotate: bool
    parts: int
    areas: str
    count: int
    method: str
    effort: str
    seed: int
    min_width: float
    separately: bool
    thickness: float
    joint: str
    joint_size: float
    clearance: float
    labels: bool
    label_height: float
    label_depth: float
    label_side: str
    max_height: float
    skirt: float
    excluded: str
    bed_centre: str
    avoid: str | None
    """The name of an object or collection. None takes the guides of the shape's last cut."""
    seams: str | None
    marked_seams: bool
    auto_holes: bool
    whole_holes: float
    keep_details: bool
    up: str
    front: str
    mark_depth: float
    nest: bool
    goal: str
    spacing: float
    kerf: float
    bit: float
    tower: float
    slicer: str
    centred: bool
    keep_seams: bool
    straight_down: bool
    apart: bool
    thicknesses: str
    density: float
    copies: int
    stock: str
    stock_file: str
    machine: str
    """The preset that the sizes came from, if any."""
    keep_thickness: bool = True
    """A plate's own thickness wins over `thickness`."""
    from_sidebar: bool = False
    """There Keep Seams is on unasked, so it gives way to a choice that asks for other seams."""
    warnings: tuple[str, ...] = ()

    @classmethod
    def read(cls, properties: Any, scene: bpy.types.Scene) -> Self:
        """From the Partition operator or the scene's settings."""
        values = {name: getattr(properties, name) for name in (*NAMES, "machine")}
        cls(**values)._check()  # Errors give a length as it was passed.
        values.update({name: to_millimetres(scene, values[name]) for name in LENGTHS})
        values["density"] = typed(values["density"])
        values.update({kind: values[kind] or None for kind in KINDS})
        return cls(**values)

    @classmethod
    def of_cut(cls, cut: bpy.types.Collection) -> Self:
        """Those that a cut was made with."""
        if not cut.small_pieces.choices:
            raise PartitionError(
                f'"{cut.name}" was cut by an earlier Small Pieces. Partition it again first.'
            )
        return cls(**json.loads(cut.small_pieces.choices))

    def to_text(self) -> str:
        """For `of_cut`. A cut points at its guides, so their names are left out."""
        return json.dumps(dataclasses.asdict(self) | dict.fromkeys(KINDS) | {"warnings": ()})

    def as_shown(self) -> Self:
        """Without the choices whose fields the sidebar hides or greys out."""
        hidden = unused(self)
        hidden |= {"goal"} if self.goal == "BEDS" and "nest" in hidden else set()
        hidden |= set() if self.nest or self.goal == "BEDS" else {"copies"}
        return self.changed({name: value for name, value in _UNUSED.items() if name in hidden})

    def changed(self, changes: Mapping[str, Any]) -> Self:
        """With other values, by name."""
        return dataclasses.replace(self, **changes)

    def machine_with(self, depsgraph: bpy.types.Depsgraph) -> Machine:
        """The machine. `depsgraph` gives the outline of a bed that is an object."""
        rule = RULES[self.bound]
        if rule.bound is None:
            return Machine(max_height=self.max_height)
        sizes = (
            self._bed(depsgraph) if name == "bed_object" else getattr(self, name) for name in rule.fields
        )
        machine = Machine(
            rule.bound(engine, *sizes), self.margin, max_height=self.max_height, skirt=self.skirt
        )
        if rule.is_bed:
            centre = read_point(self.bed_centre) if self.bed_centre.strip() else None
            slicer, excluded = self.slicer.lower().removeprefix("auto"), read_areas(self.excluded)
            machine = dataclasses.replace(
                machine,
                centre=centre,
                excluded=excluded,
                tower=self.tower,
                slicer=slicer,
                centred=self.centred,
            )
        return named(machine, self.machine)

    def settings(self, depsgraph: bpy.types.Depsgraph) -> Settings:
        """The job's settings. `depsgraph` gives the outlines of offcuts that are objects."""
        by_area = RULES[self.bound].bound is None
        return Settings(
            shares=self.shares() if by_area else (),
            count=None if by_area else self.count or None,
            method=self.method.lower(),
            effort=self.effort.lower(),
            seed=self.seed,
            min_width=self.min_width or None,
            thickness=self.thickness,
            joints=self._joints(),
            labels=Labels(self.label_height, self.label_depth, self.label_side.lower())
            if self.labels
            else None,
            whole_holes=None if self.auto_holes else self.whole_holes,
            keep_details=self.keep_details,
            mark_depth=self.mark_depth or None,
            nest=self.nest,
            goal=self.goal.lower(),
            spacing=self.spacing,
            kerf=self.kerf,
            apart=self.apart,
            copies=self.copies,
            straight_down=self.straight_down,
            stock=read_stock(self.stock, self.stock_file, depsgraph),
            thicknesses=read_thicknesses(self.thicknesses) if self.apart else {},
            density=self.density,
        )

    def _joints(self) -> Joints | None:
        if self.joint == "NONE":
            return None
        return Joints(self.joint.lower(), self.joint_size, self.clearance, self.bit)

    def shares(self) -> tuple[float, ...]:
        """For a cut by area, the relative area of each piece."""
        if not self.areas.strip():
            if not 1 <= self.parts <= MAX_PIECES:
                raise PartitionError(f"Equal Parts is {self.parts}. Set it to between 1 and {MAX_PIECES:,}.")
            return (1.0,) * self.parts
        advice = f'Shares is "{self.areas}". Write numbers above zero between commas, such as "1, 1, 2.5".'
        try:
            shares = tuple(float(word) for word in re.findall(r"[^,;:\s]+", self.areas))
        except ValueError:
            raise PartitionError(advice) from None
        if not shares or not all(0 < share < math.inf for share in shares):
            raise PartitionError(advice)
        return shares

    def _check(self) -> None:
        for name in RULES[self.bound].fields:
            if name in LENGTHS and not 0 < getattr(self, name) < math.inf:
                label = "Depth (height)" if name == "height" else LENGTHS[name][0]
                raise PartitionError(f"{label} is {getattr(self, name):g}. Set a size greater than zero.")
        for name in _MAY_BE_ZERO:
            if not 0 <= getattr(self, name) < math.inf:
                raise PartitionError(
                    f"{LENGTHS[name][0]} is {getattr(self, name):g}. Set it to zero or more."
                )
        if self.count < 0:
            raise PartitionError(f"Piece Count is {self.count}. Set it to zero or more.")
        if self.count and self.method == "PAPER" and RULES[self.bound].bound:
            raise PartitionError(
                "The Paper method cannot aim at a piece count. Choose Search, or a count of 0."
            )

    def _bed(self, depsgraph: bpy.types.Depsgraph) -> Polygon:
        bed = bpy.data.objects.get(self.bed_object)
        if bed is None:
            raise PartitionError("No object is chosen as the bed. Choose a flat one with the bed's outline.")
        outlines = outlines_of(bed, depsgraph)
        if len(outlines) != 1:
            raise PartitionError(f'"{bed.name}" has {len(outlines)} separate outlines. A bed needs just one.')
        return outlines[0]
