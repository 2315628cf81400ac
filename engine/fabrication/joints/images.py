"""Carries the joints of one seam to the seams that the cut's symmetry maps it onto."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from ...geometry.motions import Motion
from ...geometry.parts import as_complex
from .tracks import Places, Track

# Of the cut's size: a drawing is symmetric only to within its rounding, and so are the seams' ends.
_ROUNDING = 3e-3


@dataclass(frozen=True)
class Image:
    """A track onto which a motion maps another."""

    track: Track
    motion: Motion
    pieces: dict[int, int]
    """For each piece beside the other track, the one that it is mapped onto."""

    def of(self, row: Places) -> Places:
        """The other track's places on this one."""
        centres = self.motion(row.centres)
        axes = self.motion(row.centres[:, None] + row.axes) - centres[:, None]
        return Places(
            self.pieces[row.giver], self.pieces[row.receiver], row.profile, centres, axes, row.steps
        )


def images(tracks: Sequence[Track], symmetry: Sequence[Motion]) -> dict[Track, list[Image]]:
    """The first of each set of tracks that are mapped onto each other, with the others as its images.

    Turns count before mirrors. A tab on a mirror's axis has no image, and turned pieces come out alike.
    """
    if not symmetry or not tracks:
        return {track: [] for track in tracks}
    lines = np.array([track.seam.line for track in tracks])
    near = _ROUNDING * float(np.ptp(shapely.get_coordinates(lines), axis=0).max())
    samples = shapely.line_interpolate_point(lines[:, None], [0.4, 0.5, 0.6], normalized=True)
    points = shapely.get_coordinates(samples).reshape(-1, 3, 2)
    own, seen, found = as_complex(points), set[int](), dict[Track, list[Image]]()
    for index, track in enumerate(tracks):
        if index in seen:
            continue
        seen.add(index)
        found[track] = []
        for motion in sorted(symmetry, key=lambda motion: motion.mirrored):
            moved = as_complex(motion(points[index]))
            other = int(np.abs(own[:, 1] - moved[1]).argmin())
            if other not in seen and abs(own[other, 1] - moved[1]) < near:
                seen.add(other)
                forwards = ((moved[2] - moved[0]) * (own[other, 2] - own[other, 0]).conjugate()).real > 0
                seam = tracks[other].seam
                sides = (seam.right, seam.left) if forwards == motion.mirrored else (seam.left, seam.right)
                pieces = dict(zip((track.seam.left, track.seam.right), sides, strict=True))
                found[track].append(Image(tracks[other], motion, pieces))
    return found
