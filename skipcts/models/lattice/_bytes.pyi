from skipcts.models._bytecode import ByteCode
from skipcts.models._engine import Channel, Engine
from skipcts.models.lattice._shape import Shape
from skipcts.models.lattice.presets import InheritingEstimator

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
