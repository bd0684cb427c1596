from typing import final

from skipcts.coding._channels import Channel
from skipcts.contexts.kinds import Kind
from skipcts.engines.pages._tree_engine import TreeEngine
from skipcts.engines.recipe import Recipe
from skipcts.format.segments import Data

@final
class Growth(TreeEngine):
    steps: int
    def __init__(
        self,
        channel: Channel,
        data: Data,
        recipe: Recipe,
        table_size: int,
        offered: Kind,
        most_steps: int,
    ) -> None: ...
    def study(self, start: int, end: int, most_steps: int) -> int: ...
    def gain(self, parent: int, pattern: int, prior: float, steps: int) -> float: ...
    def add(self, parent: int, pattern: int, prior: float) -> None: ...
