"""The search on one connected shape."""

from __future__ import annotations

from collections.abc import Generator, Iterator

from shapely import Polygon

from .cutting import Cut, Job
from .descent import descent
from .lattices import Lattice, best_lattices, even_grids
from .lower_bounds import apart_lower_bound, area_lower_bound, outline_lower_bound
from .joining import fitting
from .regions import WHOLE, regrouping

_PLAIN_SHAPE = 0.9  # a shape that fills this much of its even grid looks best in it


class Island:
    """A shape that is too large for one piece, with its best cut and lower bound so far."""

    def __init__(self, shape: Polygon, plain: Lattice, job: Job) -> None:
        self.shape, self.job, self.plain = shape, job, plain
        self.lower = max(2, area_lower_bound(shape, job.bound), outline_lower_bound(shape, job.bound))
        self.best: Cut

    def start(self) -> Generator[None, None, None]:
        """Cut by lattices."""
        job, shape = self.job, self.shape
        grids = even_grids(shape, job.bound)
        options = []
        for lattice in [self.plain, *grids, *best_lattices(shape, job.bound, job.effort.lattices + 1)]:
            faces = lattice.cut(shape)
            tidy = lattice in grids and shape.area > _PLAIN_SHAPE * len(faces) * Polygon(lattice.tile).area
            options.append((faces, tidy))
            yield
        self._plain_faces, cuts = options[0][0], []
        for faces, tidy in sorted(options, key=lambda pair: (len(pair[0]), not pair[1]))[: job.effort.lattices]:
            cuts.append((yield from job.finished(faces, tidy)))
            if cuts[-1].rank[0] <= self.lower:
                break
        self.best = min(cuts, key=lambda cut: cut.rank)

    def improve(self, enough: int) -> Iterator[float]:
        job = self.job
        if self.best.rank[0] > self.lower and job.effort.legs > 1:
            steps = apart_lower_bound(self.shape, job.bound, job.effort.steps * 30, job.rng)
            try:
                while True:
                    next(steps)
                    yield 0.0
            except StopIteration as end:
                self.lower = max(self.lower, end.value)
        if self.best.rank[0] > (enough := max(enough, self.lower)):
            search = descent if len(self.best.pieces) <= WHOLE else regrouping
            for done, self.best in search(self.shape, self.best, enough, job):
                yield done
