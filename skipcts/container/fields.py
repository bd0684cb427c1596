"""The format's variable-length numbers, and the source that fields are read from."""

from binascii import crc32
from collections.abc import Callable

from skipcts.errors import SkipCTSError

# Returns the next so many bytes, or fewer if the data ends first.
Read = Callable[[int], bytes]

MAX_VARINT_BYTES = 9


class TruncatedError(SkipCTSError, EOFError):
    """The data ends in the middle of a stream."""

    def __str__(self) -> str:
        return super().__str__() or "the archive is truncated: it ends before its end marker"


def damaged(cause: str) -> SkipCTSError:
    return SkipCTSError(f"the archive is damaged: {cause}")


def varint(number: int) -> bytes:
    """Seven bits a byte, lowest first, with the top bit set on all but the last."""
    spelled = bytearray()
    while number > 0x7F:
        spelled.append(number & 0x7F | 0x80)
        number >>= 7
    return bytes([*spelled, number])


def varints(spelled: bytes) -> list[int]:
    """The numbers that fill `spelled`."""
    numbers, number, shift = [], 0, 0
    for byte in spelled:
        number, shift = number | (byte & 0x7F) << shift, shift + 7
        if byte < 0x80:
            numbers.append(number)
            number = shift = 0
        elif shift == 7 * MAX_VARINT_BYTES:
            raise damaged("a number in it is too long")
    if shift:
        raise damaged("a number in it is incomplete")
    return numbers


def word(number: int) -> bytes:
    return number.to_bytes(4, "little")


def sealed(frame: bytes) -> bytes:
    """`frame`, followed by its CRC-32."""
    return frame + word(crc32(frame))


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

    def varint(self, start: bytes = b"") -> int:
        """Read a varint, whose first byte may have been taken already."""
        spelled = start or self.take(1)
        while spelled[-1] & 0x80 and len(spelled) < MAX_VARINT_BYTES:
            spelled += self.take(1)
        return varints(spelled)[0]
