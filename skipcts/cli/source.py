"""An input file, and whether it held still while it was read."""

import io
import os
import stat
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import IO

import click

from skipcts.cli.output import descriptor_of
from skipcts.cli.terminal import describe
from skipcts.dictionaries.stored import MAX_CONTENT
from skipcts.errors import SkipCTSError
from skipcts.files import PatientFile, is_seekable
from skipcts.streams.dictionary import Dictionary
from skipcts.units import MIB


class Source:
    def __init__(self, path: str, file: "io.BufferedReader[PatientFile]") -> None:
        self.path, self.file = path, file
        self.status = os.fstat(file.fileno())
        self.is_regular = stat.S_ISREG(self.status.st_mode)
        self.size = self.status.st_size if self.is_regular else None

    def has_changed(self) -> bool:
        """Whether the file was written to, or its name given to another, since it was opened."""
        if not self.is_regular:
            return False
        try:
            now = os.fstat(self.file.fileno()) if self.path == "-" else os.stat(self.path)
        except FileNotFoundError:
            return True
        fields = "st_dev", "st_ino", "st_size", "st_mtime_ns"
        return any(getattr(now, field) != getattr(self.status, field) for field in fields)


@contextmanager
def open_source(path: str) -> Iterator[Source]:
    """Open `path`, or standard input for "-"."""
    if path == "-" and sys.stdin is None:
        raise ValueError("it is closed")
    raw = PatientFile(sys.stdin.fileno() if path == "-" else path, closefd=path != "-")
    with io.BufferedReader(raw) as file:
        yield Source(path, file)


def refuse_to_read_twice(first: Iterable[str], second: Iterable[str]) -> None:
    """For a command with two lists of inputs."""
    if all(any(map(_is_standard_input, paths)) for paths in (first, second)):
        raise click.UsageError("standard input cannot be read twice; give one of the two as a file")


def _is_standard_input(path: str) -> bool:
    try:
        return path == "-" or descriptor_of(path) == (os.getpid(), 0)
    except OSError:  # opening it will say why
        return False


def load_dictionary(path: str | None, inputs: Iterable[str]) -> Dictionary | None:
    """The value of -D."""
    if path is None:
        return None
    refuse_to_read_twice([path], inputs)
    try:
        with open_source(path) as source, io.BytesIO() as content:
            while content.tell() <= MAX_CONTENT and (piece := source.file.read(MIB)):
                content.write(piece)  # joining the pieces would take twice the memory
            return Dictionary(content.getvalue())
    except (OSError, ValueError, SkipCTSError) as error:
        raise ValueError(f"cannot use the dictionary {describe(error, path)}") from None


@contextmanager
def seekable(source: Source) -> Iterator[IO[bytes]]:
    """The source's file, or a temporary copy of a pipe."""
    if is_seekable(source.file):
        yield source.file
        return
    import shutil
    import tempfile

    with tempfile.TemporaryFile() as copy:
        shutil.copyfileobj(source.file, copy)
        copy.seek(0)
        yield copy


def refuse_terminal(source: Source) -> None:
    if source.file.isatty():
        raise ValueError("compressed data is not read from a terminal; name a file")
