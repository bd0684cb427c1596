"""The memory that a block takes, as encoders and decoders both reckon it."""

from skipcts.units import MIB

RESERVED_MEMORY = 32 * MIB  # for the interpreter and an engine's small tables
BUFFERS = 5  # each the size of a block


def working_memory(table: int, opened_size: int) -> int:
    """What one thread needs, besides the window and any dictionary."""
    return table + RESERVED_MEMORY + BUFFERS * opened_size
