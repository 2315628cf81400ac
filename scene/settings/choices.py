"""The user's choices as checked values, and the job's machine and settings that they stand for."""

import dataclasses
import math
import re
from typing import Any, Self

import bpy
from shapely import Polygon, affinity

from ... import engine
from ...engine import PartitionError
from ...engine.basics.limits import MAX_PIECES
from ...engine.fabrication import Joints, Labels
from ...engine.job import Settings
from ...engine.machines import Machine
from ..reading import read_outline
from ..units import millimetres_per_unit, to_millimetres
from .properties import LENGTHS
from .rules import RULES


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

    @classmethod
    def read(cls, properties: Any, scene: bpy.types.Scene) -> Self:
        """From the Partition operator or the scene's settings."""
        values = {field.name: getattr(properties, field.name) for field in dataclasses.fields(cls)}
        cls(**values)._check()  # Errors give a length as it was passed.
        values.update({name: to_millimetres(scene, values[name]) for name in LENGTHS})
        return cls(**values)

    def machine(self, depsgraph: bpy.types.Depsgraph) -> Machine:
        rule = RULES[self.bound]
        sizes = (
            self._bed(depsgraph) if name == "bed_object" else getattr(self, name) for name in rule.fields
        )
        return Machine(rule.bound(engine, *sizes), self.margin) if rule.bound else Machine()

    def settings(self) -> Settings:
        by_area = RULES[self.bound].bound is None
        return Settings(
            shares=self._shares() if by_area else (),
            count=None if by_area else self.count or None,
            method=self.method.lower(),
            effort=self.effort.lower(),
            seed=self.seed,
            min_width=self.min_width or None,
            thickness=self.thickness,
            joints=None
            if self.joint == "NONE"
            else Joints(self.joint.lower(), self.joint_size, self.clearance),
            labels=Labels(self.label_height, self.label_depth, self.label_side.lower())
            if self.labels
            else None,
        )

    def _shares(self) -> tuple[float, ...]:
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
        for name in ("margin", "thickness", "min_width"):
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
        outlines = read_outline([bed], depsgraph).shape.geoms
        if len(outlines) != 1:
            raise PartitionError(f'"{bed.name}" has {len(outlines)} separate outlines. A bed needs just one.')
        scale = millimetres_per_unit(depsgraph.scene)
        return affinity.scale(outlines[0], scale, scale, origin=(0, 0))
