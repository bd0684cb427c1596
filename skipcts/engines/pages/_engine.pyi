from skipcts.coding._channels import Channel
from skipcts.engines._engine import Engine
from skipcts.engines.recipe import Recipe

GUARDS: dict[str, int]

class PageEngine(Engine):
    def __init__(
        self, channel: Channel, data: bytes | bytearray, recipe: Recipe, table_size: int
    ) -> None: ...
