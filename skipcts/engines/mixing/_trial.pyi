from typing import final

from skipcts.coding._channels import Channel
from skipcts.engines.mixing._engines import SkipMix
from skipcts.engines.mixing.skipmix import SkipMixRecipe

@final
class Trial(SkipMix):
    def __init__(
        self,
        channel: Channel,
        data: bytes | bytearray,
        recipe: SkipMixRecipe,
        table_size: int,
        mixed: int,
    ) -> None: ...
    def study(self, start: int, scored: int, end: int) -> None: ...
    def choose(self, fixed: int, count: int) -> list[int]: ...
