"""Settings of the four lattice compressors."""

from functools import lru_cache
from typing import ClassVar

from skipcts.coding._channels import Channel
from skipcts.engines._bytecode import ByteCode
from skipcts.engines._engine import Engine
from skipcts.engines.lattice import presets
from skipcts.models.lattice._shape import Shape
from skipcts.models.settings import Choice, Flag, Number, Option, Settings
from skipcts.planning._codes import fit_code, histogram
from skipcts.units import MIB

# Where a bit-level skip may start, then where it may land.
GRANULARITIES = ("byte", "bit-byte", "bit")
MAX_BYTE_NODES = 4096


@lru_cache(maxsize=8)
def byte_shape(depth: int, skips: int) -> Shape:
    """The lattice over the last `depth` bytes."""
    priors = presets.INHERITING.stop_prior, presets.INHERITING.skip_prior
    return Shape(depth, skips, *priors, max_nodes=MAX_BYTE_NODES)


@lru_cache(maxsize=8)
def bit_shapes(depth: int, skips: int, granularity: str, preset: presets.BitPreset) -> list[Shape]:
    """The lattice for each bit of a byte."""

    def shape(bits_so_far: int) -> Shape:
        boundaries = range(bits_so_far, bits_so_far + depth, 8)
        starts = boundaries if granularity == "byte" else None
        landings = None if granularity == "bit" else boundaries
        priors = preset.stop_prior, preset.skip_prior
        return Shape(bits_so_far + depth, skips, *priors, starts, landings)

    return [shape(0)] * 8 if preset.one_tree else [shape(place) for place in range(8)]


class CTSSettings(Settings):
    """Context Tree Switching: the lattice without skips."""

    name = "cts"
    switching: ClassVar[bool] = True
    schema: ClassVar[dict[str, Option]] = {"paper": Flag(), "depth": Number(0, 96)}

    paper: bool
    depth: int
    skips: int = 0
    granularity: str = "byte"

    def default(self, option: str) -> object:
        return {
            "paper": False,
            "depth": 48 if option != "paper" and self.paper else 5,
            "skips": 1,
            "granularity": "byte",
            "memory": 496 * MIB,
        }[option]

    def check(self) -> None:
        if self.granularity != "byte" and not self.paper:
            raise ValueError("granularity applies only to the paper's bit-level models")
        self._shapes()

    @property
    def _bit_preset(self) -> presets.BitPreset:
        return presets.PAPER_CTS if self.switching else presets.PAPER_CTW

    def _shapes(self) -> list[Shape]:
        if self.paper:
            return bit_shapes(self.depth, self.skips, self.granularity, self._bit_preset)
        return [byte_shape(self.depth, self.skips)]

    @property
    def _nodes_per_byte(self) -> int:
        return sum(shape.size for shape in self._shapes())

    def default_block_size(self) -> int:
        # The table is full well before this, so longer blocks would gain little.
        return MIB if self.paper else 4 * MIB

    def seconds_per_byte(self) -> float:
        return self._nodes_per_byte * (50e-9 if self.paper else 200e-9)

    def table_wanted(self, size: int) -> int:
        per_node = 20 if self.paper else 96 if self.switching else 160
        return size * self._nodes_per_byte * per_node

    def engine(self, channel: Channel, data: bytes | bytearray) -> Engine:
        shapes, table = self._shapes(), self.table_size(len(data))
        if self.paper:
            from skipcts.engines.lattice._bits import BitLattice

            return BitLattice(channel, data, shapes, self.switching, self._bit_preset, table)
        from skipcts.engines.lattice._bytes import ByteLattice

        fitted = None if channel.decoding else fit_code(histogram(data))
        code = ByteCode.transfer(channel, fitted)
        return ByteLattice(
            channel, data, shapes[0], code, self.switching, presets.INHERITING, table
        )


class SkipCTSSettings(CTSSettings):
    """Skip Context Tree Switching."""

    name = "skipcts"
    schema: ClassVar[dict[str, Option]] = {
        **CTSSettings.schema,
        "skips": Number(0, 2),
        "granularity": Choice(GRANULARITIES),
    }


class CTWSettings(CTSSettings):
    """Context Tree Weighting: CTS at switching rate 0."""

    name = "ctw"
    switching = False


class SkipCTWSettings(SkipCTSSettings):
    """SkipCTS at switching rate 0."""

    name = "skipctw"
    switching = False
