"""An input file, and whether it held still while it was read."""

import os
import stat
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import IO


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
    with open(sys.stdin.fileno() if path == "-" else path, "rb", closefd=path != "-") as file:
        yield Source(path, file)
