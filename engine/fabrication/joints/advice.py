"""Says where joints do not hold, and which other joints would."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace

from ...basics.steps import Steps, within
from ...basics.wording import listed
from .groups import Groups
from .jointing import Jointing
from .kinds import Joints

# Smaller sizes are looked for down to this share of the chosen one, in steps of this factor.
_SMALLEST, _STEP = 0.05, 0.9


def joint_warnings(jointing: Jointing, numbers: Mapping[int, int]) -> Steps[list[str]]:
    """Sentences on loose pieces, breaks and narrow gaps. `numbers` has each piece's number."""
    warnings = []
    held = {index for site in jointing.sites for index in (site.giver, site.receiver)}
    # An island that is one piece has no seam, and so nothing to be held to.
    loose = {index for seam in jointing.seams for index in (seam.left, seam.right)} - held
    groups, breaks = jointing.groups(), []
    for seam in sorted(jointing.seams, key=lambda seam: -seam.line.length):
        if {seam.left, seam.right} <= held and groups.are_apart(seam):
            groups.join(seam.left, seam.right)
            breaks.append(sorted((numbers[seam.left], numbers[seam.right])))
    remedy = (yield from _remedy(jointing)) if loose or breaks else ""
    if loose:
        warnings.append(f"No joint holds {named(numbers[index] for index in loose)}. {remedy}")
    if breaks:
        pairs = listed([f"{one} and {other}" for one, other in sorted(breaks)])
        warnings.append(f"The assembly comes apart between pieces {pairs}. {remedy}")
    if jointing.tight:
        warnings.append(
            f"The gap beside {named(numbers[index] for index in jointing.tight)} is under the clearance, "
            "since a full gap would cut a piece through or take it past the size limit. "
            "Use a smaller clearance, or sand the seam."
        )
    return warnings


def named(numbers: Iterable[int]) -> str:
    """Some pieces, as a message names them.

    >>> named([3, 1])
    'pieces 1, 3'
    """
    names = [str(number) for number in sorted(numbers)]
    return f"piece{'s' * (len(names) > 1)} {listed(names)}"


def smaller_joints(joints: Joints) -> list[Joints]:
    """The same joints in ever smaller sizes of two digits, as far as the clearance and bit allow."""
    sizes, size = [], joints.size
    while (size := float(f"{size * _STEP:.2g}")) >= max(joints.least_reach, _SMALLEST * joints.size):
        sizes.append(size)
    return [replace(joints, size=size) for size in sizes]


def first_that_works(options: list[Joints], works: Callable[[Joints], Steps[bool]]) -> Steps[Joints | None]:
    """By bisection, as all after one that works should too. The one returned has been tried."""
    found, low, high = None, 0, len(options)
    middle = high - 1  # If the last one fails, so do all.
    while low < high:
        if (yield from within(works(options[middle]), 0, 0)):
            found, high = options[middle], middle
        else:
            low = middle + 1
        middle = (low + high) // 2
    return found


def _remedy(jointing: Jointing) -> Steps[str]:
    joints, groups = jointing.joints, jointing.groups()
    if any(groups.are_apart(seam) for seam in jointing.bare()):
        keys = "" if joints.is_key else " use keys,"
        return f"The joints would not fit the size limit: partition again with joints on,{keys} or use glue."

    def groups_with(other: Joints) -> Steps[int]:
        trial = Jointing(jointing.pieces, jointing.seams, jointing.bound, other, jointing.obstacles)
        yield from trial.hold(smallest_only=True)
        return trial.groups().count

    cause = "The seams there are too short or narrow"
    if jointing.obstacles:
        cause += ", or too near a zone or a thin place"
    options = smaller_joints(joints)
    fewest = (yield from within(groups_with(options[-1]), 0, 0)) if options else groups.count
    if fewest >= groups.count:
        finer = "a smaller bit and joint size" if joints.bit else "a smaller clearance and joint size"
        return f"{cause}: use glue{f', or {finer}' * bool(joints.least_reach)}."

    def works(other: Joints) -> Steps[bool]:
        return other is options[-1] or (yield from groups_with(other)) <= fewest

    smaller = (yield from first_that_works(options, works)) or options[-1]
    whole = Groups(len(jointing.pieces), ((seam.left, seam.right) for seam in jointing.seams)).count
    where = "" if fewest == whole else " some of them"
    return f"{cause}: a joint size of {smaller.size:g} would fit{where}. Use that, or glue."
