"""Writes a set of files, all or nothing."""

from __future__ import annotations

import os
import secrets
import shutil
import signal
from collections.abc import Collection, Generator, Iterator, Mapping
from contextlib import ExitStack, closing, contextmanager, suppress
from pathlib import Path
from typing import NamedTuple

from ...basics.errors import PartitionError
from ...basics.steps import Steps

# Bytes that one step may write. Making or renaming a file takes about as long as writing `_FILE` of them.
_STEP, _FILE = 40_000_000, 50_000
_ENDING = ("SIGINT", "SIGTERM", "SIGHUP")  # Windows lacks the last.


class Output(NamedTuple):
    """The content of some files by name, and what the user should know about them."""

    files: dict[str, bytes]
    warnings: list[str]


def write_steps(
    directory: Path,
    contents: Mapping[str, bytes],
    *,
    overwrite: bool,
    shared: Collection[str] = (),
    inputs: Collection[Path] = (),
) -> Steps[None]:
    """Write each file under its name. After a failure, or if closed early, the directory is as it was.

    Only hundreds of files, or very large ones, take more than one step. The `shared` files come
    with every format, so finding one there with the same content is no clash. `inputs` are
    never replaced.
    """
    try:
        new = {
            name: content
            for name, content in contents.items()
            if not (name in shared and holds(directory / name, content))
        }
        _refuse_clashes(directory, new, overwrite, inputs)
        yield from [0.0] * (len(new) * _FILE > _STEP)
        with _held_signals() as signalled, ExitStack() as undo:
            _make_directory(directory, undo)
            total = sum(len(data) + 2 * _FILE for data in new.values())
            yield from _paced(_put_in_place(directory, new), total, signalled)
            undo.pop_all()
    except (OSError, ValueError) as error:  # The second is for a path that the system cannot spell.
        if isinstance(error, PartitionError):
            raise
        reason = getattr(error, "strerror", None) or error
        raise PartitionError(
            f'Nothing could be written to "{directory}": {reason}. '
            "Choose a folder that you can write to, on a disk with room."
        ) from error


def holds(path: Path, content: bytes) -> bool:
    """Whether there is a file with just this content."""
    return path.is_file() and path.stat().st_size == len(content) and path.read_bytes() == content


def is_among(path: Path, others: Collection[Path]) -> bool:
    """Whether the file is one of the others, under any name or link."""
    return os.path.exists(path) and any(os.path.exists(other) and path.samefile(other) for other in others)


@contextmanager
def _held_signals() -> Iterator[list[int]]:
    """Collects the signals that would end the program, and lets them do so only afterwards."""
    caught: list[int] = []
    with ExitStack() as afterwards:
        afterwards.callback(lambda: signal.raise_signal(caught[0]) if caught else None)
        for number in (getattr(signal, name) for name in _ENDING if hasattr(signal, name)):
            if (usual := signal.getsignal(number)) in (signal.SIG_DFL, signal.default_int_handler):
                with suppress(ValueError):  # Only a program's main thread may handle signals.
                    signal.signal(number, lambda number, _: caught.append(number))
                    afterwards.callback(signal.signal, number, usual)
        yield caught


def _refuse_clashes(
    directory: Path, names: Collection[str], overwrite: bool, inputs: Collection[Path]
) -> None:
    existing = list(filter(os.path.lexists, (os.path.join(directory, name) for name in names)))
    for path in filter(os.path.isdir, existing):
        raise PartitionError(f'"{path}" is a folder. Rename it, or export to another folder.')
    for path in (path for path in existing if is_among(Path(path), inputs)):
        raise PartitionError(f'The export would replace its own input, "{path}". Export to another folder.')
    if existing and not overwrite:
        others = f" and {len(existing) - 1} more already exist" if existing[1:] else " already exists"
        raise PartitionError(f'"{existing[0]}"{others}. Export to another folder, or choose to overwrite.')


def _make_directory(directory: Path, undo: ExitStack) -> None:
    for folder in reversed([directory, *directory.parents]):
        if not folder.is_dir():
            folder.mkdir()
            undo.callback(folder.rmdir)


def _paced(work: Generator[int, None, None], total: int, signalled: Collection[int]) -> Steps[None]:
    """Pauses after each step's worth of the work, which yields its amounts. A signal undoes it."""
    done = paused = 0
    with closing(work):
        for amount in work:
            if signalled:
                raise PartitionError("The export was interrupted. Nothing was written.")
            done += amount
            if done - paused > _STEP:
                paused = done
                yield done / total


def _put_in_place(directory: Path, contents: Mapping[str, bytes]) -> Generator[int, None, None]:
    """All is written aside first, on the same disk, so that only renaming touches the user's files."""
    # Not one of tempfile's: on Windows those keep trying in a folder that denies writing, and
    # files that were made in them can be opened only by their owner.
    aside = directory / f".small-pieces-{secrets.token_hex(8)}"
    aside.mkdir()
    with ExitStack() as cleaning, ExitStack() as undo:
        cleaning.callback(shutil.rmtree, aside, ignore_errors=True)
        for index, content in enumerate(contents.values()):
            (aside / f"{index}.new").write_bytes(content)
            yield len(content) + _FILE
        for index, name in enumerate(contents):
            path, old = directory / name, aside / f"{index}.old"
            if os.path.lexists(path):
                path.replace(old)
                undo.callback(old.replace, path)
            undo.callback(path.unlink, missing_ok=True)
            (aside / f"{index}.new").replace(path)
            yield _FILE
        undo.pop_all()
