"""The guide's pictures of the assembled design: flat from the front or the back, or exploded."""

from __future__ import annotations

import base64
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ....basics.steps import Steps
from ....geometry.parts import Floats
from ..drawing import Page
from ..names import number_text
from ..pieces import ExportPiece
from . import figures
from .column import WIDTH, Column
from .rendering import Rendering, Shown, render_steps

# Millimetres on the page.
_TALLEST, _EXPLODED, _LINE, _NUMBER = 150.0, 220.0, 0.15, 5.5
_PIXELS = 5.5  # to a millimetre: 140 to the inch

_SPREAD = 0.7  # how far an exploded piece moves out, as a share of its distance from the model's middle
_CORNERS = ((0.5, 0.4), (0.5 + np.pi, -0.4))  # the bearing and the tilt of each exploded view, in radians
_LEVEL = 1e-3  # mm: faces that differ less in height are one surface


@dataclass(frozen=True)
class FlatView:
    """Draws pieces that lie in one plane, all to the scale of the whole design."""

    bounds: Sequence[float]
    fills: Mapping[int, str]
    places: Mapping[int, figures.Widest]
    """Where each piece's number stands."""

    def front_steps(
        self, column: Column, pieces: Sequence[ExportPiece], below: Sequence[ExportPiece], *, mirrored: bool
    ) -> Steps[None]:
        """The pieces with their artwork, over the layers `below`. `mirrored` looks at their undersides."""
        page, side = self._page(mirrored), -1 if mirrored else 1
        content = self._group("below", [figures.area(page, one.outline, "#eee", one.name) for one in below])
        if (
            not below
            and not any(piece.marks for piece in pieces)
            and any(_has_relief(one, side) for one in pieces)
        ):
            solids = [_shown(one, np.diag([side, 1.0, side, 1.0]), self.fills[one.number]) for one in pieces]
            left, bottom, right, top = shapely.total_bounds([piece.outline for piece in pieces])
            picture = yield from render_steps(
                solids, int(_PIXELS * self._scale * max(right - left, top - bottom)) + 1
            )
            left, bottom, right, top = self.bounds
            content.append(_image(Page((-right, bottom, -left, top)) if mirrored else page, picture))
        else:
            content += yield from self._area_steps(page, pieces)
            marks = (mark for piece in pieces for mark in piece.marks)
            content += self._group("marks", list(figures.artwork(page, marks, _LINE / self._scale)))
        self._finish(column, "Front", content, pieces, page)

    def back_steps(
        self, column: Column, pieces: Sequence[ExportPiece], keys: Sequence[BaseGeometry], *, mirrored: bool
    ) -> Steps[None]:
        """The pieces turned over from left to right, with their keys. Numbers stand where labels are."""
        page, side = self._page(mirrored), "underside" if mirrored else "top"
        content = yield from self._area_steps(page, pieces)
        content += self._group("keys", [figures.area(page, key, figures.KEY_FILL, "Key") for key in keys])
        labelled = {
            one.number: self.places[one.number]._replace(x=one.label.centre[0], y=one.label.centre[1])
            for one in pieces
            if one.label and one.label.side == side
        }
        replace(self, places={**self.places, **labelled})._finish(column, "Back", content, pieces, page)

    @property
    def _size(self) -> tuple[float, float]:
        left, bottom, right, top = self.bounds
        return right - left, top - bottom

    @property
    def _scale(self) -> float:
        return _fitting(*self._size)

    def _page(self, mirrored: bool) -> Page:
        return Page(self.bounds, mirrored=mirrored, digits=figures.digits(self._scale))

    def _area_steps(self, page: Page, pieces: Sequence[ExportPiece]) -> Steps[list[str]]:
        shapes = []
        for piece in pieces:
            shapes.append(figures.area(page, piece.outline, self.fills[piece.number], piece.name))
            yield len(shapes) / len(pieces)
        return self._group("pieces", shapes)

    def _group(self, name: str, content: list[str]) -> list[str]:
        return [f'<g class="{name}" {figures.pen(_LINE / self._scale)}>', *content, "</g>"] * bool(content)

    def _finish(
        self, column: Column, name: str, content: list[str], pieces: Sequence[ExportPiece], page: Page
    ) -> None:
        usual = float(np.median([piece.outline.area for piece in pieces])) ** 0.5 / 3
        usual = min(max(usual, _NUMBER / 2 / self._scale), _NUMBER / self._scale)
        numbers = figures.numbers(page, [(one.number, self.places[one.number]) for one in pieces], usual)
        column.picture(name, [*content, *numbers], self._scale, self._size)


