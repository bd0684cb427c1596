from skipcts.coding._channels import Channel
from skipcts.engines._engine import Engine
from skipcts.engines.fitted.recipe import FittedLattice
from skipcts.engines.skipmix.plan import Plan

class Model(Engine):
    def __init__(
        self, channel: Channel, data: bytes | bytearray, plan: Plan | FittedLattice, table_size: int
    ) -> None: ...
    def credited(self) -> list[list[float]]: ...
