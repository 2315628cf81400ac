"""A cut and a cut again, as a job runs them, with the kept cut passing through its file."""

from dataclasses import dataclass

import checker
import numpy as np
import shapely

from small_pieces.engine import Partition, RotatedBox
from small_pieces.engine.basics.steps import finish
from small_pieces.engine.fabrication import Assembly, Joints, Labels, assemble, partition_for_joints
from small_pieces.engine.keeping import KeptCut, keep, read_kept, reassemble_steps, recut_steps, write_kept

BED, DOVETAIL, LABELS = RotatedBox(250, 210), Joints("dovetail", 8, 0.2), Labels(10, 0.6)
BOARD = shapely.box(0, 0, 600, 360)
GRID = [
    *(shapely.LineString([(x, 0), (x, 360)]) for x in (200, 400)),
    shapely.LineString([(0, 180), (600, 180)]),
]


@dataclass
class Made:
    partition: Partition
    assembly: Assembly
    kept: KeptCut

    @property
    def parts(self):
        return {part.number: part for part in self.assembly.parts}

    @property
    def warnings(self):
        return (*self.partition.warnings, *self.assembly.warnings, *self.kept.warnings)

    def bodies(self):
        """The bytes of each part's mesh about its own origin."""
        meshes = {number: part.mesh(5) for number, part in self.parts.items()}
        return {n: mesh.vertices.round(9)[mesh.triangles].__add__(0).tobytes() for n, mesh in meshes.items()}


def cut(shape=BOARD, joints=DOVETAIL, bed=BED, marks=None, **options):
    partition = partition_for_joints(shape, bed, joints, effort="draft", **options)
    assembly = assemble(partition, joints, LABELS, thickness=5)
    return Made(partition, assembly, keep(shape, partition, assembly, marks=marks))


def again(earlier, shape=BOARD, joints=DOVETAIL, bed=BED, labels=LABELS, locked=None, marks=None, **options):
    kept = earlier.kept if locked is None else earlier.kept.with_locks(locked)
    kept = read_kept(write_kept({"": kept}))[""].aligned(shape, options.get("avoid"))
    *_, last = recut_steps(kept, shape, bed, joints, effort="draft", **options)
    assembly = finish(reassemble_steps(kept, last.best, joints, labels, thickness=5))
    outlines = np.array([part.outline for part in assembly.parts])
    assert kept.locked or "slack" in options or checker.faults(shape, last.best.pieces, bed) == []
    assert all(outline.geom_type == "Polygon" and outline.is_valid for outline in outlines)
    assert max(checker.fill(outline, bed) for outline in outlines) <= 1 + 1e-9
    assert shapely.area(outlines).sum() - shapely.union_all(outlines).area < 1e-6
    return Made(last.best, assembly, keep(shape, last.best, assembly, marks=marks, earlier=kept))


def dragged(made, move=lambda points: points):
    """The seams as Blender hands them back: single edges in float32, after `move`."""
    points = [
        move(shapely.get_coordinates(seam)).astype(np.float32).astype(float) for seam in made.kept.seams
    ]
    return [shapely.LineString(own[start : start + 2]) for own in points for start in range(len(own) - 1)]
