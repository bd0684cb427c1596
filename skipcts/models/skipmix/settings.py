"""Settings of the skipmix compressor."""

from typing import ClassVar

from skipcts.coding._channels import Channel
from skipcts.engines._engine import Engine
from skipcts.engines.format1._segments import Format1Walk
from skipcts.engines.skipmix import plan
from skipcts.engines.skipmix._model import Model
from skipcts.models.settings import Number, Option, Settings
from skipcts.planning.levels import LEVELS, Level
from skipcts.units import MIB

DEFAULT_LEVEL = 6
# Table bytes for each byte of input. This is part of the format, unlike the rows of LEVELS.
TABLE_RATIOS = {1: 4, 2: 16, 3: 24, 4: 32, 5: 48, 6: 64, 7: 96, 8: 128, 9: 160}
# The start of a block meets new contexts more often, so this much of it gets extra room.
BLOCK_START = MIB // 4


class SkipMixSettings(Settings):
    name = "skipmix"
    schema: ClassVar[dict[str, Option]] = {"level": Number(1, 9)}

    level: int

    @property
    def row(self) -> Level:
        return LEVELS[self.level]

    def default(self, option: str) -> object:
        return DEFAULT_LEVEL if option == "level" else self.row.memory

    def default_block_size(self) -> int:
        return 16 * MIB if self.level <= DEFAULT_LEVEL else 32 * MIB

    def seconds_per_byte(self) -> float:
        return self.row.nanoseconds * 1e-9

    def table_wanted(self, size: int) -> int:
        ratio = TABLE_RATIOS[self.level]
        return size * ratio + min(size, BLOCK_START) * max(3 * ratio, 40)

    def engine(self, channel: Channel, data: bytes | bytearray) -> Engine:
        table = self.table_size(len(data))
        if channel.decoding:
            return Format1Walk(Model(channel, data, plan.transfer(channel, None), table))
        from skipcts.planning.fitting import fit

        fitted, segments = fit(data, self.row)
        return Format1Walk(Model(channel, data, plan.transfer(channel, fitted), table), segments)
