"""What a decoder checks before it spends memory on a block. None of this is format."""

from skipcts.container.blocks import Block
from skipcts.engines.dictionary import Primer
from skipcts.errors import SkipCTSError, integer
from skipcts.units import GIB, MIB, format_size

# Enough for every default and every level.
DEFAULT_MEMORY_LIMIT = 2 * GIB
# Besides its table a model needs this much, and buffers the size of this many blocks.
FIXED_MEMORY = 32 * MIB
BUFFERED_BLOCKS = 5


def working_memory(table: int, size: int) -> int:
    """What a thread needs for a block. Without a table it only moves bytes."""
    return table + FIXED_MEMORY + BUFFERED_BLOCKS * size if table else size


def memory_needed(block: Block) -> int:
    """The same, with as much of the window as is in use by then."""
    return working_memory(block.table, block.size) + min(block.header.window, block.offset)


def checked_limit(memory_limit: int | None) -> int:
    if memory_limit is None:
        return DEFAULT_MEMORY_LIMIT
    return integer("memory_limit", memory_limit, 0, 1 << 63)


def check_memory(block: Block, limit: int) -> None:
    needed = memory_needed(block)
    if needed > limit:
        raise SkipCTSError(
            f"decoding needs {format_size(needed)}, above the {format_size(limit)} limit; "
            f"pass --memory {-(-needed // MIB)}M (memory_limit in Python)"
        )


def check_dictionary(wanted: bytes, primer: Primer | None) -> None:
    """`wanted` is the id in a header. A dictionary that is not needed does no harm."""
    if wanted and primer is None:
        raise SkipCTSError(
            f"the archive needs the dictionary {wanted.hex()}; pass -D (dictionary in Python)"
        )
    if wanted and primer and primer.id != wanted:
        raise SkipCTSError(
            f"the archive needs the dictionary {wanted.hex()}, and this one is {primer.id.hex()}"
        )
