"""Where seams run, with and without zones to avoid, on a 250 x 210 mm bed with 8 mm dovetails."""

from __future__ import annotations

import time
from collections import Counter

import numpy as np
import shapely
from shapely import Polygon
from shapely.geometry.base import BaseGeometry

from small_pieces.engine import RotatedBox
from small_pieces.engine.fabrication import Joints, assemble, partition_for_joints
from small_pieces.tools.outlines import outlines

BED, JOINTS = RotatedBox(250, 210), Joints("dovetail", 8, 0.2)
# In millimetres. A feather is thinner than the first and longer than the second.
FEATHER_WIDTH, FEATHER_LENGTH = 3.0, 5.0
SMALL_HOLE, ZONE_RADII, ZONE_GAP = 25.0, (8.0, 35.0), 8.0
ZONE_TRIES = 300
COLUMNS = (
    "Zones",
    "Crossed, not told",
    "Crossed, told",
    "Pieces, not told",
    "Pieces, told",
    "Feathers",
    "Small holes cut",
)


def zones_on(shape: Polygon, seed: int) -> list[Polygon]:
    """Disks and squares at random places, apart from each other and from the outline."""
    rng, zones = np.random.default_rng(seed), list[Polygon]()
    for place in shapely.points(rng.uniform(shape.bounds[:2], shape.bounds[2:], (ZONE_TRIES, 2))):
        zone = place.buffer(rng.uniform(*ZONE_RADII), quad_segs=int(rng.choice([1, 6])))
        if shape.contains(zone) and not shapely.dwithin([shape.boundary, *zones], zone, ZONE_GAP).any():
            zones.append(zone)
    return zones


def crossed(areas: list[Polygon], parts: list[Polygon]) -> int:
    """How many of the areas lie within no single part."""
    filled = shapely.polygons(shapely.get_exterior_ring(parts))
    return sum(not shapely.contains(filled, area).any() for area in areas)


def feathers(shape: Polygon, parts: list[Polygon]) -> int:
    """The needles and thin walls of the parts that the shape did not have."""

    def thin(geometry: BaseGeometry) -> BaseGeometry:
        return geometry - geometry.buffer(-FEATHER_WIDTH / 2).buffer(1.02 * FEATHER_WIDTH / 2)

    own = thin(shape).buffer(FEATHER_WIDTH / 2)
    strips = shapely.get_parts([thin(part) - own for part in parts])
    return int((2 * shapely.minimum_bounding_radius(strips) > FEATHER_LENGTH).sum())


def measure(shape: Polygon, zones: list[Polygon]) -> tuple[Counter[str], Counter[str]]:
    """The counts by column, and the seconds, of one cut that is told of the zones and one that is not."""
    holes = shapely.polygons(shapely.get_rings(shape)[1:])
    small = list(holes[2 * shapely.minimum_bounding_radius(holes) <= SMALL_HOLE])
    counts, seconds = Counter({"Zones": len(zones)}), Counter[str]()
    for name, avoid in (("not told", None), ("told", zones)):
        start = time.process_time()
        result = partition_for_joints(shape, BED, JOINTS, avoid=avoid)
        parts = [part.outline for part in assemble(result, JOINTS).parts]
        seconds.update({name: time.process_time() - start})
        counts.update({f"Crossed, {name}": crossed(zones, parts), f"Pieces, {name}": len(parts)})
        counts.update({"Feathers": feathers(shape, parts), "Small holes cut": crossed(small, parts)})
    return counts, seconds


def main() -> None:
    """Print the table. Feathers and holes are summed over both cuts of an outline."""
    shapes = outlines()
    screws = [zone.centroid.buffer(4, quad_segs=4) for zone in zones_on(shapes["coast"], len(shapes))]
    shapes["coast with screw holes"] = shapes["coast"] - shapely.multipolygons(screws)
    print("| Outline |", *(f"{column} |" for column in COLUMNS), "Time, told over not told |")
    print("|---" * (len(COLUMNS) + 2) + "|")
    rows = {name: measure(shape, zones_on(shape, seed)) for seed, (name, shape) in enumerate(shapes.items())}
    counts, seconds = (sum(column, Counter[str]()) for column in zip(*rows.values(), strict=True))
    for name, (own, taken) in (rows | {"All": (counts, seconds)}).items():
        cells = [*(own[column] for column in COLUMNS), f"{taken['told'] / taken['not told']:.1f}"]
        print(f"| {name} |", *(f"{cell} |" for cell in cells))


if __name__ == "__main__":
    main()
