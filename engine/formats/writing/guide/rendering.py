"""Solids as a shaded picture. As vectors, a model of many triangles would make a file too large to open."""

from __future__ import annotations

import struct
import zlib
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ....basics.steps import Steps
from ....geometry.parts import Floats, Indices
from ..vertices import CHUNK

_LIGHT = np.array([-0.35, 0.45, 0.82])
_STEP = 0.15  # in pixels: the least step in height that is drawn as a line
_DARK = 90  # of 255: on a darker colour, lines are drawn light
_DEPTHS, _FACE_BITS = 256, 32  # A pixel holds its depth, in these parts of a pixel, above its face's index.
_COARSE = 8  # pixels between the places that are tried for a number


class Shown(NamedTuple):
    """A solid as the viewer sees it: x to the right, y up, and z towards them."""

    vertices: Floats
    triangles: Indices
    colours: Floats
    """Red, green and blue of each triangle, up to 255."""


class Rendering(NamedTuple):
    """A picture of some solids, which covers their bounding box."""

    png: bytes
    bounds: tuple[float, float, float, float]
    middles: dict[int, tuple[float, float]]
    """By its index, a point well within what is seen of each solid that is not hidden."""


def render_steps(solids: Sequence[Shown], pixels: int) -> Steps[Rendering]:
    """The picture, with so many pixels along its longer side."""
    low = np.min([solid.vertices.min(axis=0) for solid in solids], axis=0)
    high = np.max([solid.vertices.max(axis=0) for solid in solids], axis=0)
    scale = pixels / (high - low)[:2].max()
    width, height = np.ceil((high - low)[:2] * scale).astype(int).clip(1).tolist()
    nearest, count = np.zeros(width * height, dtype=np.int64), 1
    normals, colours, owners = [np.array([[0.0, 0.0, 1.0]])], [np.full((1, 3), 255.0)], [np.array([-1])]
    for index, solid in enumerate(solids):
        points = (solid.vertices - low) * scale
        for start in range(0, len(solid.triangles), CHUNK):
            corners = points[solid.triangles[start : start + CHUNK]]
            normal = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
            length = np.linalg.norm(normal, axis=1)
            seen = np.flatnonzero(normal[:, 2] > 1e-3 * length)
            faces, columns, rows, depths = _covered(corners[seen], normal[seen])
            keys = (depths.clip(0) * _DEPTHS + 1).astype(np.int64) << _FACE_BITS | (faces + count)
            np.maximum.at(nearest, rows.clip(0, height - 1) * width + columns.clip(0, width - 1), keys)
            normals.append(normal[seen] / length[seen, None])
            colours.append(solid.colours[start + seen])
            owners.append(np.full(len(seen), index))
            count += len(seen)
            yield index / len(solids)
    nearest = nearest.reshape(height, width)
    face = nearest & (2**_FACE_BITS - 1)
    owner = np.concatenate(owners)[face]
    image = _shaded(face, (nearest >> _FACE_BITS) / _DEPTHS, owner, np.vstack(normals), np.vstack(colours))
    yield 1.0
    left, bottom = low[:2].tolist()
    middles = {index: (left + x / scale, bottom + y / scale) for index, (x, y) in _middles(owner).items()}
    return Rendering(
        _png(image[::-1]), (left, bottom, left + width / scale, bottom + height / scale), middles
    )


def _covered(corners: Floats, normals: Floats) -> tuple[Indices, Indices, Indices, Floats]:
    """For each pixel whose middle a triangle covers: that triangle, the column, the row and the depth."""
    by_height = np.take_along_axis(corners, corners[:, :, 1].argsort(axis=1)[:, :, None], axis=1)
    faces, rows = _whole_numbers(by_height[:, 0, 1], by_height[:, 2, 1])
    (x0, y0, z0), (x1, y1, _), (x2, y2, _) = by_height[faces].transpose(1, 2, 0)
    y = rows + 0.5
    with np.errstate(divide="ignore", invalid="ignore"):  # A level side is never the one that is chosen.
        short = np.where(y < y1, x0 + (x1 - x0) * (y - y0) / (y1 - y0), x2 - (x2 - x1) * (y2 - y) / (y2 - y1))
    long = x0 + (x2 - x0) * (y - y0) / (y2 - y0)
    spans, columns = _whole_numbers(np.minimum(short, long), np.maximum(short, long))
    across, up = (-normals[:, :2] / normals[:, 2:])[faces].T
    starts = z0 + up * (y - y0) + across * (0.5 - x0)
    return faces[spans], columns, rows[spans], starts[spans] + across[spans] * columns


def _whole_numbers(lows: Floats, highs: Floats) -> tuple[Indices, Indices]:
    """Each n for which n + 0.5 lies in a range, after the index of that range."""
    first = np.ceil(lows - 0.5).astype(np.int64)
    counts = np.ceil(highs - 0.5).astype(np.int64) - first
    ranges = np.repeat(np.arange(len(counts)), counts)
    return ranges, np.arange(len(ranges)) + np.repeat(first - np.cumsum(counts) + counts, counts)


def _shaded(face: Indices, depth: Floats, owner: Indices, normals: Floats, colours: Floats) -> Indices:
    """Each pixel's colour, with lines between solids and along steps. Face 0 is the paper."""
    lit = colours * (0.55 + 0.45 * (normals @ _LIGHT / _LIGHT[2]).clip(0, 1))[:, None]
    inked = np.where(lit.mean(axis=1, keepdims=True) < _DARK, 0.4 * lit + 140, 0.3 * lit)
    slope = (np.hypot(normals[:, 0], normals[:, 1]) / normals[:, 2])[face]
    lines = np.zeros(face.shape, dtype=bool)
    for here, there in ((np.s_[1:], np.s_[:-1]), (np.s_[:, 1:], np.s_[:, :-1])):
        is_step = np.abs(depth[here] - depth[there]) > _STEP + 1.5 * (slope[here] + slope[there])
        lines[here] |= is_step | (owner[here] != owner[there])
    return np.asarray(np.vstack([lit, inked]).astype(np.uint8).take(face + lines * len(lit), axis=0))


def _middles(owner: Indices) -> dict[int, tuple[float, float]]:
    """For each solid, the column and row of a pixel near the middle of those that show it."""
    coarse, found = owner[::_COARSE, ::_COARSE], {}
    framed = np.pad(coarse, 1, constant_values=-1)
    sides = framed[2:, 1:-1], framed[:-2, 1:-1], framed[1:-1, 2:], framed[1:-1, :-2]
    exposed = np.sum([side != coarse for side in sides], axis=0)
    for index in np.unique(coarse[coarse >= 0]).tolist():
        rows, columns = np.nonzero(coarse == index)
        far = np.hypot(rows - rows.mean(), columns - columns.mean())
        best = np.lexsort([far, exposed[rows, columns]])[0]
        found[index] = (float(_COARSE * columns[best]), float(_COARSE * rows[best]))
    return found


def _png(image: Indices) -> bytes:
    def chunk(content: bytes) -> bytes:
        return struct.pack(">I", len(content) - 4) + content + struct.pack(">I", zlib.crc32(content))

    height, width, _ = image.shape
    rows = np.pad(image.reshape(height, -1), ((0, 0), (1, 0)))  # Each starts with its filter: none.
    header = struct.pack(">2I5B", width, height, 8, 2, 0, 0, 0)  # eight bits of red, green and blue
    parts = b"IHDR" + header, b"IDAT" + zlib.compress(rows.tobytes(), 3), b"IEND"
    return b"\x89PNG\r\n\x1a\n" + b"".join(map(chunk, parts))
