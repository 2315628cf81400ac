"""Colours of faces and vertices as materials, and triangles that are split where a colour ends."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..geometry.parts import Floats, Indices
from .mesh import Material, Mesh

# More colours than a printer can load are shades, as on a scan. They are reduced to those of one feeder.
MOST_COLOURS, _FEW_COLOURS = 16, 4
_ROUNDS = 8

# sRGB is linear up to this share, and a power curve above it.
_SRGB_TOE = 0.0031308


def srgb(linear: Floats) -> Floats:
    """Shares of linear light, from 0 to 1, as shares of sRGB."""
    linear = linear.clip(0, 1)
    return np.where(linear <= _SRGB_TOE, 12.92 * linear, 1.055 * linear ** (1 / 2.4) - 0.055)


def hex_colour(shares: Floats) -> str:
    """Red, green and blue from 0 to 1 as "#rrggbb"."""
    return "#" + bytes(_bytes(shares).tolist()).hex()


def coloured(mesh: Mesh, colours: Floats, *, of_vertices: bool) -> tuple[Mesh, tuple[str, ...]]:
    """The mesh with a material for each colour, and a warning if there were too many.

    `colours` has a row of sRGB shares for each vertex, or else for each triangle.
    """
    codes, index, counts = np.unique(
        _bytes(colours) @ (65536, 256, 1), return_inverse=True, return_counts=True
    )
    palette = codes[:, None] // (65536, 256, 1) % 256 / 255
    if too_many := len(palette) > MOST_COLOURS:
        palette, nearest = _few(palette, counts)
        index = nearest[index]
    warning = (
        f"Its {len(codes):,} shades were reduced to {len(palette)} colours. "
        f"To choose them yourself, paint it with up to {MOST_COLOURS}."
    )
    vertices, triangles = mesh.vertices, mesh.triangles
    if of_vertices:
        # A colour ends halfway to the next. Each triangle keeps a given vertex, and those come first.
        sides = np.sort(triangles[:, [0, 1, 1, 2, 2, 0]].reshape(-1, 2), axis=1)
        halved = np.unique(sides[index[sides[:, 0]] != index[sides[:, 1]]], axis=0)
        triangles, _ = split_at_middles(triangles, halved, len(vertices))
        vertices, index = (
            np.concatenate([vertices, vertices[halved].mean(axis=1)]),
            index[triangles.min(axis=1)],
        )
    materials = tuple(Material(name, name) for name in map(hex_colour, palette))
    done = replace(mesh, vertices=vertices, triangles=triangles, materials=materials, material_indices=index)
    return done, (warning,) * too_many


def split_at_middles(triangles: Indices, halved: Indices, first: int) -> tuple[Indices, Indices]:
    """The triangles, split wherever a side is halved, and for each the given one that it is part of.

    `halved` has the two ends of each such side, the lower first. The middle of row n is vertex `first` + n.
    """
    source, base = np.arange(len(triangles)), first + len(halved)
    if not len(halved):
        return triangles, source
    keys = halved.astype(np.int64) @ (base, 1)
    order, done = np.argsort(keys), []
    while len(triangles):
        ahead = triangles[:, [1, 2, 0]].astype(np.int64)
        sides = np.minimum(triangles, ahead) * base + np.maximum(triangles, ahead)
        row = order[np.searchsorted(keys, sides, sorter=order) % len(keys)]
        found = keys[row] == sides
        split = found.any(axis=1)
        done.append((triangles[~split], source[~split]))
        side = found[split].argmax(axis=1)[:, None]
        a, b, c = np.take_along_axis(triangles[split], (side + np.arange(3)) % 3, axis=1).T
        middle = first + np.take_along_axis(row[split], side, axis=1)[:, 0]
        triangles = np.concatenate([np.column_stack([a, middle, c]), np.column_stack([middle, b, c])])
        source = np.tile(source[split], 2)
    return np.concatenate([whole for whole, _ in done]), np.concatenate([own for _, own in done])


def _bytes(shares: Floats) -> Indices:
    return np.asarray(np.rint(255 * np.nan_to_num(shares).clip(0, 1)).astype(np.int64))


def _few(colours: Floats, counts: Indices) -> tuple[Floats, Indices]:
    """A few colours that stand for many, by k-means, and the one that stands for each."""

    def distances(means: Floats) -> Floats:
        return np.asarray(((colours[:, None] - means) ** 2).sum(axis=2))

    means = colours[[counts.argmax()]]
    while len(means) < _FEW_COLOURS:
        means = np.vstack([means, colours[(distances(means).min(axis=1) * np.sqrt(counts)).argmax()]])
    for _ in range(_ROUNDS):
        used, nearest = np.unique(distances(means).argmin(axis=1), return_inverse=True)
        means = np.array([np.average(colours, 0, counts * (nearest == one)) for one in range(len(used))])
    return means, nearest
