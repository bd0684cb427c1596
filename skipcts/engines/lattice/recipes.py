"""The recipes of the two engines that visit a whole lattice."""

from dataclasses import dataclass
from typing import Self

from skipcts.coding._channels import Channel
from skipcts.engines._engine import Engine
from skipcts.engines.recipe import Recipe
from skipcts.errors import SkipCTSError
from skipcts.format._bytecode import ByteCode
from skipcts.format.fields import RecipeFields
from skipcts.format.segments import Data
from skipcts.models.lattice import presets
from skipcts.models.lattice._shape import Shape
from skipcts.models.lattice.shapes import GRANULARITIES, MAX_DEPTH, Lattice
from skipcts.models.limits import MAX_SKIPS


@dataclass(frozen=True)
class BitRecipe(Recipe):
    """A model of the paper's Table 1."""

    lattice: Lattice
    granularity: str

    @classmethod
    def transfer(cls, fields: RecipeFields, recipe: Self | None) -> Self:
        lattice = _transfer_lattice(fields, recipe.lattice if recipe else None)
        number = GRANULARITIES.index(recipe.granularity) if recipe else 0
        number = fields.choice("granularity", number, len(GRANULARITIES), bits=3)
        found = cls(lattice, GRANULARITIES[number])
        _check_work(found)
        return found

    def shapes(self) -> list[Shape]:
        return self.lattice.over_bits(self.granularity)

    def engine(self, channel: Channel, data: Data, table: int) -> Engine:
        from skipcts.engines.lattice._bits import BitLattice

        lattice = self.lattice
        return BitLattice(channel, data, self.shapes(), lattice.switching, lattice.preset, table)

    def work(self) -> int:
        return sum(shape.size for shape in self.shapes())


@dataclass(frozen=True)
class ByteRecipe(Recipe):
    """The whole lattice over earlier bytes."""

    lattice: Lattice
    code: ByteCode

    @classmethod
    def transfer(cls, fields: RecipeFields, recipe: Self | None) -> Self:
        lattice = _transfer_lattice(fields, recipe.lattice if recipe else None)
        found = cls(lattice, ByteCode.transfer(fields.channel, recipe.code if recipe else None))
        _check_work(found)
        return found

    def engine(self, channel: Channel, data: Data, table: int) -> Engine:
        from skipcts.engines.lattice._bytes import ByteLattice

        shape, switching = self.lattice.over_bytes(), self.lattice.switching
        return ByteLattice(channel, data, shape, self.code, switching, presets.INHERITING, table)

    def work(self) -> int:
        return self.lattice.over_bytes().size


def _transfer_lattice(fields: RecipeFields, lattice: Lattice | None) -> Lattice:
    given = lattice or Lattice(0, 0, False)
    depth = fields.number("depth", given.depth, 0, MAX_DEPTH, bits=8)
    skips = fields.number("count of skips", given.skips, 0, MAX_SKIPS, bits=2)
    return Lattice(depth, skips, fields.flag(given.switching))


def _check_work(recipe: Recipe) -> None:
    try:
        recipe.work()
    except ValueError as error:
        raise SkipCTSError(f"the stored lattice is too large: {error}") from None
