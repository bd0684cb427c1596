from typing import final

from skipcts.engines.recipe import MessageRecipe

MAX_MESSAGE: int

@final
class Messenger:
    def __init__(
        self, content: bytes, recipe: MessageRecipe, table: int, separator: int, inclusive: bool
    ) -> None: ...
    def encode(self, message: bytes | memoryview) -> bytes: ...
    def decode(self, payload: bytes | memoryview, most: int) -> bytes | None: ...
    def costs(self, payload: bytes) -> list[float]: ...
