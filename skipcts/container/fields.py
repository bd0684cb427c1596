"""The format's variable-length numbers, and the source that fields are read from."""

from collections.abc import Callable

from skipcts.errors import SkipCTSError

# Returns the next so many bytes, or fewer if the data ends first.
Read = Callable[[int], bytes]

MAX_VARINT_BYTES = 9


class TruncatedError(SkipCTSError, EOFError):
    """The data ends in the middle of a stream."""

    def __str__(self) -> str:
        return "the archive is truncated: it ends before its end marker"


def varint(number: int) -> bytes:
    """Seven bits a byte, lowest first, with the top bit set on all but the last."""
    spelled = bytearray()
    while number > 0x7F:
        spelled.append(number & 0x7F | 0x80)
        number >>= 7
    return bytes([*spelled, number])


class Fields:
    """Reads the fields of one frame, and keeps their bytes for its check value."""

    def __init__(self, read: Read, start: bytes = b"") -> None:
        self._read = read
        self.taken = start

    def take(self, count: int) -> bytes:
        data = self._read(count)
        if len(data) < count:
            raise TruncatedError
        self.taken += data
        return data

    def number(self, size: int) -> int:
        return int.from_bytes(self.take(size), "little")

    def varint(self, first: int | None = None) -> int:
        """Read a varint, whose first byte may have been taken already."""
        number = 0
        for place in range(MAX_VARINT_BYTES):
            byte = first if place == 0 and first is not None else self.number(1)
            number |= (byte & 0x7F) << 7 * place
            if byte < 0x80:
                return number
        raise SkipCTSError("the archive is damaged: a number in it is too long")
