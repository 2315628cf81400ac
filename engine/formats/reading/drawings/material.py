"""Which of a drawing's figures are material. Those that turn out to be drawn on it become marks."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np
import shapely
from shapely import MultiPolygon
from shapely.geometry.base import BaseGeometry

from ....geometry.filling import joined
from ....geometry.tracing import counted_were
from ....geometry.welding import fused, refuse_crossed_fills
from .advice import Advice
from .cut_lines import CutLines, drawn_on
from .doubts import doubt_background, doubt_outlines
from .figures import Figure, Figures
from .fills import Regions, holes_and_plates, lying_on, on_plates, regions_of, uncovered
from .options import Options
from .roles import CHOSEN, GUESSED, Roles
from .tolerances import COAT, MOSTLY, WELD, WIDE_STROKE


@dataclass(frozen=True)
class UncutShape:
    """The shape before its open cut lines are seen to."""

    shape: MultiPolygon
    cuts: CutLines
    erasers: Regions = field(default_factory=dict)
    """Fills in the colour of the page or the plate, which rub out the marks under them."""


class Interpreter:
    """The three ways to read the figures that are to be cut."""

    def __init__(self, source: Figures, roles: Roles, options: Options, advice: Advice, size: float) -> None:
        self._source, self._roles, self._options, self._advice, self._size = (
            source,
            roles,
            options,
            advice,
            size,
        )
        self._fills = regions_of(roles.having("cut"))
        self._strokes = [figure for figure in roles.having("cut") if figure.region is None]

    def outlines(self) -> UncutShape:
        """Every path is a cut line, however it is painted."""
        cuts = CutLines([*self._strokes, *self._fills], self._options.close_gaps)
        return UncutShape(cuts.shape, cuts)

    def painted(self) -> UncutShape:
        """All that is painted, in any colour, with strokes at their width."""
        bands = [stroke.band() for stroke in self._strokes if stroke.band]
        if dashed := sum(stroke.is_dashed for stroke in self._strokes if stroke.band):
            self._advice.add(
                f"{counted_were(dashed, 'dashed line')} read as solid. "
                "Convert strokes to paths to keep dashes."
            )
        if thin := [stroke for stroke in self._strokes if not stroke.band]:
            self._roles.guess(thin, "ignore")
            self._advice.add(f'{counted_were(len(thin), "line")} left out, for having no width. Read "auto".')
        return UncutShape(self._fused([*self._fills.values(), *bands]), CutLines([], None))

    def automatic(self) -> UncutShape:
        """Colour is material and white is the page. A stroke with no colour inside is a cut line."""
        white = self._white_fills()
        refuse_crossed_fills(list(self._fills.values()))
        order = {figure: index for index, figure in enumerate(self._source.figures)}
        coloured = {fill: region for fill, region in self._fills.items() if fill not in white}
        borders = {stroke.border_of: stroke for stroke in self._strokes if stroke.border_of}
        outlined = {f: borders[f] for f in coloured if self._is_left_to_its_border(f, borders.get(f))}
        showing = uncovered({f: r for f, r in coloured.items() if f not in outlined}, white, order)
        filled = joined(list(showing.values()))

        strokes = self._bare_strokes(filled, coloured, white) + list(outlined.values())
        cuts = CutLines(strokes, self._options.close_gaps)
        coats, drawn = on_plates(showing, holes_and_plates(cuts.shape, filled)[1])
        under = lying_on({fill: showing[fill] for fill in showing if fill not in coats})
        inner = [fill for fill in showing if fill in under or fill in drawn]
        plain = {fill for fill in under if fill.colour == under[fill].colour} - drawn
        cut_out = [f for f in inner if self._roles.why(f) != GUESSED and (f not in plain or f in borders)]
        if cut_out:
            cuts = CutLines(strokes + cut_out, self._options.close_gaps)
        self._mark(_without(inner, cut_out), plain, borders)

        gone = {*coats, *inner}
        kept = {fill: region for fill, region in showing.items() if fill not in gone}
        filled = self._fused(list(kept.values()))
        self._doubt_fills(kept, filled, [*strokes, *(fill for fill in inner if fill not in plain)])
        self._doubt_borders({fill: borders[fill] for fill in kept if fill in borders}, kept)
        doubt_outlines(cuts, self._source, self._roles, self._advice)
        erasers = kept | {f: showing[f] for f in plain} | {f: white[f] for f in white if f not in borders}
        return UncutShape(self._combined(filled, cuts), cuts, erasers)

    def _white_fills(self) -> Regions:
        """Those that stand for the page. In a drawing that is all white, none does."""
        white = {f: r for f, r in self._fills.items() if f.is_white and self._roles.why(f) != CHOSEN}
        if len(white) == len(self._fills) and all(s.is_white and s.border_of for s in self._strokes):
            return {}
        if count := len(white.keys() - {stroke.border_of for stroke in self._strokes}):
            text = f"{counted_were(count, 'white shape')} read as a hole or the page. To keep white, read "
            self._advice.about(white, text + '"painted". To engrave it, {setting}.', "mark")
        return white

    def _is_left_to_its_border(self, fill: Figure, border: Figure | None) -> bool:
        return border is not None and self._roles.why(border) == CHOSEN != self._roles.why(fill)

    def _bare_strokes(self, filled: MultiPolygon, coloured: Regions, white: Regions) -> list[Figure]:
        """The strokes that may be cut lines. The rest of those that have no coloured fill become marks."""
        bare = [s for s in self._strokes if s.border_of not in coloured]
        if coloured:
            bare = [s for s in bare if not (s.is_white and s.border_of in white)]
        unsure = {stroke for stroke in bare if self._roles.why(stroke) == GUESSED}
        shapely.prepare(filled)
        pale = [
            stroke for stroke in bare if stroke in unsure and stroke.is_white and _lies_on(stroke, filled)
        ]
        self._roles.guess(pale, "mark")
        bare = _without(bare, pale)
        scored = drawn_on(bare, filled, self._source.is_cad, self._options.close_gaps or 0.0)
        scored = [stroke for stroke in scored if stroke in unsure]
        self._roles.guess(scored, "mark")
        text = "Lines in {which} were read as marks. To cut along them, {setting}."
        self._advice.about(pale + scored, text, "cut")
        bare = _without(bare, scored)
        if wide := sum(stroke.width > WIDE_STROKE * self._size for stroke in bare):
            self._advice.add(
                f'{counted_were(wide, "wide stroke")} read as a cut line. To keep the width, read "painted".'
            )
        return bare

    def _mark(self, inner: list[Figure], plain: set[Figure], borders: dict[Figure, Figure]) -> None:
        """Fills on a part are engraving. One in the part's own colour shows only by its border."""
        engraved, edges = _without(inner, list(plain)), [borders[fill] for fill in inner if fill in borders]
        self._roles.guess(engraved + edges, "mark")
        text = "Fills in {which} lie on a part, and were read as marks. To make holes, {setting}"
        self._advice.about(engraved, text + ', or read "outlines".', "cut")
        text = "Lines in {which} run round fills on a part, and were read as marks. To make holes, {setting}."
        self._advice.about(edges, text, "cut")

    def _doubt_fills(self, kept: Regions, filled: MultiPolygon, upon: list[Figure]) -> None:
        guessed = [fill for fill in kept if self._roles.why(fill) == GUESSED]
        if guessed:
            doubt_background(guessed[0], [*upon, *kept], self._source, self._advice)
        by_size = sorted(kept, key=lambda fill: -kept[fill].area)
        overlap = COAT * sum(region.area for region in kept.values()) > filled.area
        text = "Fills in {which} overlap others, and were joined to them. To engrave them, {setting}."
        self._advice.about([f for f in guessed if overlap and f.colour != by_size[0].colour], text, "mark")

    def _doubt_borders(self, borders: dict[Figure, Figure], regions: Regions) -> None:
        """Filled parts with stroked borders may be parts that share a cut line."""
        unsure = [fill for fill, border in borders.items() if self._roles.why(border) != CHOSEN]
        shapes = np.array([regions[fill] for fill in unsure], dtype=object)
        one, other = shapely.STRtree(shapes).query(shapes, predicate="dwithin", distance=WELD * self._size)
        text = "Filled shapes with borders in {which} touch, and were joined. To cut along those, {setting}."
        self._advice.about([borders[unsure[index]] for index in one[one != other].tolist()], text, "cut")

    def _combined(self, filled: MultiPolygon, cuts: CutLines) -> MultiPolygon:
        holes, plates = holes_and_plates(cuts.shape, filled)
        if holes:
            strokes = cuts.drawn_by(np.array([hole.exterior.coords[:2] for hole in holes]))
            unsure = [stroke for stroke in strokes if self._roles.why(stroke) == GUESSED]
            text = f"{counted_were(len(unsure), 'outline')} drawn on a filled shape, and cut out of it."
            self._advice.about(unsure, text + " To engrave {which} instead, {setting}.", "mark")
        return self._fused([filled.difference(MultiPolygon(holes)), MultiPolygon(plates)])

    def _fused(self, regions: list[BaseGeometry]) -> MultiPolygon:
        return fused([region for region in regions if not region.is_empty], WELD * self._size)


def _lies_on(stroke: Figure, region: BaseGeometry) -> bool:
    return bool(shapely.intersects_xy(region, np.concatenate(stroke.lines)).mean() > MOSTLY)


def _without(figures: list[Figure], others: list[Figure]) -> list[Figure]:
    dropped = set(others)
    return [figure for figure in figures if figure not in dropped]
