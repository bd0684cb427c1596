from typing import final

from skipcts.coding._channels import Channel
from skipcts.engines._engine import Engine
from skipcts.format._bytecode import ByteCode
from skipcts.models.lattice._shape import Shape
from skipcts.models.lattice.presets import InheritingEstimator

@final
class ByteLattice(Engine):
    def __init__(
        self,
        channel: Channel,
        data: bytes | bytearray,
        shape: Shape,
        code: ByteCode,
        switching: bool,
        estimator: InheritingEstimator,
        table_size: int,
    ) -> None: ...

GUARDS: dict[str, float]
