"""What shape a drawing's fills and strokes stand for."""

from __future__ import annotations

from functools import cached_property

import numpy as np
import shapely
from shapely import MultiPolygon
from shapely.geometry.base import BaseGeometry

from ....basics.limits import refuse_too_many_corners
from ....geometry.filling import chained, fill_rings, joined, refuse_tangle, segments_of
from ....geometry.loops import points_of
from ....geometry.parts import Floats, polygons
from ....geometry.repair import Repaired
from ....geometry.tracing import counted, trace
from ....geometry.welding import buried, fused
from .curves import flattened, step_counts
from .marks import Clip, Mark
from .references import FEWER_NODES
from .tolerances import FLATNESS, WELD, WIDE_STROKE
from .values import Paint

_CAPS = {"round": "round", "square": "square"}
_JOINS = {"round": "round", "bevel": "bevel"}
_MITRE_LIMIT = 4


class Painting:
    """Some marks, and the three ways to read them."""

    def __init__(self, marks: list[Mark]) -> None:
        self._marks = marks
        self._lines: dict[Mark, list[Floats]] = {}
        self._clips: dict[Clip, BaseGeometry] = {}
        self._corners = 0

    def outlines(self) -> Repaired:
        """Every path is a cut line, however it is painted."""
        return trace([line for mark in self._marks for line in self._shown_lines(mark)])

    def painted(self) -> Repaired:
        """All that is painted, in any colour, with strokes at their width."""
        stroked = [mark for mark in self._marks if mark.stroke is not Paint.NONE]
        regions = [self._fill(mark) for mark in self._marks if mark.fill is not Paint.NONE]
        dashed = sum(mark.style["stroke-dasharray"] != "none" for mark in stroked)
        warning = (
            f"{counted(dashed, 'dashed line')} read as solid. Convert strokes to paths to keep the dashes."
        )
        return Repaired(
            self._fused(regions + [self._band(mark) for mark in stroked]), (warning,) * bool(dashed)
        )

    def automatic(self) -> Repaired:
        """Colour is material and white is the page. A stroke with no colour inside is a cut line."""
        filled = [(mark, self._fill(mark)) for mark in self._marks if mark.fill is not Paint.NONE]
        filled = [(mark, region) for mark, region in filled if not region.is_empty]
        coloured = {mark: region for mark, region in filled if mark.fill is Paint.COLOUR}
        cuts = [mark for mark in self._marks if mark.stroke is not Paint.NONE and mark not in coloured]
        if not coloured and all(mark.stroke is Paint.WHITE and mark.fill is Paint.WHITE for mark in cuts):
            coloured, cuts = dict(filled), []
        material = self._fused(list(coloured.values()))
        traced = trace([line for mark in cuts for line in self._shown_lines(mark)], [material])
        warnings = [*traced.warnings, *self._stroke_warnings(cuts)]
        holes, plates = _split_by(material, traced.shape)
        if holes:
            warnings.append(f"{counted(len(holes), 'outline')} drawn on a filled shape, and cut out of it.")
        if white := sum(mark not in coloured and mark.stroke is Paint.NONE for mark, _ in filled):
            warnings.append(
                f'{counted(white, "white shape")} read as a hole or the page. To keep white, read "painted".'
            )
        if len(coloured) < len(filled):
            material = self._knocked_out(filled, set(coloured))
        elif len({mark.style["fill"] for mark in coloured}) > 1 and (lost := buried(list(coloured.values()))):
            warnings.append(_joined_warning(len(lost)))
        if engraved := _split_by(MultiPolygon(plates), material)[0]:
            warnings.append(_joined_warning(len(engraved)))
        regions = [material.difference(MultiPolygon(holes)), MultiPolygon(plates)]
        return Repaired(self._fused([region for region in regions if not region.is_empty]), tuple(warnings))

    @cached_property
    def _size(self) -> float:
        return float(
            np.ptp(np.concatenate([c for mark in self._marks for c in mark.chains]), axis=(0, 1)).max()
        )

    def _knocked_out(self, filled: list[tuple[Mark, BaseGeometry]], coloured: set[Mark]) -> BaseGeometry:
        """White covers what was painted before it."""
        regions = np.array([region for _, region in filled], dtype=object)
        white = np.flatnonzero([mark not in coloured for mark, _ in filled])
        tree, showing = shapely.STRtree(regions[white]), []
        for index, (mark, region) in enumerate(filled):
            if mark in coloured:
                near = white[tree.query(region)]
                showing.append(region.difference(joined(list(regions[near[near > index]]))))
        return self._fused(showing)

    def _stroke_warnings(self, cuts: list[Mark]) -> list[str]:
        wide = sum(mark.stroke_width > WIDE_STROKE * self._size for mark in cuts)
        warning = f'{counted(wide, "wide stroke")} read as a cut line. To keep the width, read "painted".'
        return [warning] * bool(wide)

    def _fused(self, regions: list[BaseGeometry]) -> MultiPolygon:
        return fused(regions, WELD * self._size)

    def _fill(self, mark: Mark) -> BaseGeometry:
        return self._clipped(
            fill_rings(self._flat(mark), even_odd=mark.style["fill-rule"] == "evenodd"), mark
        )

    def _band(self, mark: Mark) -> BaseGeometry:
        lines = shapely.MultiLineString(self._flat(mark))
        refuse_tangle(lines)
        band = lines.buffer(
            mark.stroke_width / 2,
            cap_style=_CAPS.get(mark.style["stroke-linecap"], "flat"),
            join_style=_JOINS.get(mark.style["stroke-linejoin"], "mitre"),
            mitre_limit=_MITRE_LIMIT,
        )
        return self._clipped(band, mark)

    def _clipped(self, region: BaseGeometry, mark: Mark) -> BaseGeometry:
        for clip in mark.clips:
            region = MultiPolygon(polygons(region.intersection(self._window(clip))))
        return region

    def _shown_lines(self, mark: Mark) -> list[Floats]:
        """A line along the edge of a clip, such as the page's, is still within it."""
        lines = self._flat(mark)
        for clip in mark.clips:
            window = self._window(clip).buffer(FLATNESS * self._size, join_style="mitre")
            if not window.covers(drawn := shapely.MultiLineString(lines)):
                lines = points_of(chained(segments_of(points_of(drawn.intersection(window)))))
        return lines

    def _window(self, clip: Clip) -> BaseGeometry:
        if clip not in self._clips:
            self._clips[clip] = joined([self._fill(mark) for mark in clip])
        return self._clips[clip]

    def _flat(self, mark: Mark) -> list[Floats]:
        if mark not in self._lines:
            steps = [step_counts(chain, FLATNESS * self._size) for chain in mark.chains]
            self._corners += sum(int(counts.sum()) for counts in steps)
            refuse_too_many_corners(self._corners, FEWER_NODES)
            self._lines[mark] = list(map(flattened, mark.chains, steps))
        return self._lines[mark]


def _split_by(
    region: BaseGeometry, shape: BaseGeometry
) -> tuple[list[shapely.Polygon], list[shapely.Polygon]]:
    """The shape's islands that lie wholly inside the region, and the others."""
    islands = np.array(polygons(shape), dtype=object)
    shapely.prepare(region)
    inside = shapely.contains_properly(region, islands)
    return list(islands[inside]), list(islands[~inside])


def _joined_warning(count: int) -> str:
    return f'{counted(count, "filled shape")} joined to the shape around it. To make holes, read "outlines".'
