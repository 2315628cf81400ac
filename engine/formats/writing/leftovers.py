"""Files of an earlier export that would be made by mistake."""

from __future__ import annotations

import os
import re
from collections.abc import Collection, Iterator, Mapping
from pathlib import Path

from .files import holds, is_among
from .notices import quoted


def leftovers(
    folder: Path,
    starts: Collection[str],
    written: Collection[str],
    guides: Mapping[str, bytes],
    inputs: Collection[Path],
) -> Iterator[str]:
    """A warning of the pieces, beds and keys in the folder that are not `written` now.

    `starts` are the stems that their names start with. Files of another format still belong to the
    export if the folder's guide and parts list are the same as these `guides`.
    """
    try:
        names = os.listdir(folder)
        same_cut = all(holds(folder / name, content) for name, content in guides.items())
    except (OSError, ValueError):  # A new folder has no leftovers, and writing reports a bad one.
        return
    suffixes = {name.rpartition(".")[2] for name in written} if same_cut else {"stl", "3mf", "svg", "dxf"}
    ends = r"(-bed)?-\d+(-x\d+)?|-(key|[Dd]owel)(-.+)?-x\d+|-offcut|(-project(-\d+)?)?(?=\.3mf)"
    ours = re.compile(rf"({'|'.join(map(re.escape, starts))})({ends})\.({'|'.join(suffixes)})")
    found = (name for name in names if name not in written and ours.fullmatch(name))
    if left := sorted(name for name in found if not is_among(folder / name, inputs)):
        yield f"The folder also holds {quoted(left)} from an earlier export."
