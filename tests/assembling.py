"""Puts pieces and their pegs back together, with manifold3d and no code of the engine's."""

import re
from itertools import combinations

import numpy as np
import shapely
from manifold3d import Manifold, Mesh64, OpType
from solid_checks import sound_volume

from small_pieces.engine.fabrication import Mesh
from small_pieces.engine.fabrication.meshes import Material

BRUSH = 0.003  # mm: pieces may overlap or stand apart by this


def mesh_of(body, material=None):
    data = body.to_mesh64()
    vertices, triangles = np.array(data.vert_properties)[:, :3], np.array(data.tri_verts, dtype=int)
    if material is None:
        return Mesh(np.zeros(3), vertices, triangles)
    return Mesh(np.zeros(3), vertices, triangles, (Material(material),), np.zeros(len(triangles), int))


def body_of(vertices, triangles):
    return Manifold(Mesh64(np.array(vertices, float, order="C"), np.array(triangles, np.uint64, order="C")))


def union(bodies):
    return Manifold.batch_boolean(list(bodies), OpType.Add)


def in_place(assembly, meshes):
    """Each part's body by number, where it belongs."""
    placed = {}
    for part, mesh in zip(assembly.parts, meshes, strict=True):
        matrix = np.eye(4) if part.placement is None else part.placement
        assert np.allclose(matrix[:3, :3] @ matrix[:3, :3].T, np.eye(3)) and np.linalg.det(matrix) > 0
        vertices = (mesh.vertices + mesh.origin) @ matrix[:3, :3].T + matrix[:3, 3]
        placed[part.number] = body_of(vertices, mesh.triangles)
    return placed


def foot(mesh):
    corners = mesh.vertices[mesh.triangles]
    flat = corners[(corners[:, :, 2] < 0.01).all(axis=1)]
    return np.linalg.norm(np.cross(flat[:, 1] - flat[:, 0], flat[:, 2] - flat[:, 0]), axis=1).sum() / 2


def check_printable(assembly, meshes, machine):
    """Each piece is one sound body on z = 0, under its outline, within the build volume."""
    for part, mesh in zip(assembly.parts, meshes, strict=True):
        sound_volume(mesh)
        vertices = mesh.vertices + mesh.origin
        assert abs(vertices[:, 2].min()) < 1e-4 and vertices[:, 2].max() <= machine.max_height + 1e-3
        assert shapely.intersects_xy(part.outline.buffer(0.01), *vertices[:, :2].T).all()
        assert machine.holds(machine.place(part.outline).apply(part.outline))


def cavities(body):
    """The hollows in a body, each as a body of its own."""
    mesh = mesh_of(body)
    label = np.arange(len(mesh.vertices))
    while not (label[mesh.triangles] == (lowest := label[mesh.triangles].min(axis=1))[:, None]).all():
        np.minimum.at(label, mesh.triangles.ravel(), lowest.repeat(3))
        label = label[label]
    volumes = np.bincount(lowest, np.linalg.det(mesh.vertices[mesh.triangles])) / 6
    return [
        body_of(mesh.vertices, mesh.triangles[lowest == one, ::-1]) for one in np.flatnonzero(volumes < -1)
    ]


def _holes(bodies):
    """The small convex hollows between the bodies once their hairlines are closed. A lap's play is none."""
    shifts = BRUSH * np.array([(1, 1.1, 0.9), (1.1, -0.9, -1), (-0.9, 1, -1.1), (-1, -1.1, 0.8)])
    hollows = cavities(union(body.translate(tuple(shift)) for body in bodies for shift in shifts))
    return [one.hull() for one in hollows if 1e4 > one.volume() > 0.97 * one.hull().volume() > 25]


def _collides(one, other):
    shared = one ^ other
    return shared.volume() > 0.01 + BRUSH * shared.surface_area()


def _corners(body):
    return np.array(body.to_mesh64().vert_properties)[:, :3]


def _planes(body):
    mesh = mesh_of(body)
    corners = mesh.vertices[mesh.triangles]
    normals = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
    areas = np.linalg.norm(normals, axis=1)
    large = np.argsort(-areas)[: (areas > 2).sum()]
    normals = normals[large] / areas[large, None]
    return np.column_stack([normals, (normals * corners[large, 0]).sum(axis=1)])


def _shared_normals(moving, still):
    """The directions in which faces of one body lie against faces of the other."""
    mine, theirs = _planes(moving), _planes(still)
    shared = mine[(np.abs(mine[:, None] + theirs) < (1e-4, 1e-4, 1e-4, 0.03)).all(axis=2).any(axis=1), :3]
    return shared[np.unique(shared.round(2) + 0.0, axis=0, return_index=True)[1]]


def check_assembled(assembly, meshes, model, clearance=0.2):
    """The pieces make up the model, and no two overlap. Every hole has its partner and its peg, inside the
    model. Each stage can be slid together, pegs and all. The pieces must have no labels."""
    bodies = in_place(assembly, meshes)
    assert not any(_collides(one, other) for one, other in combinations(bodies.values(), 2))
    together = union(bodies.values())
    assert together.volume() > 0.95 * model.volume() and not _collides(together - model, together)
    holes = _holes(bodies.values())
    wanted = []
    for loose in assembly.loose:
        width, length = map(float, re.findall(r"[\d.]+", loose.name))
        if loose.name.startswith("Magnet"):
            wanted += [np.pi / 4 * (width + clearance) ** 2 * (2 * length + 0.5)] * (loose.quantity // 2)
        else:
            play = clearance / (1 if loose.mesh else 2)
            wanted += [(width + play) ** 2 * (length + 0.5)] * loose.quantity
            assert not loose.mesh or np.allclose(np.ptp(loose.mesh.vertices, axis=0), (length, width, width))
    assert len(holes) == len(wanted)
    assert np.allclose(sorted(hole.volume() for hole in holes), sorted(wanted), rtol=0.02, atol=0)
    pegs = {}
    for hole in holes:
        assert (hole.minkowski_sum(Manifold.sphere(0.6, 8)) - model).volume() < 1e-6
        pair = tuple(number for number, body in bodies.items() if body.min_gap(hole, 0.1) < 0.02)
        assert len(pair) == 2
        middle = _corners(hole).mean(axis=0)
        peg = hole.translate(tuple(-middle)).scale((0.97,) * 3).translate(tuple(middle))
        pegs.setdefault(pair, []).append(peg)
    partners = {(part.number, other) for part in assembly.parts for other in part.joined_to}
    assert set(pegs) <= partners == {pair[::-1] for pair in partners}
    flush = any(loose.name.startswith("Magnet") for loose in assembly.loose)
    _check_stages(assembly, bodies, {} if flush else pegs)
    return pegs


def _check_stages(assembly, bodies, pegs):
    groups = {frozenset([number]) for number in bodies}
    assert sorted(assembly.order) == sorted(bodies)
    for base, added in assembly.stages:
        groups.remove(frozenset(base))
        groups.remove(frozenset(added))
        groups.add(frozenset(base + added))
        between = [
            peg
            for pair, some in pegs.items()
            if set(pair) & set(base) and set(pair) & set(added)
            for peg in some
        ]
        still, moving = union([*(bodies[n] for n in base), *between]), union(bodies[n] for n in added)
        distances = (0.4, 1, 2.5, 6, 15, 30, 50, 80, 120, 200)
        assert any(
            not any(_collides(still, moving.translate(tuple(-distance * normal))) for distance in distances)
            for normal in _shared_normals(moving, still)
        ), f"{added} cannot be slid onto {base}"
