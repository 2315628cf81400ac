"""Keeps track of which pieces hang together."""

from __future__ import annotations

from collections.abc import Iterable

from ..seams import Seam


class Groups:
    """Pieces 0 to `count` - 1 in groups, each alone but for the given pairs."""

    def __init__(self, count: int, pairs: Iterable[tuple[int, int]] = ()) -> None:
        self.count = count
        self._leaders = list(range(count))
        for pair in pairs:
            self.join(*pair)

    @classmethod
    def along(cls, count: int, seams: Iterable[Seam]) -> Groups:
        """The groups that pieces form if each of these seams holds."""
        return cls(count, ((seam.left, seam.right) for seam in seams))

    def leader(self, piece: int) -> int:
        """The piece that stands for this one's group."""
        while self._leaders[piece] != piece:
            self._leaders[piece] = self._leaders[self._leaders[piece]]
            piece = self._leaders[piece]
        return piece

    def are_apart(self, seam: Seam) -> bool:
        """Whether the seam runs between two groups."""
        return self.leader(seam.left) != self.leader(seam.right)

    def join(self, one: int, other: int) -> None:
        """Make one group of those of two pieces."""
        one, other = self.leader(one), self.leader(other)
        self._leaders[other] = one
        self.count -= one != other
