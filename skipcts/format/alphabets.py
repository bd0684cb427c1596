"""The orders that a byte code can keep. Neighbours share decisions, so learn together."""

from skipcts.format._bytecode import NATURAL


def starting_with(first: bytes) -> bytes:
    return first + bytes(byte for byte in NATURAL if byte not in first)


# A recipe names one by its number, so more may be appended, and none may change.
ALPHABETS = [
    NATURAL,
    starting_with(
        b"eaiouyhrlnmbpfwvkcgjqxztds \n\r\t,.;:!?)]}'\"-([{0123456789_EAIOUYHRLNMBPFWVKCGJQXZTDS"
    ),
]
