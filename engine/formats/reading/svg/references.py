"""The links within a document, and what following them would cost."""

from __future__ import annotations

from urllib.parse import unquote
from xml.etree.ElementTree import Element

import numpy as np

from ....basics.errors import PartitionError
from ....basics.limits import MAX_ELEMENTS, MAX_NESTING, refuse_too_many_corners
from ..drawings.curves import FEWER_NODES
from .document import TOO_DEEP, TOO_MANY

# A cubic takes six numbers and a line two, but a curve makes several corners.
_NUMBERS_PER_CORNER = 2


class References:
    """Finds elements by their id. A link to anything outside the document finds nothing."""

    def __init__(self, root: Element) -> None:
        self._by_id = {element.get("id"): element for element in reversed(list(root.iter()))}
        self._sizes: dict[Element, tuple[int, int, int]] = {}
        self._expanded_size(root, set())

    def find(self, link: str) -> Element | None:
        """The target of "#name" or "url(#name)"."""
        link = link.strip().removeprefix("url(").removesuffix(")").strip(" '\"")
        return self._by_id.get(unquote(link[1:])) if link.startswith("#") else None

    def _expanded_size(self, element: Element, above: set[Element]) -> tuple[int, int, int]:
        """The elements, numbers and levels once every clone is counted. Raises past a limit."""
        if element in above:
            raise PartitionError("A clone in it contains itself. Unlink or delete that clone.")
        if len(above) >= MAX_NESTING:
            raise PartitionError(TOO_DEEP)
        if element not in self._sizes:
            target = self.find(element.get("href", "")) if element.tag == "use" else None
            inner = [*element, *([] if target is None else [target])]
            sizes = [self._expanded_size(child, above | {element}) for child in inner]
            own = _count_numbers(element.get("d") or element.get("points") or "")
            elements, count = 1 + sum(size[0] for size in sizes), own + sum(size[1] for size in sizes)
            levels = 1 + max((size[2] for size in sizes), default=0)
            if levels > MAX_NESTING:
                raise PartitionError(TOO_DEEP)
            if elements > MAX_ELEMENTS:
                raise PartitionError(TOO_MANY)
            refuse_too_many_corners(count // _NUMBERS_PER_CORNER, FEWER_NODES)
            self._sizes[element] = elements, count, levels
        return self._sizes[element]


def _count_numbers(text: str) -> int:
    """By the runs of digits and full stops, which is quick on many megabytes."""
    codes = np.frombuffer(text.encode(errors="replace"), dtype=np.uint8)
    within = (codes >= ord(".")) & (codes <= ord("9"))
    return int(np.count_nonzero(within[1:] & ~within[:-1]))
