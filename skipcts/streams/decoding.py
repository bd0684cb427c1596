"""Decodes the archive in a file, block by block."""

from collections import deque
from collections.abc import Generator
from typing import IO

from skipcts.container.archive_file import ArchiveFile
from skipcts.container.blocks import Block
from skipcts.container.bodies import Runs, decode_block
from skipcts.container.directory import Cursor
from skipcts.container.header import Header
from skipcts.container.limits import MemoryLimit, check_dictionary
from skipcts.container.reader import ArchiveReader, Loaded
from skipcts.container.window import Window
from skipcts.dictionaries.primer import Primer
from skipcts.errors import SkipCTSError
from skipcts.format.memory import working_memory
from skipcts.format.segments import Body
from skipcts.streams.scheduler import Job, Scheduler
from skipcts.streams.workers import Workers


class Decoding:
    """Gives the verified bytes of each block in turn. After any error it can be asked again."""

    def __init__(
        self,
        source: ArchiveReader | Cursor,
        window: Window,
        workers: Workers,
        limit: MemoryLimit,
        primer: Primer | None,
    ) -> None:
        self._source, self._window, self._limit, self._primer = source, window, limit, primer
        self._scheduler: Scheduler[Body] = Scheduler(workers)
        self._runs, self._progress = Runs(primer), workers.progress
        self._pending: deque[Loaded] = deque()
        self._body: Body | None = None  # of the first of those, once it is taken
        self._failure: SkipCTSError | None = None
        self._ended = False

    @property
    def horizon(self) -> int:
        """Where the blocks that are under way end."""
        return self._pending[-1].start + self._pending[-1].block.size if self._pending else 0

    def next_block(self) -> tuple[int, bytes] | None:
        """Its offset and its bytes, or None at the end."""
        self._read_ahead()
        if not self._pending:
            if self._failure:  # what preceded the damage was still good
                raise self._failure
            return None
        start, block, payload = self._pending[0]
        if _is_run(block):
            self._body = self._body or self._runs.decode(block, payload, self._progress)
        self._body = self._body or self._scheduler.take()
        data = self._window.complete(block, start, self._body)
        self._pending.popleft()
        self._body = None
        return start, data

    def close(self) -> None:
        self._scheduler.close()

    def _read_ahead(self) -> None:
        while not (self._ended or self._failure or self._scheduler.is_full()):
            if self._pending and (_is_run(self._pending[-1].block) or not self._source.is_ready()):
                return
            try:
                loaded = self._source.load()
                if isinstance(loaded, Header):
                    check_dictionary(loaded.dictionary, self._primer)
                elif loaded:
                    job = job_for(loaded, self._limit, self._primer)
                    if not _is_run(loaded.block):
                        self._scheduler.add(job)
                    self._pending.append(loaded)
                self._ended = loaded is None
            except SkipCTSError as error:
                self._failure = error


def _is_run(block: Block) -> bool:
    """If so it is decoded in its turn, on the calling thread."""
    return block.log is not None and block.log.is_run


def job_for(loaded: Loaded, limit: MemoryLimit, primer: Primer | None) -> Job[Body]:
    _, block, payload = loaded
    check_dictionary(block.header.dictionary, primer)
    limit.check(block)
    arguments = block, payload, primer if block.uses_dictionary else None
    return Job(decode_block, arguments, block.size, working_memory(block.table, block.size))


def decode_file(
    file: IO[bytes], workers: Workers, limit: MemoryLimit, primer: Primer | None = None
) -> Generator[bytes, None, None]:
    decoding = Decoding(ArchiveReader(ArchiveFile(file)), Window(primer), workers, limit, primer)
    try:
        while found := decoding.next_block():
            yield found[1]
    finally:
        decoding.close()
