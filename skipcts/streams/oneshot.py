"""Compress and decompress bytes that are all in memory."""

from __future__ import annotations

import io
from typing import TYPE_CHECKING

from skipcts.container.archive_file import ArchiveFile
from skipcts.container.directory import Directory
from skipcts.container.limits import MemoryLimit
from skipcts.errors import SkipCTSError, integer
from skipcts.settings.base import Settings
from skipcts.streams.buffers import Buffer, byte_view
from skipcts.streams.decoding import decode_file
from skipcts.streams.dictionary import Dictionary, primer_of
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
    dictionary: Dictionary | Buffer | None = None,
) -> bytes:
    """Return `data` as a .sct stream.

    Parameters
    ----------
    data : bytes-like object
    model : str or Settings, optional
        A name, or the result of `configure`. The default is SkipCTS.
    level : int, optional
        From 1, the fastest, to 9, the smallest. It selects skipmix.
    threads : int
        How many blocks to code at once; 0 for all cores. It does not change the output.
    executor : concurrent.futures.Executor, optional
        Where to code the blocks instead, such as a Dask cluster.
    dictionary : Dictionary or bytes-like, optional
        What the data resembles. Decompressing needs the same one.

    Raises
    ------
    ValueError
        If an option is out of range, or does not apply to the model.

    Examples
    --------
    >>> decompress(compress(b"abracadabra", level=6))
    b'abracadabra'
    """
    compressor = Compressor(
        model=model, level=level, threads=threads, executor=executor, dictionary=dictionary
    )
    return compressor.compress(data) + compressor.flush()


def decompress(
    data: Buffer,
    *,
    max_length: int | None = None,
    memory_limit: int | None = None,
    threads: int = 1,
    executor: Executor | None = None,
    dictionary: Dictionary | Buffer | None = None,
) -> bytes:
    """Return the original bytes of one or more streams, end to end.

    Parameters
    ----------
    data : bytes-like object
    max_length : int, optional
        The most bytes to return. Give it for data from strangers: 40 bytes can stand for 64 MiB.
    memory_limit : int, optional
        The most that one thread may use, a dictionary included. By default, 2 GiB besides that.
    threads, executor, dictionary
        As for `compress`.

    Raises
    ------
    SkipCTSError
        If the data is foreign or damaged, passes a limit, or needs another dictionary.
    """
    workers, primer = Workers(threads, executor), primer_of(dictionary)
    limit = MemoryLimit(memory_limit, primer)
    file = io.BytesIO(data if isinstance(data, bytes) else byte_view(data))
    size = Directory(ArchiveFile(file), use_indexes=False).size_up_to()
    if max_length is not None and size > integer("max_length", max_length, 0, 1 << 63):
        raise SkipCTSError(f"the archive holds {size:,} bytes, above max_length={max_length:,}")
    file.seek(0)
    return b"".join(decode_file(file, workers, limit, primer))
