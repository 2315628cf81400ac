"""What an export needs from the settings of the user's slicer project."""

from __future__ import annotations

import json
import math
from collections.abc import Sequence
from typing import Any

import numpy as np
import shapely
from shapely import Polygon
from shapely.geometry.base import BaseGeometry

from ...basics.errors import PartitionError
from ...machines import Machine
from ...meshes.projects import PRUSA_BEDS, Project, prusa_bed_offsets, prusa_values

_BAMBU_PLATES = 36


class SlicerSettings:
    """A project's bed and prime tower. Where it names no bed, the machine's stands in."""

    def __init__(self, project: Project, machine: Machine) -> None:
        self.project, is_prusa = project, project.slicer == "prusa"
        self.most_beds = len(PRUSA_BEDS) if is_prusa else _BAMBU_PLATES
        try:
            self._values: dict[str, Any] = (prusa_values if is_prusa else json.loads)(project.settings)
            bed = self._area("bed_shape" if is_prusa else "printable_area")
            self.excluded = self._area("bed_exclude_area")
            is_on = self._values.get("wipe_tower" if is_prusa else "enable_prime_tower") == "1"
            self.tower = is_on * float(self._values.get(f"{'wipe' if is_prusa else 'prime'}_tower_width", 0))
        except (ValueError, TypeError, AttributeError) as error:
            raise PartitionError(
                "The project's settings cannot be read. Save it again in the slicer."
            ) from error
        if (found := bed if bed.area else machine.outline) is None:
            raise PartitionError("Neither the project nor the machine has a bed. Choose a machine with one.")
        self.bed: Polygon = found
        low, high = np.reshape(found.bounds, (2, 2))
        self._size, self.shift = complex(*(high - low)), complex(*((low + high) / 2 - machine.middle))
        """From the machine's coordinates to those of the project's first bed. Their middles meet."""

    def offsets(self, count: int) -> list[complex]:
        """How far each of so many beds lies from the first. Slicers tell an object's bed by its place."""
        if self.project.slicer == "prusa":
            return prusa_bed_offsets(self._size)[:count]
        width, depth = self._size.real, self._size.imag
        places = (divmod(index, math.ceil(math.sqrt(count))) for index in range(count))
        return [1.2 * complex(column * int(width), -row * int(depth)) for row, column in places]

    def with_towers(self, places: Sequence[complex]) -> bytes:
        """Bambu Studio's settings, which also hold the front left corner of each plate's tower."""
        if not places:
            return self.project.settings
        moved = {
            "wipe_tower_x": [f"{place.real:.3f}" for place in places],
            "wipe_tower_y": [f"{place.imag:.3f}" for place in places],
        }
        return json.dumps(self._values | moved, indent=4, ensure_ascii=False).encode(errors="replace")

    def _area(self, key: str) -> BaseGeometry:
        given = self._values.get(key) or ()
        corners = [corner.split("x") for corner in (given.split(",") if isinstance(given, str) else given)]
        ring = np.asarray_chkfinite(corners, dtype=float) if corners[2:] else None
        return shapely.make_valid(Polygon(ring), method="structure", keep_collapsed=False)
