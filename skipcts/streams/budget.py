"""Shares an encoder's memory between its dictionary and its model."""

from typing import NamedTuple

from skipcts.dictionaries.primer import Primer
from skipcts.planning.patching._index import index_memory
from skipcts.settings.base import Settings
from skipcts.units import MIB, format_size, whole_mebibytes


class Budget(NamedTuple):
    settings: Settings  # with only the memory that the dictionary leaves
    asked: int  # the memory of the settings as they were given
    total: int  # the most that a thread will use
    sends_messages: bool = False  # whether short blocks go to the dictionary's own model


def budget_for(settings: Settings, primer: Primer | None, may_grow: bool = True) -> Budget:
    """If it `may_grow`, a default memory grows by what the dictionary takes. No other can."""
    asked = settings.memory
    if primer is None:
        return Budget(settings, asked, asked)
    if settings.paper:
        raise ValueError("the papers' own settings take no dictionary")
    for_content = primer.memory() + index_memory(len(primer.content)) // MIB * MIB
    with_messages = for_content + primer.message_memory()
    if may_grow and settings.has_default_memory():
        return Budget(settings, asked, asked + with_messages, sends_messages=True)
    spare = asked - settings.least_memory()
    if for_content > spare:
        needed = settings.least_memory() + for_content
        raise ValueError(
            f"with this dictionary, compressing needs {format_size(needed)}, above the "
            f"{format_size(asked)} limit; "
            f"pass --memory {whole_mebibytes(needed)}M (memory in Python)"
        )
    taken = with_messages if with_messages <= spare else for_content
    left = settings.with_memory(asked - taken) if taken else settings
    return Budget(left, asked, asked, sends_messages=taken == with_messages)
