"""Walks through the frames of an archive: one stream, or several end to end."""

from typing import TYPE_CHECKING, NamedTuple

from skipcts.container.archive_file import ArchiveFile
from skipcts.container.blocks import Block
from skipcts.container.fields import TruncatedError
from skipcts.container.header import Header
from skipcts.container.parser import StreamParser
from skipcts.errors import SkipCTSError

if TYPE_CHECKING:
    from skipcts.container.logs import OpenLog

PADDING_STEP = 4096
FIRST_LOOK = 4096  # for the end of a log


class Loaded(NamedTuple):
    start: int  # in the original bytes of the whole archive
    block: Block
    payload: bytes


class ArchiveReader:
    """After any error the same call can be made again."""

    def __init__(self, archive: ArchiveFile) -> None:
        self.archive = archive
        self.streams = 0  # that have begun
        self.size = 0  # of the blocks so far
        self._parser: StreamParser | None = None
        self._block: Block | None = None  # the one whose payload comes next
        self._log: OpenLog | None = None  # the one whose pieces do
        self._fault: SkipCTSError | None = None  # why those broke off

    def next_frame(self) -> Header | Block | None:
        """The next header or head, or None after the last. A payload is skipped if not loaded.

        A log has the sizes of its pieces. If those break off, the next call raises the error.
        """
        return self._next_frame(in_runs=False)

    def _next_frame(self, in_runs: bool) -> Header | Block | None:
        if self._block:
            self.archive.rewind()
            self.archive.skip_to(self.archive.position + self._block.payload_size)
            self._block = None
        if self._fault:
            raise self._fault
        frame = None if self._log else self._parse()
        if isinstance(frame, Block) and frame.log:
            from skipcts.container.logs import OpenLog

            self._log = OpenLog(frame)
        if self._log:
            frame = self._next_run(self._log) if in_runs else self._whole(self._log)
            self.archive.rewind()
            if self._log.is_sealed:
                assert self._parser
                self._parser.end_log(self._log.so_far())
                self._log = None
        if isinstance(frame, Block):
            self._block, self.size = frame, self.size + frame.size
        return frame

    def _parse(self) -> Header | Block | None:
        while True:
            self.archive.rewind()
            if self._parser is None and not self._start_stream():
                return None
            assert self._parser
            frame = self._parser.next_frame(self.archive.read)
            self.archive.commit()
            if frame:
                return frame
            self._parser = None

    def _whole(self, log: "OpenLog") -> Block:
        from skipcts.container.logs import fault_of

        wanted = FIRST_LOOK
        while True:
            self.archive.rewind()
            found = log.look(data := self.archive.read(wanted))
            if found.is_sealed or found.is_damaged or len(data) < wanted:
                break
            wanted *= 2
        block = log.take(found)
        if not found.is_sealed:
            self._fault = fault_of(found)
        return block

    def _next_run(self, log: "OpenLog") -> Block:
        """It waits for one piece at most."""
        wanted = 1
        while True:
            self.archive.rewind()
            found = log.look(data := self.archive.read_at_least(wanted))
            if found.stored or found.is_damaged or len(data) < wanted:
                return log.take(found, is_run=True)
            wanted = found.needed

    def leave_stream(self, end: int, size: int) -> None:
        """Pass over a stream whose header was just read, whose end and size an index gave."""
        self.archive.skip_to(end)
        self._parser, self.size = None, self.size + size

    def load(self) -> Loaded | Header | None:
        """The same as `next_frame`, with a block's payload. From a pipe, a log comes in runs."""
        frame = self._block or self._next_frame(in_runs=not self.archive.seekable)
        if not isinstance(frame, Block):
            return frame
        self.archive.rewind()
        payload = self.archive.read(frame.payload_size)
        if len(payload) < frame.payload_size:
            raise TruncatedError
        self.archive.commit()
        self._block = None
        return Loaded(self.size - frame.size, frame, payload)

    def is_ready(self) -> bool:
        return self.archive.is_ready()

    def _start_stream(self) -> bool:
        """False at the end. Zeros after a stream are padding, such as tapes and disks add."""
        step = 1
        while (start := self.archive.read(step)) and self.streams and not start[0]:
            self.archive.rewind()
            self.archive.read(len(start) - len(start.lstrip(b"\0")))
            self.archive.commit()
            step = PADDING_STEP
        self.archive.rewind()
        if not start and not self.streams:
            raise TruncatedError("not a skipcts archive: it is empty")
        if start:
            self._parser, self.streams = StreamParser(self.streams > 0), self.streams + 1
        return bool(start)
