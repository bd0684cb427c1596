"""The recipes of the two engines that visit a whole lattice."""

from functools import lru_cache
from typing import NamedTuple

from skipcts.coding._channels import Channel
from skipcts.engines._bytecode import ByteCode
from skipcts.engines._engine import Engine
from skipcts.engines.fields import RecipeFields
from skipcts.engines.lattice import presets
from skipcts.engines.recipe import Data
from skipcts.errors import SkipCTSError
from skipcts.models.lattice._shape import Shape
from skipcts.models.limits import MAX_SKIPS

# Where a bit-level skip may start, then where it may land.
GRANULARITIES = ("byte", "bit-byte", "bit")
MAX_DEPTH = 96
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


class Lattice(NamedTuple):
    """The paper's D and K, and whether the switching rate is above 0."""

    depth: int
    skips: int
    switching: bool

    def transfer(self, fields: RecipeFields) -> "Lattice":
        depth = fields.number("depth", self.depth, 0, MAX_DEPTH, bits=8)
        skips = fields.number("count of skips", self.skips, 0, MAX_SKIPS, bits=2)
        return Lattice(depth, skips, fields.flag(self.switching))


UNKNOWN = Lattice(0, 0, False)


class BitRecipe(NamedTuple):
    """A model of the paper's Table 1."""

    lattice: Lattice
    granularity: str

    @classmethod
    def transfer(cls, fields: RecipeFields, recipe: "BitRecipe | None") -> "BitRecipe":
        lattice, granularity = recipe or (UNKNOWN, GRANULARITIES[0])
        lattice, number = lattice.transfer(fields), GRANULARITIES.index(granularity)
        number = fields.choice("granularity", number, len(GRANULARITIES), bits=3)
        found = cls(lattice, GRANULARITIES[number])
        _check_work(found)
        return found

    @property
    def preset(self) -> presets.BitPreset:
        return presets.PAPER_CTS if self.lattice.switching else presets.PAPER_CTW

    def shapes(self) -> list[Shape]:
        return bit_shapes(self.lattice.depth, self.lattice.skips, self.granularity, self.preset)

    def engine(self, channel: Channel, data: Data, table: int) -> Engine:
        from skipcts.engines.lattice._bits import BitLattice

        return BitLattice(channel, data, self.shapes(), self.lattice.switching, self.preset, table)

    def work(self) -> int:
        return sum(shape.size for shape in self.shapes())

    def may_be_primed(self) -> bool:
        return False

    def filters(self) -> tuple[()]:
        return ()


class ByteRecipe(NamedTuple):
    """The whole lattice over earlier bytes."""

    lattice: Lattice
    code: ByteCode

    @classmethod
    def transfer(cls, fields: RecipeFields, recipe: "ByteRecipe | None") -> "ByteRecipe":
        lattice, code = recipe or (UNKNOWN, None)
        found = cls(lattice.transfer(fields), ByteCode.transfer(fields.channel, code))
        _check_work(found)
        return found

    def engine(self, channel: Channel, data: Data, table: int) -> Engine:
        from skipcts.engines.lattice._bytes import ByteLattice

        depth, skips, switching = self.lattice
        shape = byte_shape(depth, skips)
        return ByteLattice(channel, data, shape, self.code, switching, presets.INHERITING, table)

    def work(self) -> int:
        return byte_shape(self.lattice.depth, self.lattice.skips).size

    def may_be_primed(self) -> bool:
        return True

    def filters(self) -> tuple[()]:
        return ()


def _check_work(recipe: BitRecipe | ByteRecipe) -> None:
    try:
        recipe.work()
    except ValueError as error:
        raise SkipCTSError(f"the stored lattice is too large: {error}") from None
