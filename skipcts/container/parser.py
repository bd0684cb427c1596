"""The one parser of both formats, which every way of reading goes through."""

from skipcts.container import blocks, format1
from skipcts.container.blocks import Block
from skipcts.container.fields import Fields, Read, damaged
from skipcts.container.header import Header, read_header
from skipcts.container.index import END, INDEX_SYNC, Ending
from skipcts.errors import SkipCTSError


class Frames:
    """Follows the frames after a format 2 header."""

    def __init__(self, header: Header) -> None:
        self._header, self._ending = header, Ending()
        self._head_size = 0  # of the last block

    def next_block(self, read: Read) -> Block | None:
        """The head of the next block, or None at the end of the stream."""
        fields, ending = Fields(read), self._ending
        if fields.number(1) != END and ending.count:
            fields.take(len(blocks.SYNC) - 1)
        if fields.taken in (bytes([END]), INDEX_SYNC):
            expected = ending.frame()
            if expected.startswith(fields.taken):
                fields.take(len(expected) - len(fields.taken))
            if fields.taken != expected:
                raise damaged("its end marker or index describes other blocks")
            return None
        if ending.count and fields.taken != blocks.SYNC:
            raise damaged("a block does not start where it should")
        block = blocks.read_head(self._header, fields, first=not ending.count)
        if ending.count and (block.offset, block.stream_id) != (ending.offset, ending.stream_id):
            raise SkipCTSError(f"block {ending.count + 1} is missing or out of order")
        block, self._head_size = block._replace(number=ending.count), len(fields.taken)
        if not block.log:
            self.count(block)
        return block

    def count(self, block: Block) -> None:
        self._ending.add(block, self._head_size)


class StreamParser:
    """Follows one stream from its header to its end.

    The state changes only once a whole frame has been read, so after a TruncatedError the same
    call can be made again with more data.
    """

    def __init__(self, follows_stream: bool = False) -> None:
        self.ended = False
        self._follows_stream = follows_stream
        self._frames: Frames | format1.Frames | None = None

    def next_frame(self, read: Read) -> Header | Block | None:
        """The header, the head of a block, or None for the end. A payload is the caller's."""
        if self._frames is None:
            header = read_header(read, self._follows_stream)
            self._frames = format1.Frames(header) if header.version == 1 else Frames(header)
            return header
        block = self._frames.next_block(read)
        self.ended = block is None
        return block

    def end_log(self, block: Block) -> None:
        """After a log's head, the caller follows its pieces, and then tells of their sizes."""
        assert isinstance(self._frames, Frames)
        self._frames.count(block)
