from collections.abc import Sequence

from skipcts.engines._engine import Engine

RAW_TYPE: int
COPY_TYPE: int
FAR_COPY_TYPE: int

class Walk:
    def __init__(self, engine: Engine, segments: Sequence[tuple[int, int, int]] = ()) -> None: ...
    @property
    def engine(self) -> Engine: ...
    @property
    def position(self) -> int: ...
    def advance(self, count: int) -> None: ...
