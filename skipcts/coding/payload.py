"""Runs a compression model over one block, through any channel."""

from collections.abc import Callable

from skipcts.coding._channels import Channel, NativeDecoder, NativeEncoder
from skipcts.engines._segments import Walk
from skipcts.errors import SkipCTSError
from skipcts.models.settings import Settings

# Told how many more bytes are done. It may raise to abandon the block.
Tick = Callable[[int], None]

# Native code runs for about this long at a time, so that signals are handled promptly.
SLICE_SECONDS = 0.05


def code_block(
    settings: Settings, channel: Channel, data: bytes | bytearray, tick: Tick | None = None
) -> None:
    """Code `data` until it ends or the channel is exhausted. A decoder fills it in."""
    engine = settings.engine(channel, data)
    engine = engine if isinstance(engine, Walk) else Walk(engine)
    step = max(int(SLICE_SECONDS / settings.seconds_per_byte()), 1)
    while not channel.exhausted and engine.position < len(data):
        start = engine.position
        engine.advance(step)
        if tick:
            tick(engine.position - start)
    if tick:
        tick(len(data) - engine.position)


def encode_payload(settings: Settings, data: bytes, tick: Tick | None = None) -> bytes | None:
    """The payload for `data`, or None if it would not be smaller."""
    room = len(data) - 4  # storing its size can take 3 bytes more
    if room < 4:
        if tick:
            tick(len(data))
        return None
    encoder = NativeEncoder(room)
    code_block(settings, encoder, data, tick)
    return encoder.finish()


def decode_payload(
    settings: Settings, payload: bytes, size: int, tick: Tick | None = None
) -> bytes:
    """The `size` bytes that `payload` stands for. Only a checksum can tell if they are right."""
    decoder, data = NativeDecoder(payload), bytearray(size)
    code_block(settings, decoder, data, tick)
    if decoder.exhausted:
        raise SkipCTSError("its payload runs out early")
    return bytes(data)
