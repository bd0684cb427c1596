"""Writes runs of zeros as holes, which take no room on a disk."""

import io
import os
from collections.abc import Iterable
from typing import IO

HOLE = bytes(1 << 15)  # the shortest run that becomes one


def write_sparsely(file: IO[bytes], pieces: Iterable[bytes]) -> int:
    """Write them all at the end of a regular file, and return their size."""
    size = 0
    try:
        for data in pieces:
            done = 0
            for start in range(-size % len(HOLE), len(data), len(HOLE)):
                if data.startswith(HOLE, start):
                    file.write(memoryview(data)[done:start])
                    file.seek(len(HOLE), io.SEEK_CUR)
                    done = start + len(HOLE)
            file.write(memoryview(data)[done:])
            file.flush()
            size += len(data)
    finally:
        if file.tell() > os.fstat(file.fileno()).st_size:
            file.truncate()
    return size
