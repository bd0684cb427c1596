from skipcts.engines.skipmix.plan import Plan

MAX_MESSAGE: int

class Messenger:
    def __init__(
        self, content: bytes, plan: Plan, table: int, separator: int, inclusive: bool
    ) -> None: ...
    def encode(self, message: bytes | memoryview) -> bytes: ...
    def decode(self, payload: bytes | memoryview, most: int) -> bytes | None: ...
