from collections.abc import Sequence
from typing import final

from skipcts.coding._channels import Channel
from skipcts.engines._engine import Engine
from skipcts.models.lattice._shape import Shape
from skipcts.models.lattice.presets import BitPreset

@final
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
