"""Finds the intact blocks of a damaged archive."""

import re
from collections.abc import Iterator
from mmap import mmap
from typing import NamedTuple

from skipcts.coding.payload import Tick
from skipcts.container.blocks import END, SYNC, Block, decode_block, read_block_head
from skipcts.container.fields import Fields
from skipcts.container.header import MAGIC, read_header
from skipcts.container.parser import check_memory
from skipcts.errors import SkipCTSError
from skipcts.models.settings import Settings

LANDMARK = re.compile(re.escape(MAGIC) + b"|" + re.escape(SYNC))


class Gap(NamedTuple):
    """Original bytes that are lost. The size is None when the damage hides that too."""

    size: int | None


class Salvage:
    """Yields the original data in order, with a Gap wherever some is missing."""

    def __init__(self, archive: bytes | mmap, memory_limit: int, tick: Tick | None = None) -> None:
        self._archive, self._memory_limit, self._tick = archive, memory_limit, tick
        self._position = 0

    def __iter__(self) -> Iterator[bytes | Gap]:
        first_error = None
        found_header = False
        while self._position < len(self._archive) or not (found_header or first_error):
            start = self._position
            try:
                settings = read_header(self._read)
            except SkipCTSError as error:
                first_error = first_error or error
                following = self._archive.find(MAGIC, start + 1)
                if following < 0 and not found_header:
                    raise SkipCTSError(f"nothing can be recovered: {first_error}") from None
                self._position = len(self._archive) if following < 0 else following
                yield Gap(None)
            else:
                found_header = True
                yield from self._stream(settings)

    def _stream(self, settings: Settings) -> Iterator[bytes | Gap]:
        count, first = 0, True  # the blocks accounted for; whether block 0 would start here
        while True:
            start, fields = self._position, Fields(self._read)
            try:
                if fields.number(1) == END and fields.varint() == count:
                    return
                block = read_block_head(settings, fields, first)
            except SkipCTSError:
                block = None
            first = False
            # Every block takes several bytes, which bounds the gap that a number can claim.
            if block and count <= block.number < len(self._archive):
                data = self._decode(block)
                if data is not None or block.number == count:
                    if block.number > count:
                        yield Gap((block.number - count) * settings.block_size)
                    yield Gap(block.size) if data is None else data
                    count = block.number + 1
                    if data is not None or self._frame_follows():
                        continue
            landmark = LANDMARK.search(self._archive, start + 1)
            self._position = landmark.start() if landmark else len(self._archive)
            if not landmark or landmark[0] == MAGIC:
                yield Gap(None)
                return

    def _decode(self, block: Block) -> bytes | None:
        check_memory(block, self._memory_limit)
        try:
            return decode_block(block, self._read(block.payload_size), self._tick)
        except SkipCTSError:
            return None

    def _frame_follows(self) -> bool:
        following = self._archive[self._position : self._position + len(SYNC)]
        return following == SYNC or (following[:1] == bytes([END]) and any(following[1:2]))

    def _read(self, count: int) -> bytes:
        data = self._archive[self._position : self._position + count]
        self._position += len(data)
        return data
