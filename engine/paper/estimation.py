"""The estimates of theorem 1: bounds on the optimum from the number of intervals and the area."""

from __future__ import annotations

from dataclasses import dataclass
from math import ceil, floor

import shapely
from shapely import MultiPolygon, Polygon

from ..basics.steps import Steps, finish
from ..basics.tolerances import FIT, WORKING_FIT
from ..bounds import Bound, StraightDiameter
from ..geometry.parts import polygons
from ..result import Estimate
from .boundaries import boundaries
from .fields import FieldGrid
from .intervals import Boundary, IntervalGroup, count
from .solid_count import solid_count

_QUICK_TO_TRIANGULATE = 5000  # corners


@dataclass(frozen=True)
class Survey:
    """An island with its greedy intervals. It has none if it fits as it is."""

    island: Polygon
    groups: dict[Boundary, list[IntervalGroup]]


def survey_steps(shape: MultiPolygon, bound: Bound) -> Steps[list[Survey]]:
    """Each island of the shape with its intervals."""
    surveys, walked, length = [], 0.0, shape.length
    for island in polygons(shape):
        groups: dict[Boundary, list[IntervalGroup]] = {}
        for boundary in [] if bound.fits(island, WORKING_FIT) else boundaries(island, bound):
            groups[boundary] = []
            for group in boundary.groups():
                groups[boundary].append(group)
                walked += sum(boundary.ring.lengths[group.start.edge : group.last.end.edge])
                yield min(walked / length, 1)  # cuts to holes add to the length
        surveys.append(Survey(island, groups))
    return surveys


def estimate_steps(shape: MultiPolygon, bound: Bound) -> Steps[Estimate]:
    """`estimate` in short steps. It yields the share that is done, and returns the estimate."""
    surveys = yield from survey_steps(shape, bound)
    papers = estimate_from(surveys, bound)
    upper = sum(
        max(solid_count(survey.island, bound.paper), _weakly_simple_count(survey, bound))
        if survey.groups
        else 1
        for survey in surveys
    )
    proved = papers.factor is not None and upper <= max(papers.upper, papers.factor * papers.lower)
    return Estimate(papers.lower, upper, papers.factor if proved else None)


def estimate(shape: MultiPolygon, bound: Bound) -> Estimate:
    """Bounds on the fewest solid pieces. The time does not depend on how many they are."""
    return finish(estimate_steps(shape, bound))


def estimate_from(surveys: list[Survey], bound: Bound) -> Estimate:
    """The paper's own estimate for islands whose intervals are known. `upper` counts weakly simple pieces."""
    proved = not any(survey.groups and survey.island.interiors for survey in surveys)
    return Estimate(
        lower=sum(_lower(survey, bound) for survey in surveys),
        upper=sum(_weakly_simple_count(survey, bound) for survey in surveys),
        factor=bound.paper.factor if proved else None,
    )


def boundary_lower_bound(polygon: Polygon, bound: Bound) -> int:
    """A count that no partition goes below, by lemma 4: the outer ring has at most 2 OPT - 1 intervals.

    The lemma needs only that pieces do not cross, and filling the holes makes no interval too large.
    So it holds with holes too.
    """
    filled, roomy = Polygon(polygon.exterior), bound.relaxed.scaled(1 + 2 * FIT)
    if bound.paper.closing == "path" and shapely.get_num_coordinates(filled) > _QUICK_TO_TRIANGULATE:
        roomy = StraightDiameter(roomy.reach)  # a weaker rule, which needs no paths
    return count(list(boundaries(filled, roomy)[0].groups())) // 2 + 1


def _lower(survey: Survey, bound: Bound) -> int:
    if not survey.groups:
        return 1
    island = survey.island
    by_area = ceil(island.area / bound.largest_area * (1 - WORKING_FIT))
    # The lemma needs maximal intervals of the outer ring: not of parts, nor by a measure that runs over.
    if (island.interiors and bound.paper.closing == "path") or bound.relaxed != bound:
        return max(by_area, boundary_lower_bound(island, bound))
    outer = next(iter(survey.groups.values()))
    return max(by_area, count(outer) // 2 + 1)


def _weakly_simple_count(survey: Survey, bound: Bound) -> int:
    """The boundary pieces, the complete squares and the most incomplete pieces that there can be."""
    if not survey.groups:
        return 1
    rule, holes = bound.paper, len(survey.island.interiors)
    intervals = sum(map(count, survey.groups.values()))
    complete = FieldGrid.over(survey.island, rule.cell).most_squares(survey.island.area)
    if rule.closing == "path":
        fragments = 3 * intervals + floor(intervals * rule.longest_path / rule.delta)
        return intervals + complete + fragments
    # With holes the graph of lemma 6 is planar, not outerplanar, and a square can enclose a hole.
    chips = 2 * intervals + 3 * holes if holes else intervals
    return intervals + complete + rule.crossings * intervals + chips
