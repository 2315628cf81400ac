"""The fewest pieces that keep a size rule."""

from __future__ import annotations

from collections.abc import Generator, Iterator, Sequence
from typing import Any

from shapely import MultiPolygon, Polygon
from shapely.geometry.base import BaseGeometry

from .. import paper, search
from ..basics import arguments
from ..basics.errors import PartitionError
from ..basics.threads import on_one_thread
from ..bounds import Bound
from ..bounds.base import require_size_rule
from ..geometry.repair import repair
from ..guides.given import GuideShapes, Room, checked_guides
from ..result import Partition, Progress
from .delivery import Delivery
from .running import OnProgress, as_progress, run
from .workspace import Workspace


def partition(
    shape: BaseGeometry,
    bound: Bound,
    *,
    method: str = "fewest",
    effort: str = "normal",
    min_width: float | None = None,
    seed: int = 0,
    progress: OnProgress | None = None,
    avoid: GuideShapes = None,
    seams: GuideShapes = None,
    whole_holes: float | None = None,
    tidy: bool = False,
    hidden: GuideShapes = None,
) -> Partition:
    """Cut the shape into pieces that fit the bound.

    `method` is "fewest" or "paper". `effort` ("draft", "normal" or "thorough"), `min_width` (2 % of the
    bound's span unless given) and `seed` steer "fewest". `progress` is called with each `Progress`;
    once it returns something true, the best result so far is returned.

    Guides steer the seams of "fewest". None enters the areas `avoid`, and the lines `seams` are cut.
    Holes up to `whole_holes` across (12 % of the bound's span unless given) stay in one piece.
    Seams run in the areas `hidden` where that costs no piece.

    With `tidy`, the seams are straight, even and symmetric, which may take more pieces. Without it the
    result is tidy where that takes no more, and otherwise has the tidy cut as its `tidy_cut`.

    >>> from shapely import box
    >>> from small_pieces.engine import RotatedBox
    >>> [piece.area for piece in partition(box(0, 0, 492, 375), RotatedBox(270)).pieces]
    [46125.0, 46125.0, 46125.0, 46125.0]
    """
    steps = partition_steps(
        shape,
        bound,
        method=method,
        effort=effort,
        min_width=min_width,
        seed=seed,
        avoid=avoid,
        seams=seams,
        whole_holes=whole_holes,
        tidy=tidy,
        hidden=hidden,
    )
    return run(steps, progress)


def partition_steps(
    shape: BaseGeometry,
    bound: Bound,
    *,
    method: str = "fewest",
    effort: str = "normal",
    min_width: float | None = None,
    seed: int = 0,
    slack: float = 0.0,
    avoid: GuideShapes = None,
    seams: GuideShapes = None,
    whole_holes: float | None = None,
    room: Room | None = None,
    tidy: bool = False,
    hidden: GuideShapes = None,
) -> Iterator[Progress]:
    """`partition` in short steps. The last one holds the result.

    `slack` is the share by which rounding may have enlarged the shape, as float32 coordinates do. So
    that exact fits still work, the pieces may then tile a copy that is smaller by up to that share.

    `room` is asked about the first cut of each island, as lattices fill the bound to its edge. If it
    returns a smaller bound, that cut is made anew for it. The search then goes on with the true bound.
    """
    require_size_rule(bound)
    arguments.choice("method", method, ("fewest", "paper"))
    arguments.choice("effort", effort, search.EFFORTS)
    seed, slack = arguments.whole_number("seed", seed, least=0), arguments.not_negative("slack", slack)
    width = arguments.MIN_WIDTH_SHARE * bound.span if min_width is None else min_width
    width = arguments.not_negative("minimum width", width)
    guides = checked_guides(avoid, seams, whole_holes, hidden)
    if method == "paper":
        guides.refuse("The paper's method", "Leave that out, or use the search for the fewest pieces.")
        if tidy:
            raise PartitionError("The paper's method cannot make tidy seams. Use the search for them.")
    repaired = repair(shape)
    space = Workspace(repaired.shape)
    guides = guides.moved(space.enter, space.scale)

    def steps(scaled: Bound) -> Iterator[Progress]:
        if method == "paper":
            return _paper_steps(space.shape, scaled)
        return search.fewest_steps(
            space.shape,
            scaled,
            search.EFFORTS[effort],
            width * space.scale,
            seed,
            guides=guides,
            room=room and _room_in(space, room, scaled.span / bound.span),
            tidy=tidy,
        )

    return on_one_thread(Delivery(repaired, space, bound, slack).steps(steps))


def _room_in(space: Workspace, room: Room, scale: float) -> Room:
    """`room` for pieces in the workspace, where bounds are `scale` times as large."""

    def asked(pieces: Sequence[Polygon], sturdy: bool) -> Generator[Any, None, Bound | None]:
        smaller = yield from room(space.restore(pieces), sturdy)
        return smaller and smaller.scaled(scale)

    return asked


def _paper_steps(shape: MultiPolygon, bound: Bound) -> Iterator[Progress]:
    yield Progress(1.0, (yield from as_progress(paper.partition_steps(shape, bound))))
