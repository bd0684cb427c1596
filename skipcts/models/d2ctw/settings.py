"""Settings of the D2-CTW compressor."""

from typing import ClassVar

from skipcts.coding._channels import Channel
from skipcts.engines._engine import Engine
from skipcts.engines.d2ctw._bytes import ByteTree
from skipcts.models.d2ctw._model import Model
from skipcts.models.settings import Flag, Number, Option, Settings, Tenths
from skipcts.models.symbols._core import MAX_DEPTH
from skipcts.models.symbols._estimators import ESTIMATORS
from skipcts.units import MIB

MAX_GAMMA = 10**9
MAX_FRINGE_DEPTH = 8
MAX_NODES = 1 << 30


class D2CTWSettings(Settings):
    """`depth` is a limit. With no fringe the tree grows to it at once, as in plain CTW."""

    name = "d2ctw"
    schema: ClassVar[dict[str, Option]] = {
        "paper": Flag(),
        "fringe_depth": Number(0, MAX_FRINGE_DEPTH),
        "depth": Number(0, MAX_DEPTH),
        "gamma": Tenths(1, MAX_GAMMA),
        "max_nodes": Number(0, MAX_NODES),
    }

    paper: bool
    fringe_depth: int
    depth: int
    gamma: float
    max_nodes: int

    def default(self, option: str) -> object:
        if option == "depth":
            return 127 if self.fringe_depth else 5
        defaults = {"paper": False, "fringe_depth": 2, "gamma": 10, "max_nodes": 0}
        return defaults.get(option, 496 * MIB)

    def default_block_size(self) -> int:
        return 8 * MIB

    def seconds_per_byte(self) -> float:
        return 2e-6 if self.fringe_depth else 2e-7 * (self.depth + 2)

    def table_wanted(self, size: int) -> int:
        return size * 192 * (self.fringe_depth + 1 if self.fringe_depth else self.depth + 1)

    def model(self, size: int, dense: bool = False) -> Model:
        """A new model for a block of `size` bytes."""
        estimator = ESTIMATORS["sad" if self.paper else "kneser-ney"]
        shape = self.depth, self.fringe_depth, self.gamma, self.max_nodes
        return Model(256, *shape, self.table_size(size), dense, estimator)

    def engine(self, channel: Channel, data: bytes | bytearray) -> Engine:
        return ByteTree(channel, data, self.model(len(data), dense=len(data) > MIB // 8))
