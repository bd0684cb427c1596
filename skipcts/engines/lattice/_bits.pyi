from collections.abc import Sequence

from skipcts.coding._channels import Channel
from skipcts.engines._engine import Engine
from skipcts.engines.lattice.presets import BitPreset
from skipcts.models.lattice._shape import Shape

class BitLattice(Engine):
    def __init__(
        self,
        channel: Channel,
        data: bytes | bytearray,
        shapes: Sequence[Shape],
        switching: bool,
        preset: BitPreset,
        table_size: int,
    ) -> None: ...
