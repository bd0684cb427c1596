"""A damaged archive, on a medium that may fail to read or may shrink meanwhile."""

import re
from collections.abc import Iterator
from typing import IO

from skipcts.files import read_some

SECTOR = 512
SCAN_STEP = 1 << 16


class DamagedFile:
    """Sectors that cannot be read come as zeros, which fail their block's checksum."""

    def __init__(self, file: IO[bytes]) -> None:
        self._file, self._origin = file, file.tell()
        self.size = file.seek(0, 2) - self._origin

    def read(self, position: int, count: int) -> bytes:
        count = min(count, self.size - position)
        data = bytearray()
        try:
            self._file.seek(self._origin + position)
            while len(data) < count and (piece := read_some(self._file, count - len(data))):
                data += piece
        except OSError:
            middle = (position + count // 2 + self._origin) // SECTOR * SECTOR - self._origin
            if middle <= position:
                middle += SECTOR
            if middle >= position + count:
                return bytes(count)
            return self.read(position, middle - position) + self.read(
                middle, position + count - middle
            )
        if len(data) < count:
            self.size = position + len(data)
        return bytes(data)

    def find(self, pattern: re.Pattern[bytes], start: int) -> Iterator[int]:
        """The positions from `start` on where `pattern`, which is short, matches."""
        step = SECTOR
        while start < self.size:
            for match in pattern.finditer(self.read(start, step + 16)):
                if match.start() < step:
                    yield start + match.start()
            start, step = start + step, min(2 * step, SCAN_STEP)


class SequentialReader:
    """Reads a damaged file on from a position."""

    def __init__(self, archive: DamagedFile, position: int) -> None:
        self._archive, self.position = archive, position

    def __call__(self, count: int) -> bytes:
        data = self._archive.read(self.position, count)
        self.position += len(data)
        return data
