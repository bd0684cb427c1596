"""An input file, and whether it held still while it was read."""

import io
import os
import stat
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import IO

from skipcts.cli.terminal import complain, describe, for_each
from skipcts.errors import SkipCTSError
from skipcts.files import PatientFile
from skipcts.streams.dictionary import Dictionary


class Source:
    def __init__(self, path: str, file: IO[bytes]) -> None:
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


def load_dictionary(path: str | None) -> Dictionary | None:
    """The value of -D."""
    if path is None:
        return None
    try:
        with PatientFile(path) as file:
            return Dictionary(file.read())
    except (OSError, ValueError, SkipCTSError) as error:
        raise ValueError(f"cannot use the dictionary {describe(error, path)}") from None


def find_files(paths: tuple[str, ...]) -> tuple[list[str], int]:
    """The files that were named or are in the folders that were, and the exit status."""
    files: list[str] = []
    unreadable: list[OSError] = []

    def add(path: str) -> None:
        found = [path]
        if os.path.isdir(path):
            walk = os.walk(path, onerror=unreadable.append)
            names = (os.path.join(folder, name) for folder, _, names in walk for name in names)
            found = sorted(filter(os.path.isfile, names))
        if not (found or unreadable):
            raise ValueError("this folder has no files")
        files.extend(found)

    status = for_each(paths, add)
    for error in unreadable:
        complain(describe(error))
    return files, status or int(bool(unreadable))
