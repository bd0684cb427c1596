"""The one parser of the format, which every way of reading goes through."""

from skipcts.container.blocks import END, Block, read_block_head
from skipcts.container.fields import Fields, Read
from skipcts.container.header import read_header
from skipcts.errors import SkipCTSError, integer
from skipcts.models.settings import Settings
from skipcts.units import GIB, MIB, format_size

# Enough for every default and every level.
DEFAULT_MEMORY_LIMIT = 2 * GIB


class StreamParser:
    """Follows one stream from its header to its end marker.

    The state changes only once a whole frame has been read, so after a TruncatedError the same
    call can be made again with more data.
    """

    def __init__(self, follows_stream: bool = False) -> None:
        self.settings: Settings | None = None
        self.ended = False
        self._follows_stream = follows_stream
        self._count = 0
        self._last_was_short = False

    def next_frame(self, read: Read) -> Block | None:
        """Read the header, the end marker or the head of a block. A payload is the caller's."""
        if self.settings is None:
            self.settings = read_header(read, self._follows_stream)
            return None
        fields = Fields(read)
        if fields.number(1) == END:
            if fields.varint() != self._count:
                raise SkipCTSError("the archive is damaged: its end marker counts other blocks")
            self.ended = True
            return None
        block = read_block_head(self.settings, fields, first=self._count == 0)
        if block.number != self._count or self._last_was_short:
            raise SkipCTSError(f"block {self._count + 1} is missing or out of order")
        self._count += 1
        self._last_was_short = block.size < self.settings.block_size
        return block


def memory_needed(block: Block) -> int:
    return block.size if block.stored else block.settings.memory_needed(block.size)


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
