"""Decodes chosen ranges of an archive, and goes on past whatever is damaged."""

from binascii import crc32
from bisect import bisect_right
from collections import deque
from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import closing
from typing import IO, NamedTuple

from skipcts.container.archive_file import ArchiveFile
from skipcts.container.blocks import Block
from skipcts.container.bodies import decode_block, decode_verified
from skipcts.container.directory import Directory, Entry
from skipcts.container.limits import MemoryLimit, check_dictionary
from skipcts.container.window import Window
from skipcts.dictionaries.primer import Primer
from skipcts.engines.payload import Tick
from skipcts.errors import SkipCTSError
from skipcts.format.segments import Body, pack_copies
from skipcts.streams.decoding import job_for
from skipcts.streams.scheduler import Job, Scheduler
from skipcts.streams.workers import Workers

EVERYTHING = (range(1 << 62),)


class Piece(NamedTuple):
    """Original bytes that a checksum vouches for."""

    start: int
    data: bytes


class Decoded(NamedTuple):
    block: Block
    body: Body  # only its verified start, if it is damaged
    damage: str | None = None


class IntactReader:
    """`file` must be able to seek. `report` is told of each damage that is met.

    Ranges are of the original bytes, in order and apart.
    """

    def __init__(
        self,
        file: IO[bytes],
        workers: Workers,
        limit: MemoryLimit,
        primer: Primer | None,
        report: Callable[[str], None],
    ) -> None:
        self._file, self._origin = file, file.tell()
        self._workers, self._limit, self._primer, self._report = workers, limit, primer, report
        self._directory = Directory(ArchiveFile(file))
        self._damaged: set[int] = set()  # the starts of such blocks
        self.size: int | None = None  # unknown if the blocks cannot be followed to their end
        self.failure: SkipCTSError | None = None  # why not
        try:
            self.size = self._directory.size_up_to()
        except SkipCTSError as error:
            self.failure = error

    def has_started(self) -> bool:
        """Whether the file begins as an archive does."""
        return bool(self._directory.streams)

    def work(self, wanted: Sequence[range]) -> int | None:
        """How many bytes are decoded for these ranges, besides the sources of copies."""
        if self.failure:
            return None
        return sum(entry.size for entry in self._entries(wanted))

    def pieces(self, wanted: Sequence[range], tick: Tick | None) -> Generator[Piece, None, None]:
        """In order, all that is intact of the ranges. Bytes outside them mean nothing."""
        if self.failure:
            self._report(str(self.failure))
            yield from self._salvaged(tick)
            return
        window = Window(self._primer, self._fetch)
        with closing(self._decoded(self._entries(wanted), tick)) as blocks:
            for entry, decoded in blocks:
                yield from self._filled(window, entry.start, decoded, wanted)

    def _entries(self, wanted: Sequence[range]) -> list[Entry]:
        entries = self._directory.entries
        return [each for each in entries if _overlaps(wanted, each.start, each.start + each.size)]

    def _decoded(
        self, entries: list[Entry], tick: Tick | None
    ) -> Generator[tuple[Entry, Decoded], None, None]:
        waiting, started = deque(entries), deque[Entry]()
        with closing(Scheduler[Decoded](self._workers.telling(tick))) as scheduler:
            while waiting or started:
                if waiting and not scheduler.is_full():
                    if job := self._job(entry := waiting.popleft()):
                        scheduler.add(job)
                        started.append(entry)
                    continue
                entry, decoded = started.popleft(), scheduler.take()
                if decoded.damage:
                    self._note_damage(entry, decoded.damage)
                yield entry, decoded

    def _job(self, entry: Entry) -> Job[Decoded] | None:
        """None if its head is damaged. Too little memory, or a wrong dictionary, is an error."""
        check_dictionary(entry.stream.header.dictionary, self._primer)
        try:
            loaded = self._directory.load(entry)
        except SkipCTSError as error:
            self._note_damage(entry, str(error))
            return None
        job = job_for(loaded, self._limit, self._primer)
        return Job(_decode, job.arguments, job.size, job.memory)

    def _note_damage(self, entry: Entry, damage: str) -> None:
        if entry.start not in self._damaged:
            self._damaged.add(entry.start)
            self._report(damage)

    def _fetch(self, offset: int) -> tuple[int, bytes] | None:
        entry = self._directory.entry_at(offset)
        if entry is None or entry.start in self._damaged or not (job := self._job(entry)):
            return None
        decoded = job.function(*job.arguments)
        if decoded.damage:
            self._note_damage(entry, decoded.damage)
        return (entry.start, decoded.body.data) if decoded.body.data else None

    def _filled(
        self, window: Window, start: int, decoded: Decoded, wanted: Sequence[range]
    ) -> Iterator[Piece]:
        """A copy outside the ranges is left out, since its source may cost another block."""
        block, body, damage = decoded
        copies = body.outside_copies()
        needed = pack_copies(c for c in copies if _overlaps(wanted, start + c.start, start + c.end))
        data, missing = window.fill(block, start, Body(body.data, needed))
        is_whole = needed == body.copies and not (missing or damage)
        if is_whole and body.copies and crc32(data) != block.whole_checksum:
            self._report(f"block {block.number + 1} is damaged: its copies fail their check")
            return
        window.keep(block, start, body)
        done = 0
        for first, end in [*missing, (len(data), len(data))]:
            if done < first:
                yield Piece(start + done, data[done:first])
            done = end

    def _salvaged(self, tick: Tick | None) -> Iterator[Piece]:
        """Searches for blocks, on one thread. Nothing has a place after a gap of unknown size."""
        from skipcts.container.recovery import Gap, Salvage, Unchecked

        offset = 0
        self._file.seek(self._origin)
        for found in Salvage(self._file, self._limit.given, self._primer, tick):
            if isinstance(found, bytes):
                yield Piece(offset, found)
                offset += len(found)
            elif isinstance(found, Unchecked):
                offset += len(found.data)
            elif isinstance(found, Gap) and found.size is not None:
                offset += found.size
            elif isinstance(found, Gap) and offset:
                return


def _decode(
    block: Block, payload: bytes, primer: Primer | None, tick: Tick | None = None
) -> Decoded:
    try:
        return Decoded(block, decode_block(block, payload, primer, tick))
    except SkipCTSError as error:
        return Decoded(block, decode_verified(block, payload, primer), str(error))


def _overlaps(ranges: Sequence[range], start: int, end: int) -> bool:
    place = bisect_right(ranges, start, key=lambda each: each.stop)
    return place < len(ranges) and ranges[place].start < end
