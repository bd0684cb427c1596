"""Shares out the bits of an archive among its original bytes, by decoding it."""

import io
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from skipcts.analysis.walking import costs_of
from skipcts.coding._channels import NativeDecoder
from skipcts.container.archive_file import ArchiveFile
from skipcts.container.blocks import Block
from skipcts.container.opened import closed_sizes, parts_of
from skipcts.container.patched import PatchReading
from skipcts.container.reader import ArchiveReader, Loaded
from skipcts.dictionaries.primer import Primer
from skipcts.engines.payload import Payload, PayloadReading
from skipcts.format.engines import MESSAGE, PATCH, STORED
from skipcts.format.segments import Body
from skipcts.transforms.closing import Closed, Closing

Bits = NDArray[np.float64]


def losses_of(archive: bytes, primer: Primer | None) -> Bits:
    """For an archive that has just been made, and not flushed."""
    reader, blocks = ArchiveReader(ArchiveFile(io.BytesIO(archive))), [np.zeros(0)]
    while loaded := reader.load():
        if isinstance(loaded, Loaded):
            blocks.append(_of_block(loaded.block, loaded.payload, primer))
    return np.concatenate(blocks)


def _of_block(block: Block, payload: bytes, primer: Primer | None) -> Bits:
    if block.engine == STORED:
        return np.full(block.size, 8.0)
    if primer and block.engine == MESSAGE:
        return np.array(primer.costs(payload))
    size, table, layers, payload = parts_of(block, payload)
    inner = Payload(block.engine, table, payload, size)
    content = primer.content if primer else None
    body, bits = _of_patch(inner, content) if block.engine == PATCH else _of_engine(inner, content)
    for layer, closed_size in closed_sizes(block, layers):
        closing = Closing(body, layer.size, layer.notes, closed_size, lambda: None)
        body = closing.body()
        bits = _once_closed(bits, closing.closed, closed_size, 8 * len(layer.notes))
    return bits


def _of_engine(payload: Payload, content: bytes | None) -> tuple[Body, Bits]:
    channel = NativeDecoder(payload.data)
    reading = PayloadReading(payload.engine, payload.table, channel, payload.size, content)
    bits = np.array(costs_of(reading.walk, reading.recipe, channel))
    return reading.body(), bits


def _of_patch(payload: Payload, content: bytes | None) -> tuple[Body, Bits]:
    reading, bits = PatchReading(payload, content or b"", lambda: None), np.zeros(payload.size)
    marks = [reading.channel.bits]
    reading.read_differences(lambda _: marks.append(reading.channel.bits))
    is_echoed, echoes = np.zeros(payload.size, bool), reading.patch.echoes
    for (start, end, _), differences in zip(echoes, np.diff(marks), strict=True):
        bits[start:end] = (marks[0] / len(echoes) + differences) / (end - start)
        is_echoed[start:end] = True
    remainder = Body(b"")
    if reading.rest.size:
        remainder, bits[~is_echoed] = _of_engine(reading.rest, reading.teaching())
    return reading.body(remainder), bits


def _once_closed(opened: Bits, steps: Sequence[Closed], size: int, notes: float) -> Bits:
    """A byte of a stream costs what the same share of its contents does, and some of the notes."""
    bits, position, opened_position = np.empty(size), 0, 0
    for_notes = notes / sum(step.end - step.start for step in steps)
    for start, end, opened_start, opened_end in steps:
        bits[position:start] = opened[opened_position:opened_start]
        so_far = np.concatenate([[0], np.cumsum(opened[opened_start:opened_end])])
        places = np.linspace(0, opened_end - opened_start, end - start + 1)
        bits[start:end] = np.diff(np.interp(places, np.arange(len(so_far)), so_far)) + for_notes
        position, opened_position = end, opened_end
    bits[position:] = opened[opened_position:]
    return bits
