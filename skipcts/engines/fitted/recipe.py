"""The recipe of the fitted lattice. Its kinds are skipmix's, with a tree over their patterns."""

from typing import NamedTuple

from skipcts.coding._channels import Channel
from skipcts.engines._engine import Engine
from skipcts.engines.fields import RecipeFields
from skipcts.engines.filters import Filter
from skipcts.engines.fitted.tuning import TUNINGS, Tuning
from skipcts.engines.recipe import Data
from skipcts.engines.skipmix._model import Model
from skipcts.engines.skipmix.patterns import Pattern, describe
from skipcts.engines.skipmix.plan import MAX_PRIMED_WORK, Design, Kind, transfer_kinds, work_of
from skipcts.errors import SkipCTSError

NODES = 8
MAX_SKIPS = 3


class FittedLattice(NamedTuple):
    """A node's context is its parent's, and its own pattern."""

    match: int  # the bytes that the match hashes
    switching: bool
    kinds: tuple[Kind, ...]

    @classmethod
    def transfer(cls, fields: RecipeFields, recipe: "FittedLattice | None") -> "FittedLattice":
        match = fields.number("match length", recipe.match if recipe else 1, 1, 16)
        switching = fields.flag(recipe.switching if recipe else False)
        kinds = []
        for number, kind in enumerate(
            transfer_kinds(fields, recipe.kinds if recipe else None, len(TUNINGS))
        ):
            given = recipe.kinds[number].parents if recipe else (0,) * (NODES - 1)
            parents = tuple(fields.channel.below(each, node) for node, each in enumerate(given, 1))
            if len(kind.patterns) != NODES or len(parents) - len(set(parents)) > MAX_SKIPS:
                raise SkipCTSError(
                    f"the stored tree is not {NODES} nodes with {MAX_SKIPS} skips at most"
                )
            kinds.append(kind._replace(parents=parents))
        return cls(match, switching, tuple(kinds))

    @property
    def design(self) -> Design:
        return Design((self.match,), sets=2, inputs=1)

    def engine(self, channel: Channel, data: Data, table: int) -> Engine:
        return Model(channel, data, self, table)

    def work(self) -> int:
        return work_of(self.kinds)

    def may_be_primed(self) -> bool:
        return self.work() <= MAX_PRIMED_WORK

    def filters(self) -> list[Filter | None]:
        return [kind.filter for kind in self.kinds]

    def tuning(self, kind: Kind) -> Tuning:
        return TUNINGS[kind.tuning_number]

    def lane_names(self, number: int) -> list[str]:
        kind = self.kinds[number]
        contexts: list[Pattern] = [kind.patterns[0]]
        for parent, pattern in zip(kind.parents, kind.patterns[1:], strict=True):
            contexts.append(contexts[parent] + pattern)
        return [describe(context, kind.stride, kind.far) for context in contexts]
