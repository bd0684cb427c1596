"""Decodes the archive in a file, block by block."""

from collections.abc import Generator
from typing import IO, NamedTuple

from skipcts.container.blocks import decode_block
from skipcts.container.parser import check_memory, memory_needed
from skipcts.container.reader import ArchiveReader
from skipcts.errors import SkipCTSError
from skipcts.models.settings import Settings
from skipcts.streams.scheduler import Job, Scheduler
from skipcts.streams.workers import Workers


class Summary(NamedTuple):
    """What an archive declares. No payload has been verified."""

    size: int
    compressed_size: int
    streams: int
    blocks: int
    memory: int
    seconds: float
    models: list[Settings]


def summarise(file: IO[bytes], enough: float = float("inf")) -> Summary:
    """Read the heads of all blocks, or of as many as hold `enough` bytes."""
    reader = ArchiveReader(file)
    size = blocks = memory = 0
    seconds = 0.0
    for block in reader:
        size, blocks = size + block.size, blocks + 1
        memory = max(memory, memory_needed(block))
        seconds += 0 if block.stored else block.size * block.settings.seconds_per_byte()
        if size >= enough:
            break
    return Summary(size, reader.position, reader.streams, blocks, memory, seconds, [*reader.models])


def decode_file(
    file: IO[bytes], workers: Workers, memory_limit: int, start: int = 0
) -> Generator[tuple[int, bytes], None, None]:
    """Yield the offset and the verified bytes of each block that reaches beyond `start`."""
    reader, scheduler = ArchiveReader(file), Scheduler(workers)
    offset = 0

    def results() -> Generator[bytes, None, None]:
        nonlocal offset
        blocks, skipping = iter(reader), True
        while True:
            try:
                if (block := next(blocks, None)) is None:
                    break
                if skipping := skipping and offset + block.size <= start:
                    offset += block.size
                    continue
                check_memory(block, memory_limit)
                arguments = block, reader.payload()
            except SkipCTSError:
                yield from scheduler.drain()  # what precedes the damage is still good
                raise
            job = Job(decode_block, arguments, block.size, memory_needed(block))
            yield from scheduler.submit(job)
        yield from scheduler.drain()

    try:
        for data in results():
            yield offset, data
            offset += len(data)
    finally:
        scheduler.close()
