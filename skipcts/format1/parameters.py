"""A format 1 header's model and parameters, from which its decoder derives recipes and tables."""

from typing import NamedTuple

from skipcts.coding._channels import Channel
from skipcts.engines._walk import Walk
from skipcts.engines.lattice import recipes
from skipcts.engines.recipe import Recipe
from skipcts.errors import integer
from skipcts.format._bytecode import ByteCode
from skipcts.format.fields import RecipeFields
from skipcts.models import limits
from skipcts.models.lattice.shapes import GRANULARITIES, MAX_DEPTH, Lattice, byte_shape
from skipcts.units import KIB, MIB, format_size

SKIPCTS, CTS, SKIPCTW, CTW, D2CTW, SKIPMIX = range(1, 7)
PAPER = ("paper", 0, 1)
CHAIN = (PAPER, ("depth", 0, MAX_DEPTH))
SKIPPING = (*CHAIN, ("skips", 0, limits.MAX_SKIPS), ("granularity", 0, 2))
# Each model's own parameters, with their limits. The memory and the block size follow them.
PARAMETERS = {
    SKIPCTS: SKIPPING,
    CTS: CHAIN,
    SKIPCTW: SKIPPING,
    CTW: CHAIN,
    D2CTW: (
        PAPER,
        ("fringe_depth", 0, limits.MAX_FRINGE_DEPTH),
        ("depth", 0, 255),
        ("gamma in tenths", 10, 10 * limits.MAX_GAMMA),
        ("max_nodes", 0, limits.MAX_NODES),
    ),
    SKIPMIX: (("level", 1, 9),),
}
BLOCK_SIZES = (4 * KIB, 64 * MIB)

# Tables get what the memory leaves after this much and this many blocks.
RESERVED_MEMORY = 32 * MIB
RESERVED_BLOCKS = 5
LEAST_ROOM = 2 * MIB
SMALLEST_TABLE = 256 * KIB
# Table bytes for each byte of input: for each node of a lattice, for each level of D2-CTW's new
# nodes, and at each level of skipmix.
PAPER_RATIO, SWITCHING_RATIO, WEIGHTING_RATIO = 20, 96, 160
TREE_RATIO = 192
TABLE_RATIOS = (4, 16, 24, 32, 48, 64, 96, 128, 160)
# The start of a block meets new contexts more often, so this much of it gets extra room.
BLOCK_START = MIB // 4
START_FACTOR, LEAST_START_RATIO = 3, 40


class Parameters(NamedTuple):
    model: int
    own: tuple[int, ...]
    memory: int
    block_size: int

    @classmethod
    def checked(cls, model: int, numbers: tuple[int, ...]) -> "Parameters":
        """Raise ValueError for numbers that no encoder could have written."""
        if len(numbers) != len(PARAMETERS[model]) + 2:
            raise ValueError(f"the model has {len(PARAMETERS[model]) + 2} parameters")
        for (name, low, high), number in zip(PARAMETERS[model], numbers, strict=False):
            integer(name, number, low, high)
        found = cls(model, numbers[:-2], numbers[-2] * MIB, 1 << min(numbers[-1], 63))
        integer("block_size", found.block_size, *BLOCK_SIZES)
        if found.memory > limits.MAX_MEMORY or found._room() < LEAST_ROOM:
            raise ValueError(f"memory of {format_size(found.memory)} is out of range")
        found._table_wanted(1)  # builds the lattice, which has a limit of its own
        return found

    @property
    def paper(self) -> bool:
        """Every model but skipmix has this first."""
        return bool(self.own[0])

    def table_size(self, size: int) -> int:
        """The bytes of tables that a block of `size` bytes gets."""
        return min(max(self._table_wanted(size), SMALLEST_TABLE), self._room())

    def read_recipe(self, channel: Channel) -> tuple[Recipe, type[Walk]]:
        """The recipe of the payload in `channel`, and how its segments are spelled."""
        if self.model == SKIPMIX:
            from skipcts.format1._walk import Format1Walk
            from skipcts.format1.skipmix import read_recipe

            return read_recipe(RecipeFields(channel)), Format1Walk
        if self.model == D2CTW:
            from skipcts.engines.d2ctw.recipe import D2CTWRecipe

            return D2CTWRecipe(self.paper, *self.own[1:]), Walk
        if self.paper:
            return self._bit_recipe(), Walk
        code = ByteCode.transfer(channel, None)
        return recipes.ByteRecipe(self._bit_recipe().lattice, code), Walk

    def _bit_recipe(self) -> recipes.BitRecipe:
        _, depth, skips, granularity = (*self.own, 0, 0)[:4]
        lattice = Lattice(depth, skips, switching=self.model in (SKIPCTS, CTS))
        return recipes.BitRecipe(lattice, GRANULARITIES[granularity])

    def _room(self) -> int:
        return self.memory - RESERVED_MEMORY - RESERVED_BLOCKS * self.block_size

    def _table_wanted(self, size: int) -> int:
        if self.model == SKIPMIX:
            (level,) = self.own
            ratio = TABLE_RATIOS[level - 1]
            extra = max(START_FACTOR * ratio, LEAST_START_RATIO)
            return size * ratio + min(size, BLOCK_START) * extra
        if self.model == D2CTW:
            _, fringe_depth, depth, _, _ = self.own
            return size * TREE_RATIO * ((fringe_depth or depth) + 1)
        if self.paper:
            return size * PAPER_RATIO * self._bit_recipe().work()
        depth, skips, switching = self._bit_recipe().lattice
        ratio = SWITCHING_RATIO if switching else WEIGHTING_RATIO
        return size * ratio * byte_shape(depth, skips).size
