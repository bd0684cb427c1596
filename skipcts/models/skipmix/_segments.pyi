from collections.abc import Sequence

from skipcts.models._engine import Channel
from skipcts.models.skipmix._model import Model
from skipcts.models.skipmix.plan import Plan

RAW_TYPE: int
COPY_TYPE: int

class SkipMix(Model):
    def __init__(
        self,
        channel: Channel,
        data: bytes | bytearray,
        plan: Plan,
        table_size: int,
        *,
        segments: Sequence[tuple[int, int, int]] = (),
    ) -> None: ...
