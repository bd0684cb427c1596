"""Compress and decompress bytes that are all in memory."""

from __future__ import annotations

import io
from typing import TYPE_CHECKING

from skipcts.container.parser import checked_limit
from skipcts.errors import SkipCTSError, integer
from skipcts.models.settings import Settings
from skipcts.streams.buffers import Buffer, byte_view
from skipcts.streams.decoding import decode_file, summarise
from skipcts.streams.incremental import Compressor
from skipcts.streams.workers import Workers

if TYPE_CHECKING:
    from concurrent.futures import Executor


def compress(
    data: Buffer,
    *,
    model: str | Settings | None = None,
    level: int | None = None,
    threads: int = 1,
    executor: Executor | None = None,
) -> bytes:
    """Return `data` as a .sct stream.

    `model` is a name or the result of `configure`; the default is SkipCTS. A `level` from 1 to 9
    selects skipmix. Blocks are coded on `threads` threads (0 for all cores) or on `executor`, and
    neither changes the output.
    """
    compressor = Compressor(model=model, level=level, threads=threads, executor=executor)
    return compressor.compress(data) + compressor.flush()


def decompress(
    data: Buffer,
    *,
    max_length: int | None = None,
    memory_limit: int | None = None,
    threads: int = 1,
    executor: Executor | None = None,
) -> bytes:
    """Return the original bytes of one or more concatenated streams.

    Raises SkipCTSError if they are damaged, hold more than `max_length` bytes, or need more than
    `memory_limit` bytes a thread (2 GiB by default).
    """
    workers, limit = Workers(threads, executor), checked_limit(memory_limit)
    file = io.BytesIO(data if isinstance(data, bytes) else byte_view(data))
    size = summarise(file).size
    if max_length is not None and size > integer("max_length", max_length, 0, 1 << 63):
        raise SkipCTSError(f"the archive holds {size:,} bytes, above max_length={max_length:,}")
    file.seek(0)
    return b"".join(block for _, block in decode_file(file, workers, limit))
