"""An archive that holds a tar: its members, from the table or else by reading through."""

from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import closing
from functools import partial
from typing import IO, NamedTuple

from skipcts.container.limits import MemoryLimit
from skipcts.dictionaries.primer import Primer
from skipcts.engines.payload import Tick
from skipcts.errors import SkipCTSError
from skipcts.folders.members import Member, Report
from skipcts.folders.table import PREFACE, read_table
from skipcts.folders.tar_reading import Extent, Header, HeaderError, LostError, TarReader
from skipcts.streams.intact import EVERYTHING, IntactReader
from skipcts.streams.workers import Workers

Wanted = Callable[[Member], bool]


def _any_member(_: Member) -> bool:
    return True


class Stored(NamedTuple):
    header: Header
    extents: Iterator[Extent]  # they can be read only until the next member is asked for


class TarArchive:
    """`file` must be able to seek."""

    def __init__(
        self,
        file: IO[bytes],
        workers: Workers,
        limit: MemoryLimit,
        primer: Primer | None,
        report: Report,
    ) -> None:
        self._report = report
        try:
            table = read_table(file, limit)
        except SkipCTSError as error:
            report("", f"its table of members cannot be used, so all of it is read: {error}")
            table = None
        self._reader = reader = IntactReader(file, workers, limit, primer, partial(report, ""))
        if reader.failure and not (table or reader.has_started()):
            raise reader.failure
        self.table: list[Member] | None = None
        if table:
            # The last table of archives that were joined does not describe the whole.
            size = table.preface.tar_size + PREFACE.size + table.preface.columns_size
            if reader.size in (None, size):
                self.table = table.members

    def work(self, wanted: Wanted = _any_member) -> int | None:
        """How many bytes `read` will decode, roughly."""
        return self._reader.work(self._ranges(wanted))

    def members(self, tick: Tick | None = None) -> list[Member]:
        if self.table is None:
            return [stored.header.member for stored in self.read(_any_member, tick)]
        if self._reader.failure:
            self._report("", str(self._reader.failure))
        return self.table

    def read(self, wanted: Wanted, tick: Tick | None = None) -> Generator[Stored, None, None]:
        """In the tar's order. A wanted member whose header is lost is reported."""
        with closing(self._reader.pieces(self._ranges(wanted), tick)) as pieces:
            tar = TarReader(pieces)
            if self.table is None:
                every = tar.headers(self._reader.size, self._report)
                headers: Iterator[Header] = (each for each in every if wanted(each.member))
            else:
                headers = self._listed(tar, filter(wanted, self.table))
            for header in headers:
                yield Stored(header, tar.extents(header))

    def _ranges(self, wanted: Wanted) -> Sequence[range]:
        if self.table is None:
            return EVERYTHING
        ranges: list[range] = []
        for member in filter(wanted, self.table):
            follows = ranges and ranges[-1].stop == member.start
            ranges.append(range(ranges.pop().start if follows else member.start, member.end))
        return ranges

    def _listed(self, tar: TarReader, members: Iterator[Member]) -> Iterator[Header]:
        for member in members:
            try:
                header = tar.header_at(member.start)
                # The table rounds a time down, where tarfile's float may have rounded it up.
                if header.member._replace(mtime=member.mtime) != member:
                    raise HeaderError("the tar does not hold what the table of members says")
            except (LostError, HeaderError) as error:
                self._report(member.name, str(error))
            else:
                yield header
