"""Cutting again from an earlier cut: its seams, numbers, joints and labels stay where they still serve."""

from .checking import SeamCheck, Verdict
from .file import KEPT_FILE, read_kept, write_kept
from .kept import KeptCut
from .matching import NotKeepable
from .reassembling import reassemble_steps
from .recording import keep
from .recutting import recut_steps

__all__ = [
    "KEPT_FILE",
    "KeptCut",
    "NotKeepable",
    "SeamCheck",
    "Verdict",
    "keep",
    "read_kept",
    "reassemble_steps",
    "recut_steps",
    "write_kept",
]
