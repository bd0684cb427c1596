from typing import NamedTuple

MAX_PIECE: int
MOST_FRAMING: int

class Scan(NamedTuple):
    stored: int  # the bytes of the whole pieces, and of any seal
    size: int  # that they stand for
    is_sealed: bool
    is_damaged: bool  # whether what follows them can be no piece
    needed: int  # the least that the data must have for one more

def scan(data: bytes | memoryview, room: int) -> Scan: ...
