"""Which settings apply. The sidebar hides the others, and a run from the sidebar leaves them out."""

import json
import math
from typing import TYPE_CHECKING, Any

import bpy

from .rules import RULES

if TYPE_CHECKING:
    from ..preview.forecast import Forecast

# With the bed's size, the settings that have no other purpose than to choose the seams.
_AIM = (
    *("bound", "goal", "method", "effort", "seed", "count", "min_width"),
    *("keep_details", "auto_holes", "whole_holes", "up", "straight_down", "apart", "tower", "centred"),
)


def machine_kind(name: str) -> str:
    """A built-in machine's kind, "printer" or "laser". Empty for the user's own, which may be either."""
    from .presets import built_in

    machine = built_in(name)
    return machine.kind if machine else ""


def unused(values: Any, forecast: "Forecast | None" = None) -> set[str]:
    """The settings that mean nothing beside the other `values`, or for the selection that was forecast."""
    rule, kind = RULES[values.bound], machine_kind(values.machine)
    searched = bool(rule.bound) and values.method == "FEWEST"
    prints, cuts_sheets = kind != "laser", kind != "printer"
    nests = rule.is_bed and (values.nest or values.goal == "BEDS")
    applies = {
        "margin": rule.bound,
        "skirt": rule.bound and prints,
        "excluded bed_centre nest": rule.is_bed,
        "max_height straight_down": prints,
        "tower slicer centred": rule.is_bed and prints,
        "goal keep_seams": searched and not values.count,
        "effort seed min_width keep_details auto_holes": searched,
        "whole_holes": searched and not values.auto_holes,
        "count": searched or (rule.bound and values.count),
        "parts": not values.areas.strip(),
        "joint_size": values.joint not in ("NONE", "PIN"),
        "clearance": values.joint != "NONE",
        "bit": values.joint != "NONE" and cuts_sheets,
        "label_depth mark_depth": prints,
        "kerf": cuts_sheets,
        "stock stock_file": nests and cuts_sheets,
        "thicknesses": values.apart,
    }
    names = {name for group, needed in applies.items() if not needed for name in group.split()}
    if forecast is None or not forecast.is_read:
        return names
    applies = {
        "thickness thicknesses": not forecast.is_solid,
        "up": forecast.is_solid or forecast.is_plate or values.up != "AUTO",
        "front": forecast.is_solid or forecast.is_plate or values.front != "AUTO",
        "straight_down": forecast.is_solid,
        "mark_depth": forecast.has_marks,
        "keep_details": forecast.is_solid or forecast.has_marks,
        "apart": len(forecast.materials) > 1 or values.apart,
    }
    return names | {name for group, needed in applies.items() if not needed for name in group.split()}


def asks_for_other_seams(values: Any, cut: bpy.types.Collection) -> bool:
    """Whether the bed or a setting of the search differs from what the cut was made with.

    `values` are `Choices` or the sidebar's settings.
    """
    then, hidden = json.loads(cut.small_pieces.choices), unused(values)
    for name in {*_AIM, *RULES[values.bound].fields} - hidden:
        now = getattr(values, f"{name}_mm", getattr(values, name))
        if now != then[name] and not (isinstance(now, float) and math.isclose(now, then[name], rel_tol=1e-5)):
            return True
    return False
