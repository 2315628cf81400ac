"""Real solids: mending them, finding their details, and cutting them along a partition's seams."""

from ...released import former_modules
from ..meshes.recesses import Recess, recessed
from .building import make_solid
from .cutting import CutSolid, cut, cut_steps
from .lying import UP_AXES
from .room import labels_for, no_joints, no_labels
from .solid import Solid
from .zones import details, details_steps

__all__ = [
    "UP_AXES",
    "CutSolid",
    "Recess",
    "Solid",
    "cut",
    "cut_steps",
    "details",
    "details_steps",
    "labels_for",
    "make_solid",
    "no_joints",
    "no_labels",
    "recessed",
]

__path__.append(former_modules(__name__))
