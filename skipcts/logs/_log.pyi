from typing import final

from skipcts.engines.recipe import Recipe

GUARDS: dict[str, int]

@final
class Log:
    size: int
    stored: int
    is_sealed: bool
    is_damaged: bool
    def __init__(
        self, recipe: Recipe, table: int, capacity: int, primed: bytes, seed: int
    ) -> None: ...
    def encode(self, data: bytes | bytearray | memoryview) -> bytes: ...
    def seal(self) -> bytes: ...
    def decode(self, pieces: bytes | memoryview, enough: int) -> bool: ...
    def data(self, start: int) -> bytes: ...
