"""From pieces to parts: joints, clearance, labels and meshes."""

from ..machines.placing import place_on_bed
from .assembly import Assembly, Part, assemble, assemble_steps
from .joints.profiles import CLEARANCE_MM, JOINT_KINDS, JOINT_SIZE_MM, Joints
from .joints.room import partition_for_joints, partition_for_joints_steps
from .labels.placing import LABEL_DEPTH_MM, LABEL_HEIGHT_MM, LABEL_SIDES, Label, Labels, place_label
from .meshes import Mesh, flat_mesh, solid
from .order import colouring, neighbours, reading_order

__all__ = [
    "CLEARANCE_MM",
    "JOINT_KINDS",
    "JOINT_SIZE_MM",
    "LABEL_DEPTH_MM",
    "LABEL_HEIGHT_MM",
    "LABEL_SIDES",
    "Assembly",
    "Joints",
    "Label",
    "Labels",
    "Mesh",
    "Part",
    "assemble",
    "assemble_steps",
    "colouring",
    "flat_mesh",
    "neighbours",
    "partition_for_joints",
    "partition_for_joints_steps",
    "place_label",
    "place_on_bed",
    "reading_order",
    "solid",
]
