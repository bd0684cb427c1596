from collections.abc import Sequence
from typing import final

from skipcts.coding._channels import Channel
from skipcts.format.segments import Data

GUARDS: dict[str, int]

@final
class Differences:
    def __init__(
        self,
        channel: Channel,
        block: Data,
        places: Sequence[tuple[int, int, int]],
        old_size: int,
        origin: int,
        calm: int,
        quiet: int,
    ) -> None: ...
    def code(self, start: int, source: int, old: memoryview) -> None: ...
