from skipcts.coding._channels import Channel
from skipcts.engines.skipmix._model import Model
from skipcts.engines.skipmix.plan import Plan

class Trial(Model):
    def __init__(
        self, channel: Channel, data: bytes | bytearray, plan: Plan, table_size: int, mixed: int
    ) -> None: ...
    def study(self, start: int, scored: int, end: int) -> None: ...
    def choose(self, fixed: int, count: int) -> list[int]: ...
