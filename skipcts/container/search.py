"""Recognises frames at any place in a damaged archive."""

import io
import re
from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

from skipcts.container import blocks, format1
from skipcts.container.blocks import Block
from skipcts.container.directory import LARGEST_INDEX, LONGEST_HEAD
from skipcts.container.fields import Fields
from skipcts.container.header import MAGIC, Header, parameters_of, read_header
from skipcts.container.index import END, INDEX_SYNC, TRAILER_SIZE, read_index
from skipcts.container.medium import Medium, Reading
from skipcts.container.parser import Frames
from skipcts.errors import SkipCTSError

LANDMARK = re.compile(b"|".join(map(re.escape, [MAGIC, blocks.SYNC, INDEX_SYNC, format1.SYNC])))


class End(NamedTuple):
    """The end of a stream, with what it says of it."""

    blocks: int
    size: int | None = None
    stream_id: int | None = None


class Found(NamedTuple):
    frame: Header | Block | End
    position: int
    end: int  # of the frame; a block's payload starts there


def frame_at(
    medium: Medium, position: int, header: Header, first: bool, window: bytes | None = None
) -> Found | None:
    """The frame at `position`, in a stream with this header, whose `first` block may be there.

    `window` stands in for the bytes that are there.
    """
    file = io.BytesIO(window or medium.read(position, LONGEST_HEAD))
    start, fields = file.getvalue(), Fields(file.read)
    frame: Header | Block | End | None = None
    with suppress(SkipCTSError):
        if start.startswith(MAGIC):
            frame = read_header(file.read)
        elif start.startswith(INDEX_SYNC) and window is None:
            fields.take(len(INDEX_SYNC) + 4)
            length = fields.varint() + len(fields.taken) + TRAILER_SIZE
            index = read_index(medium.read(position, min(length, LARGEST_INDEX)))
            size = sum(size for _, size in index.blocks)
            return Found(End(len(index.blocks), size, index.stream_id), position, position + length)
        elif start.startswith(blocks.SYNC):
            fields.take(len(blocks.SYNC))
            frame = blocks.read_head(header, fields, first=False)
        elif header.version == 1:
            if fields.number(1) == format1.END:
                frame = End(fields.varint())
            else:
                frame = format1.read_head(header, fields, first)
        elif fields.number(1) == END:
            frame = End(fields.number(1))
        elif first:
            frame = blocks.read_head(header, fields, first=True)
    return None if frame is None else Found(frame, position, position + file.tell())


def repairs(medium: Medium, position: int, header: Header, first: bool) -> Iterator[Found]:
    """The headers and heads that differ in one bit from what is at `position`."""
    window = bytearray(medium.read(position, LONGEST_HEAD))
    for bit in range(8 * len(window)):
        window[bit // 8] ^= 1 << bit % 8
        found = frame_at(medium, position, header, first, bytes(window))
        window[bit // 8] ^= 1 << bit % 8
        if found and not isinstance(found.frame, End) and bit // 8 < found.end - position:
            yield found


def next_trace_of_format_1(medium: Medium, start: int) -> tuple[int, bool]:
    """Where that is, and whether it continues a stream rather than starts one."""
    traces = re.compile(re.escape(format1.SYNC) + b"|" + re.escape(MAGIC + b"\1"))
    for position in medium.find(traces, start):
        if medium.read(position, 1) == MAGIC[:1]:
            return position, False
        if _could_be_a_head(medium.read(position, LONGEST_HEAD)):
            return position, True
    return medium.size, medium.read(medium.size - 2, 2) == bytes([format1.END, 1])


def leads_out(medium: Medium, found: Found, block_size: int) -> bool:
    """Whether a frame is no part of an archive that a format 1 block holds as it is.

    Such an archive is cut by the next block's head, or followed by the end marker. So the frames
    must go on unbroken for more than a block's length, or to the very end.
    """
    frame, read = found.frame, Reading(medium, found.end)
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
        while (start := read.position) != medium.size:
            if medium.read(start, len(MAGIC)) == MAGIC or frames is None:
                header = read_header(read)
                frames = format1.Frames(header) if header.version == 1 else Frames(header)
            elif block := frames.next_block(read):
                read.position += block.payload_size
            else:
                frames = None
            if start > found.position + block_size + LONGEST_HEAD:
                break
    except SkipCTSError:
        return frames is None and not medium.read(start, block_size).strip(b"\0")
    return True


def _could_be_a_head(start: bytes) -> bool:
    """Whether a format 1 sync is followed by a head, and is not there by chance."""
    fields = Fields(io.BytesIO(start).read)
    with suppress(SkipCTSError):
        fields.take(len(format1.SYNC))
        return format1.checked_sizes(fields, first=False)[1] > 0
    return False
