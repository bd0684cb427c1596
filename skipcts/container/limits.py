"""What a decoder checks before it spends memory on a block. None of this is format."""

from skipcts.container.blocks import Block
from skipcts.dictionaries.primer import Primer
from skipcts.errors import SkipCTSError, integer
from skipcts.format.engines import MESSAGE
from skipcts.format.memory import working_memory
from skipcts.units import GIB, format_size, whole_mebibytes

# Enough for every default and every level.
DEFAULT_MEMORY_LIMIT = 2 * GIB


class MemoryLimit:
    """The most that a thread may use. The default does not count the dictionary."""

    def __init__(self, given: int | None, primer: Primer | None = None) -> None:
        self.given, self.size = given, DEFAULT_MEMORY_LIMIT
        self._primer = None
        if given is not None:
            self.size, self._primer = integer("memory_limit", given, 0, 1 << 63), primer
        self._for_messages = 0  # a dictionary keeps its model once a message has needed it

    def check(self, block: Block) -> None:
        """Raise an error that names the need, if decoding the block would pass the limit."""
        table = block.table
        if self._primer and block.engine == MESSAGE:  # its head only reports what is counted here
            table = 0
            needed = self._primer.message_memory(block.size)
            self._for_messages = max(self._for_messages, needed)
        size_before = block.log.size_before if block.log else 0
        needed = working_memory(table, size_before + block.size)
        needed += min(block.header.window, block.offset - size_before)
        if self._primer:
            needed += self._primer.memory() + self._for_messages
        if needed > self.size:
            raise SkipCTSError(
                f"decoding needs {format_size(needed)}, above the {format_size(self.size)} limit; "
                f"pass --memory {whole_mebibytes(needed)}M (memory_limit in Python)"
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