def exploded_steps(
    column: Column, pieces: Sequence[ExportPiece], fills: Mapping[int, str], upright: Floats
) -> Steps[None]:
    """The solids drawn apart, from two opposite corners. `upright` stands the design as it was given."""
    placements = [upright @ (np.eye(4) if piece.placement is None else piece.placement) for piece in pieces]
    solids = [
        _shown(one, matrix, fills[one.number], plain=True)
        for one, matrix in zip(pieces, placements, strict=True)
    ]
    middles = [(solid.vertices.min(axis=0) + solid.vertices.max(axis=0)) / 2 for solid in solids]
    views = []
    for bearing, tilt in _CORNERS:
        right = np.array([np.cos(bearing), np.sin(bearing), 0.0])
        towards = np.array([np.sin(bearing) * np.cos(tilt), -np.cos(bearing) * np.cos(tilt), np.sin(tilt)])
        turn = np.column_stack([right, np.cross(towards, right), towards])
        seen = [(one.vertices + _SPREAD * middle) @ turn for one, middle in zip(solids, middles, strict=True)]
        low = np.min([vertices.min(axis=0) for vertices in seen], axis=0)
        views.append([vertices - low for vertices in seen])
        yield 0.0
    size = np.max([vertices.max(axis=0) for view in views for vertices in view], axis=0)
    # The second stands beside the first, or below it, whichever lets them be larger.
    shifts = np.diag(size * (1.1, -1.1, 0))[:2]
    shift = shifts[np.argmax([_fitting(x, y, _EXPLODED) for x, y, _ in size + abs(shifts)])]
    width, height, _ = (size + abs(shift)).tolist()
    scale, both = (
        _fitting(width, height, _EXPLODED),
        [*views[0], *(vertices + shift for vertices in views[1])],
    )
    shown = [solid._replace(vertices=vertices) for solid, vertices in zip(solids * 2, both, strict=True)]
    picture = yield from render_steps(shown, int(_PIXELS * scale * max(width, height)))
    page, usual = Page(picture.bounds), min(_NUMBER, 25 / len(pieces) ** 0.5) / scale
    places = [
        (pieces[n % len(pieces)].number, figures.Widest(*at, np.inf)) for n, at in picture.middles.items()
    ]
    column.heading("Exploded: from above, and from below and behind")
    column.picture(
        "Exploded", [_image(page, picture), *figures.numbers(page, places, usual)], scale, (width, height)
    )


def _fitting(width: float, height: float, tallest: float = _TALLEST) -> float:
    return min(WIDTH / width, tallest / height)


def _has_relief(piece: ExportPiece, side: int) -> bool:
    """Whether its top (1) or its underside (-1) shows more than its outline does."""
    if (mesh := piece.mesh) is None:
        return False
    a, b, c = (mesh.vertices[corner] for corner in mesh.triangles.T)
    areas = side * ((b - a)[:, 0] * (c - a)[:, 1] - (b - a)[:, 1] * (c - a)[:, 0])
    heights = mesh.vertices[mesh.triangles[areas > _LEVEL**2], 2]
    return len(piece.bodies) > 1 or bool(heights.size and np.ptp(heights) > _LEVEL)


def _shown(piece: ExportPiece, matrix: Floats, fill: str, *, plain: bool = False) -> Shown:
    """The piece moved by a matrix, in its materials' colours unless it is `plain`, or else in the `fill`."""
    mesh = piece.mesh
    assert mesh is not None
    own = [fill] if plain else [material.colour or fill for material in mesh.materials] or [fill]
    indices = (
        mesh.material_indices if own[1:] and mesh.material_indices is not None else [0] * len(mesh.triangles)
    )
    colours = np.array([list(bytes.fromhex(colour[1:])) for colour in own], dtype=float)[indices]
    return Shown((mesh.vertices + mesh.origin) @ matrix[:3, :3].T + matrix[:3, 3], mesh.triangles, colours)


def _image(page: Page, picture: Rendering) -> str:
    left, bottom, right, top = picture.bounds
    x, y = page.point(left, top)
    return (
        f'<image x="{x}" y="{y}" width="{number_text(right - left)}" height="{number_text(top - bottom)}" '
        'xmlns:xlink="http://www.w3.org/1999/xlink" '
        f'xlink:href="data:image/png;base64,{base64.b64encode(picture.png).decode()}"/>'
    )
