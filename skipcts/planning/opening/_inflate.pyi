from typing import NamedTuple

class Boundary(NamedTuple):
    bit: int
    size: int

class Inflated(NamedTuple):
    contents: bytes
    boundaries: list[Boundary]
    is_short: bool
    is_full: bool
    work: int

class Inflater:
    def inflate(
        self, stream: bytes | memoryview, first_bit: int, history: bytes, room: int
    ) -> Inflated: ...
