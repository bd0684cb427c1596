"""The numbers by which a block's head names its engine, and the limits of each engine."""

from typing import NamedTuple

STORED = 0  # the payload is the bytes themselves
MESSAGE = 7  # the payload is one message to the dictionary
PATCH = 11  # echoes of the dictionary, and another engine for the rest
LOG = 12  # pieces that another engine has coded one by one, as they were flushed


class EngineRow(NamedTuple):
    # Its recipe's class, as "module:name". A module is imported only when a block needs it.
    recipe: str | None
    # The most work a byte that a recipe may ask for while it is primed by a dictionary.
    most_primed_work: int = 0
    has_checks: bool = False  # in its payload, about every 256 KiB


ENGINES = {
    STORED: EngineRow(None),
    1: EngineRow("skipcts.engines.recipe:Unmodelled", 1),
    2: EngineRow("skipcts.engines.lattice.recipes:BitRecipe"),
    3: EngineRow("skipcts.engines.lattice.recipes:ByteRecipe", 4096),
    4: EngineRow("skipcts.engines.d2ctw.recipe:D2CTWRecipe", 257),
    5: EngineRow("skipcts.engines.mixing.skipmix:SkipMixRecipe", 96),  # level 9 has up to 81
    6: EngineRow("skipcts.engines.mixing.fitted:FittedRecipe", 96),
    MESSAGE: EngineRow(None),
    8: EngineRow("skipcts.engines.pages.recipe:PageRecipe", 96, has_checks=True),
    9: EngineRow("skipcts.engines.mixing.skipmix:CheckedSkipMixRecipe", 96, has_checks=True),
    10: EngineRow("skipcts.engines.pages.tree_recipe:TreeRecipe", 96, has_checks=True),
    PATCH: EngineRow(None, has_checks=True),
    LOG: EngineRow(None, has_checks=True),
}
# The engine that codes the messages of a dictionary, by the dictionary's version.
MESSAGE_ENGINES = {1: 5}
