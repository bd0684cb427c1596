"""Settings of the D2-CTW compressor."""

from typing import ClassVar

from skipcts.models.limits import MAX_FRINGE_DEPTH, MAX_GAMMA, MAX_NODES
from skipcts.models.symbols._core import MAX_DEPTH
from skipcts.settings.base import Settings
from skipcts.settings.options import Flag, Number, Option, Tenths
from skipcts.units import MIB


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

    fringe_depth: int
    depth: int
    gamma: float
    max_nodes: int

    def default(self, option: str) -> object:
        if option == "depth":
            return 127 if self.fringe_depth else 5
        return {"paper": False, "fringe_depth": 2, "gamma": 10, "max_nodes": 0}[option]

    def default_memory(self) -> int:
        return 496 * MIB

    def default_block_size(self) -> int:
        return 8 * MIB

    def seconds_per_byte(self) -> float:
        return 2e-6 if self.fringe_depth else 2e-7 * (self.depth + 2)
