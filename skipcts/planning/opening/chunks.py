"""The chunks over which a PNG file spreads its one stream."""

import struct

from skipcts.planning.opening.found import Found, Sighting
from skipcts.planning.opening.signatures import CHUNK_HEAD
from skipcts.planning.spans import Span
from skipcts.transforms.numbers import Step
from skipcts.transforms.opening import SEAM
from skipcts.transforms.steps import IMAGE_DATA


def chunks_from(data: bytes, start: int, left: int) -> list[Span]:
    """Their contents. The first has `left` bytes from `start`, and the last may pass the data."""
    chunks = [Span(start, start + left)]
    while data.startswith(IMAGE_DATA, (start := chunks[-1].end + SEAM) - len(IMAGE_DATA)):
        (size,) = struct.unpack_from(">I", data, start - CHUNK_HEAD)
        chunks.append(Span(start, start + size))
    return chunks


def joined(data: bytes, chunks: list[Span]) -> bytes:
    view = memoryview(data)
    return b"".join(view[start:end] for start, end in chunks)


def spread(sighting: Sighting, data: bytes, chunks: list[Span]) -> Sighting:
    """From places in the joined contents to places in `data`."""
    sizes, left = [], sighting.end
    for start, end in chunks:
        sizes.append(min(end - start, left))
        left -= sizes[-1]
        if not left:
            break
    first, last, found = chunks[0], chunks[len(sizes) - 1], sighting.found
    end = last.start + sizes[-1]
    if found and len(sizes) == 1:
        found = found.moved(first.start)
    elif found:
        check = struct.unpack_from(">HH", data, first.end)
        numbers = (*check, min(last.end - end, 1 << 30), *sizes)
        found = Found(first.start, end, Step.CHUNKS, found.start + found.size, [found], "", numbers)
    resume = sighting.resume and sighting.resume._replace(chunk_left=last.end - end)
    return sighting._replace(end=end, found=found, resume=resume)
