"""What recovery must know of format 1.

Its heads have weak checks and no stream id, and it stores incompressible bytes as they are, so an
archive can show inside another.
"""

import io
from collections.abc import Callable
from contextlib import suppress

from skipcts.container import format1
from skipcts.container.blocks import Block
from skipcts.container.damaged_file import DamagedFile, SequentialReader
from skipcts.container.directory import LONGEST_HEAD
from skipcts.container.fields import Fields
from skipcts.container.header import MAGIC, Header, parameters_of, read_header
from skipcts.container.parser import Frames
from skipcts.container.search import End, Found, Progress, Search, any_of
from skipcts.errors import SkipCTSError
from skipcts.format.limits import MAX_BLOCK_SIZE

LANDMARKS = [format1.SYNC]


class Format1Search(Search):
    gives_cut_blocks = False

    def other_frame(self, fields: Fields, first: bool) -> Block | End:
        if fields.number(1) == format1.END:
            return End(fields.varint())
        return format1.read_head(self.header, fields, first)

    def is_end(self, found: Found, progress: Progress) -> bool:
        """That of a stream with no blocks is zeros, as is a blank sector."""
        following = self.archive.read(found.end, 1)
        may_be_blank = not progress.blocks and not MAGIC.startswith(following)
        return super().is_end(found, progress) and not may_be_blank

    def continues(
        self, found: Found, progress: Progress, decodes: Callable[[Block, int], object]
    ) -> bool:
        """A head that is out of turn must be confirmed by its payload."""
        block = found.frame
        assert isinstance(block, Block)
        if block.offset < progress.offset or block.stream_id:
            return False
        as_stored = self.frame_at(found.position, progress.at_start)
        in_turn = block.offset == progress.offset and as_stored == found
        return in_turn or decodes(block, found.end) is not None


def search_for(archive: DamagedFile, header: Header) -> Search:
    return Format1Search(archive, header) if header.version == 1 else Search(archive, header)


class Nesting:
    """Tells whether a frame that a search has found belongs to an archive inside this one."""

    def __init__(self, archive: DamagedFile) -> None:
        self._archive = archive
        # Where format 1 next shows, and whether that continues a stream rather than starts one.
        self._trace, self._trace_continues = 0, False

    def hides(self, found: Found, header: Header | None) -> bool:
        """`header` is that of the stream that is open, if any."""
        if header and header.version == 1:
            return not _leads_out(self._archive, found, parameters_of(header).block_size)
        starts_format_1 = isinstance(found.frame, Header) and found.frame.version == 1
        if starts_format_1 or (header is None and self._is_within_format_1(found.end)):
            return not _leads_out(self._archive, found, MAX_BLOCK_SIZE)
        return False

    def _is_within_format_1(self, position: int) -> bool:
        """The format of a lost header is unknown, but what comes later may tell."""
        if position > self._trace:
            self._trace, self._trace_continues = self._next_trace(position)
        return self._trace_continues

    def _next_trace(self, start: int) -> tuple[int, bool]:
        archive = self._archive
        for position in archive.find(any_of([format1.SYNC, MAGIC + b"\1"]), start):
            if archive.read(position, 1) == MAGIC[:1]:
                return position, False
            if _could_be_a_head(archive.read(position, LONGEST_HEAD)):
                return position, True
        return archive.size, archive.read(archive.size - 2, 2) == bytes([format1.END, 1])


def _leads_out(archive: DamagedFile, found: Found, block_size: int) -> bool:
    """Whether a frame is no part of an archive that a format 1 block holds as it is.

    Such an archive is cut by the next block's head, or followed by the end marker. So the frames
    must go on unbroken for more than a block's length, or to the very end.
    """
    frame, read = found.frame, SequentialReader(archive, found.end)
    frames: Frames | format1.Frames | None
    if isinstance(frame, Header):
        frames, read.position = None, found.position
    elif isinstance(frame, Block) and frame.header.version == 1:
        frames = format1.Frames(frame.header, frame.number + 1)
        read.position += frame.payload_size
        block_size = max(block_size, parameters_of(frame.header).block_size)
    else:
        return False
    try:
        while (start := read.position) != archive.size:
            if archive.read(start, len(MAGIC)) == MAGIC or frames is None:
                header = read_header(read)
                frames = format1.Frames(header) if header.version == 1 else Frames(header)
            elif block := frames.next_block(read):
                read.position += block.payload_size
            else:
                frames = None
            if start > found.position + block_size + LONGEST_HEAD:
                break
    except SkipCTSError:
        return frames is None and not archive.read(start, block_size).strip(b"\0")
    return True


def _could_be_a_head(start: bytes) -> bool:
    """Whether a format 1 sync is followed by a head, and is not there by chance."""
    fields = Fields(io.BytesIO(start).read)
    with suppress(SkipCTSError):
        fields.take(len(format1.SYNC))
        return format1.checked_sizes(fields, first=False)[1] > 0
    return False
