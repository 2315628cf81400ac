"""Says where the joints are not as they were asked for."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence

from ...basics.wording import Notice, listed
from ...quality import Fault, FaultKind
from .jointing import Jointing


def joint_notices(jointing: Jointing, tight: Sequence[int], numbers: Mapping[int, int]) -> Iterator[Notice]:
    """On substitutes, loose pieces, breaks and the `tight` pieces' gaps. `numbers` has each piece's."""
    task, sites = jointing.task, jointing.sites

    def between(pairs: Iterable[Iterable[int]]) -> str:
        ordered = sorted(sorted(numbers[index] for index in pair) for pair in pairs)
        return "between pieces " + listed([f"{one} and {other}" for one, other in ordered])

    keys = [] if task.joints.is_key else [site for site in sites if site.profile.tab is None]
    tiny = [site for site in sites if site.profile.is_tiny]
    least = min((site.profile.reach for site in tiny), default=0)
    for some, text in (
        (keys, "There is no room for tabs {}, so loose keys join them."),
        (tiny, "The seams {} are narrow, so their joints shrink to a size of {:.2g}. Glue them too."),
    ):
        if pairs := {frozenset((site.giver, site.receiver)) for site in some}:
            yield Notice(text.format(between(pairs), least), fault=Fault(FaultKind.SUBSTITUTE, len(pairs)))

    held = {index for site in sites for index in (site.giver, site.receiver)}
    # An island that is one piece has no seam, and so nothing to be held to.
    loose = {index for seam in task.seams for index in (seam.left, seam.right)} - held
    groups, breaks = jointing.groups(), []
    remedy = _remedy(jointing)
    for seam in sorted(task.seams, key=lambda seam: -seam.line.length):
        if {seam.left, seam.right} <= held and groups.are_apart(seam):
            groups.join(seam.left, seam.right)
            breaks.append((seam.left, seam.right))
    if loose:
        text = f"No joint holds {named(numbers[index] for index in loose)}. {remedy}"
        yield Notice(text, fault=Fault(FaultKind.BREAK, len(loose), pieces=tuple(sorted(loose))))
    if breaks:
        text = f"The assembly comes apart {between(breaks)}. {remedy}"
        yield Notice(text, fault=Fault(FaultKind.BREAK, len(breaks)))
    if tight:
        yield Notice(
            f"The gap beside {named(numbers[index] for index in tight)} is under the clearance, "
            "since a full gap would cut a piece through or take it past the size limit. "
            "Use a smaller clearance, or sand the seam.",
            fault=Fault(FaultKind.TIGHT_GAP, len(tight), pieces=tuple(tight)),
        )


def named(numbers: Iterable[int]) -> str:
    """Some pieces, as a message names them.

    >>> named([3, 1])
    'pieces 1, 3'
    """
    names = [str(number) for number in sorted(numbers)]
    return f"piece{'s' * (len(names) > 1)} {listed(names)}"


def _remedy(jointing: Jointing) -> str:
    groups, task = jointing.groups(), jointing.task
    if any(map(groups.are_apart, jointing.bare())):
        return "The joints would not fit the size limit: partition again with joints on, or use glue."
    causes = ["too short or narrow" + " for joints that this bit can cut" * bool(task.joints.bit)]
    causes += ["too near a zone or a thin place"] * bool(task.obstacles)
    causes += ["beside a piece that is kept as it was"] * bool(task.finished)
    return f"The seams there are {', or '.join(causes)}: use glue."
