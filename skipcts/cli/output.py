"""Where a command's bytes go: a new file, or one that must be written through."""

import errno
import io
import os
import re
import stat
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from typing import IO

from skipcts.attributes import Attributes
from skipcts.files import PatientFile
from skipcts.safe_file import Replacement, already_exists, status_of
from skipcts.sparse import write_sparsely

DESCRIPTOR_FOLDER = re.compile(r"/dev/fd|/proc/(\d+)(/task/\d+)?/fd")
MAX_LINKS = 40


class Output:
    """`replacement` is None for a pipe, a device or a descriptor."""

    def __init__(self, file: IO[bytes], replacement: Replacement | None = None) -> None:
        self.file, self.replacement = file, replacement

    def write_sparsely(self, pieces: Iterable[bytes]) -> int:
        """Write them all, and return their size. Runs of zeros take no room on a disk."""
        if self._can_have_holes():
            return write_sparsely(self.file, pieces)
        size = 0
        for data in pieces:
            size += self.file.write(data)
            self.file.flush()  # a reader may be waiting for this block
        return size

    def _can_have_holes(self) -> bool:
        if self.replacement or os.name != "posix":
            return bool(self.replacement)
        import fcntl

        status = os.fstat(self.file.fileno())
        appends = fcntl.fcntl(self.file, fcntl.F_GETFL) & os.O_APPEND
        return stat.S_ISREG(status.st_mode) and not appends and self.file.tell() == status.st_size


@contextmanager
def open_output(
    path: str,
    force: bool,
    source: os.stat_result | None = None,
    durable: bool = False,
    attributes: Attributes | None = None,
    in_place: bool = False,
) -> Iterator[Output]:
    """Open `path`, or standard output for "-". A file appears only if the block succeeds.

    It may not be the file `source`, whose mode and times it takes if that is a regular one, or else
    `attributes`. If it is `durable` it is on the disk when the block ends. A file that is written
    `in_place` appears at once, and stays whatever happens.
    """
    existing = output_status(path)
    is_stored = source and (stat.S_ISREG(source.st_mode) or stat.S_ISBLK(source.st_mode))
    if source and is_stored and existing and os.path.samestat(source, existing):
        raise ValueError("the output is the input itself; name another with -o")
    descriptor = (os.getpid(), sys.stdout.fileno()) if path == "-" else descriptor_of(path)
    if descriptor and descriptor[0] == os.getpid():
        with _writer(descriptor[1], closefd=False) as file:
            yield Output(file)
    elif existing and (descriptor or not stat.S_ISREG(existing.st_mode)):
        if (stat.S_ISBLK(existing.st_mode) or stat.S_ISREG(existing.st_mode)) and not force:
            raise already_exists(path)
        flags = os.O_WRONLY | (os.O_TRUNC if stat.S_ISREG(existing.st_mode) else 0)
        with _writer(os.open(path, flags | getattr(os, "O_BINARY", 0))) as file:
            yield Output(file)
    elif os.path.lexists(path) and not force:
        raise already_exists(path)
    elif in_place:
        with suppress(FileNotFoundError):
            if force:
                os.unlink(path)
        mode = source.st_mode if source and stat.S_ISREG(source.st_mode) else 0o666
        flags = os.O_WRONLY | os.O_CREAT | os.O_EXCL | getattr(os, "O_BINARY", 0)
        with _writer(os.open(path, flags, mode & 0o666)) as file:
            yield Output(file)
    else:
        if source and stat.S_ISREG(source.st_mode):
            attributes = Attributes.of(source)
        replacement = Replacement(path, force, attributes, durable or existing is not None)
        with replacement.open() as file:
            yield Output(file, replacement)


@contextmanager
def _writer(descriptor: int, closefd: bool = True) -> Iterator[IO[bytes]]:
    """A file of our own, so that nothing is left to fail again when the interpreter exits."""
    with PatientFile(descriptor, "wb", closefd=closefd) as raw:
        file = io.BufferedWriter(raw)
        try:
            yield file
        except Exception:  # but after a signal, a full pipe must not hold us up
            file.flush()
            raise
        file.flush()


def descriptor_of(path: str) -> tuple[int, int] | None:
    """The process and the descriptor that `path` leads to, as /dev/stdin does, if any."""
    for _ in range(MAX_LINKS):
        folder, name = os.path.split(path)
        if name.isdigit() and (found := DESCRIPTOR_FOLDER.fullmatch(os.path.realpath(folder))):
            return int(found[1] or os.getpid()), int(name)
        if not os.path.islink(path):
            return None
        path = os.path.join(folder, os.readlink(path))
    raise OSError(errno.ELOOP, os.strerror(errno.ELOOP), path)


def output_status(path: str) -> os.stat_result | None:
    if path != "-":
        return status_of(path)
    if sys.stdout is None:
        raise ValueError("standard output is closed")
    return os.fstat(sys.stdout.fileno())


def input_status(path: str) -> os.stat_result:
    return os.fstat(0) if path == "-" else os.stat(path)


def refuse_if_input(output: str | None, inputs: Iterable[str]) -> None:
    """For commands whose one output comes from several files."""
    if output and output != "-" and (existing := status_of(output)):
        for path in inputs:
            try:
                status = input_status(path)
            except OSError:
                continue
            if os.path.samestat(status, existing):
                raise ValueError(f"{output}: the output is an input itself; name another")
