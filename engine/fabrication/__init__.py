"""From pieces to parts: joints, clearance, labels and meshes."""

from ...released import former_modules
from ..machines.placing import place_on_bed
from .alike import told_apart
from .assembly import assemble, assemble_steps
from .fit_samples import FIT_TEST_THICKNESS_MM, fit_test
from .joints.keys import Key, Pocket, pocket_depth
from .joints.kinds import CLEARANCE_MM, HIDDEN_KINDS, JOINT_KINDS, JOINT_SIZE_MM, Joints
from .joints.relief import bit_fits, largest_bit, relieve
from .joints.room import partition_for_joints, partition_for_joints_steps
from .joints.savings import without_advice
from .labels.placing import LABEL_DEPTH_MM, LABEL_HEIGHT_MM, LABEL_SIDES, Label, Labels, place_label
from .meshes import Mesh, flat_mesh, solid
from .order import colouring, neighbours, reading_order
from .parts import Assembly, LoosePart, Part

__all__ = [
    "CLEARANCE_MM",
    "FIT_TEST_THICKNESS_MM",
    "HIDDEN_KINDS",
    "JOINT_KINDS",
    "JOINT_SIZE_MM",
    "LABEL_DEPTH_MM",
    "LABEL_HEIGHT_MM",
    "LABEL_SIDES",
    "Assembly",
    "Joints",
    "Key",
    "Label",
    "Labels",
    "LoosePart",
    "Mesh",
    "Part",
    "Pocket",
    "assemble",
    "assemble_steps",
    "bit_fits",
    "colouring",
    "fit_test",
    "flat_mesh",
    "largest_bit",
    "neighbours",
    "partition_for_joints",
    "partition_for_joints_steps",
    "place_label",
    "place_on_bed",
    "pocket_depth",
    "reading_order",
    "relieve",
    "solid",
    "told_apart",
    "without_advice",
]

__path__.append(former_modules(__name__))
