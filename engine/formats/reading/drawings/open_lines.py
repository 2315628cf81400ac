"""Cut lines that close no loop of their own: they part two parts, slit one, or are strays."""

from __future__ import annotations

import numpy as np
import shapely
from shapely import MultiPolygon

from ....basics.errors import PartitionError
from ....geometry.filling import chained, segments_of
from ....geometry.gaps import Gap, find_gaps
from ....geometry.loops import points_of
from ....geometry.parts import Floats, polygons
from ....geometry.shared_cuts import along_edges, common_edges, parted
from ....geometry.tracing import broken_outline, counted_were, open_line_warnings
from ....geometry.welding import fused
from .advice import Advice
from .cut_lines import CutLines, pen_of
from .figures import Figure
from .roles import GUESSED, Roles
from .tolerances import HAIR


def check_gaps(shape: MultiPolygon, cuts: CutLines, advice: Advice) -> None:
    """Raise if the main outline is open, and warn of any other that is."""
    gaps = find_gaps(cuts.unused)
    if (line := broken_outline(cuts.unused, shape)) is not None:
        near = [
            gap for gap in gaps if shapely.LineString(line).distance(shapely.points(gap.middle)) <= gap.width
        ]
        opening = Gap(line[[0, -1]])
        if found := near or [opening] * (opening.width > 0) or gaps:
            raise PartitionError(f"The outline is not closed: it has {advice.gaps(found)}")
        raise PartitionError(
            "The outline is not closed: its lines overlap where they should meet. Trim them."
        )
    if gaps:
        advice.add(f"An outline is not closed, so it cuts nothing out: it has {advice.gaps(gaps)}")
    if cuts.closed:
        advice.add(
            f"{counted_were(len(cuts.closed), 'gap')} closed, up to {cuts.closed[0].width:.3g} mm wide."
        )


def cut_along(
    shape: MultiPolygon, cuts: CutLines, roles: Roles, advice: Advice, is_cad: bool
) -> tuple[MultiPolygon, dict[Figure, list[Floats]]]:
    """The shape with its parts apart, and the slits that are left, under a stroke of their own kind."""
    hair = HAIR * float(np.ptp(np.reshape(shape.bounds, (2, 2)), axis=0).max())
    lines = shapely.get_parts(shapely.MultiLineString(cuts.unused))
    shapely.prepare(shape)
    is_on = shapely.intersects(shape, lines)
    is_on[is_on] = shapely.length(shapely.intersection(shape, lines[is_on])) > cuts.gap
    advice.add(*open_line_warnings(int((~is_on).sum())))

    doubled = segments_of(cuts.doubled)
    steps = np.concatenate(
        [segments_of(points_of(lines[is_on])), doubled[~along_edges(shape, doubled, cuts.gap)]]
    )
    owners = cuts.drawn_by(steps)
    closing = {pen_of(stroke, is_cad) for stroke in cuts.owners}
    is_cut = np.array([roles.why(o) != GUESSED or pen_of(o, is_cad) in closing for o in owners], dtype=bool)
    scored = list(dict.fromkeys(owner for owner, cut in zip(owners, is_cut, strict=True) if not cut))
    roles.guess(scored, "mark")
    advice.about(scored, "Open lines in {which} were read as marks. To cut along them, {setting}.", "cut")

    if common := common_edges(cuts.rings, cuts.gap, hair):
        shape = fused(polygons(shape), hair)  # A crack that rounding has left gives way to a proper slot.
    shape, count = parted(shape, [*steps[is_cut], *cuts.dividers, *common], cuts.gap, hair)
    if count:
        advice.add(f"{count:,} parts share cut lines, and were kept apart with no joint between them.")
    is_slit = is_cut & ~along_edges(shape, steps, cuts.gap)
    slits = _by_kind(steps[is_slit], [owner for owner, slit in zip(owners, is_slit, strict=True) if slit])
    if count := sum(map(len, slits.values())):
        advice.add(f"{counted_were(count, 'open line')} kept, to slit the part.")
    return shape, slits


def _by_kind(steps: Floats, owners: list[Figure]) -> dict[Figure, list[Floats]]:
    first: dict[tuple[str, tuple[str, ...]], Figure] = {}
    groups: dict[Figure, list[Floats]] = {}
    for step, owner in zip(steps, owners, strict=True):
        groups.setdefault(first.setdefault((owner.colour, owner.layers), owner), []).append(step)
    return {owner: points_of(chained(np.array(group))) for owner, group in groups.items()}
