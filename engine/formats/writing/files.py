"""Writes a set of files, all or nothing."""

from __future__ import annotations

import os
import tempfile
from collections.abc import Collection, Mapping
from contextlib import ExitStack
from pathlib import Path

from ...basics.errors import PartitionError


def write_files(
    directory: Path, contents: Mapping[str, bytes], *, overwrite: bool, shared: Collection[str] = ()
) -> None:
    """Write each file under its name. After a failure the directory is as it was.

    The `shared` files come with every format, so finding one there with the same content is no clash.
    """
    try:
        new = {
            name: content
            for name, content in contents.items()
            if not (name in shared and _holds(directory / name, content))
        }
        _refuse_clashes([directory / name for name in new], overwrite)
        with ExitStack() as undo:
            _make_directory(directory, undo)
            _put_in_place(directory, new)
            undo.pop_all()
    except (OSError, ValueError) as error:  # The second is for a path that the system cannot spell.
        if isinstance(error, PartitionError):
            raise
        reason = getattr(error, "strerror", None) or error
        raise PartitionError(
            f'Nothing could be written to "{directory}": {reason}. '
            "Choose a folder that you can write to, on a disk with room."
        ) from error


def _holds(path: Path, content: bytes) -> bool:
    return path.is_file() and path.stat().st_size == len(content) and path.read_bytes() == content


def _refuse_clashes(paths: list[Path], overwrite: bool) -> None:
    existing = [path for path in paths if os.path.lexists(path)]
    for path in existing:
        if path.is_dir():
            raise PartitionError(f'"{path}" is a folder. Rename it, or export to another folder.')
    if existing and not overwrite:
        others = f" and {len(existing) - 1} more already exist" if existing[1:] else " already exists"
        raise PartitionError(f'"{existing[0]}"{others}. Export to another folder, or choose to overwrite.')


def _make_directory(directory: Path, undo: ExitStack) -> None:
    for folder in reversed([directory, *directory.parents]):
        if not folder.is_dir():
            folder.mkdir()
            undo.callback(folder.rmdir)


def _put_in_place(directory: Path, contents: Mapping[str, bytes]) -> None:
    """All is written aside first, on the same disk, so that only renaming touches the user's files."""
    with tempfile.TemporaryDirectory(prefix=".small-pieces-", dir=directory) as aside, ExitStack() as undo:
        for index, content in enumerate(contents.values()):
            Path(aside, f"{index}.new").write_bytes(content)
        for index, name in enumerate(contents):
            path, old = directory / name, Path(aside, f"{index}.old")
            if os.path.lexists(path):
                path.replace(old)
                undo.callback(old.replace, path)
            undo.callback(path.unlink, missing_ok=True)
            Path(aside, f"{index}.new").replace(path)
        undo.pop_all()
