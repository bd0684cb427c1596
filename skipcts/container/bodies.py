"""A block's payload to its body, and back. Each call depends on its arguments alone."""

from binascii import crc32
from functools import partial
from typing import TYPE_CHECKING

from skipcts.container import format1
from skipcts.container.blocks import Block
from skipcts.container.opened import closed_sizes, parts_of
from skipcts.dictionaries.primer import Primer
from skipcts.engines.payload import Payload, Tick, read_payload, scaled
from skipcts.errors import SkipCTSError
from skipcts.format.engines import ENGINES, MESSAGE, PATCH, STORED
from skipcts.format.limits import DISGUISE
from skipcts.format.segments import Body

if TYPE_CHECKING:
    from skipcts.container.logs import LogDecoder

DISGUISED = bytes(byte + DISGUISE & 0xFF for byte in range(256))
REVEALED = bytes(byte - DISGUISE & 0xFF for byte in range(256))


def checksum_of(body: Body) -> int:
    return crc32(body.copies, crc32(body.data))


def decode_block(
    block: Block, payload: bytes, primer: Primer | None, tick: Tick | None = None
) -> Body:
    """The block's body, which is returned only if its checksum passes."""
    try:
        if block.header.version == 1:
            body = Body(format1.decode(block, payload, tick))
        elif block.log:
            body = log_decoder(block, payload, primer).whole(block, payload, tick)
        else:
            body = decode_unchecked(block, payload, primer, tick)
            if checksum_of(body) != block.checksum or len(body.data) != block.size:
                raise SkipCTSError("its checksum does not match")
            if bool(body.copies) != (block.whole_checksum is not None):
                raise SkipCTSError("its head and its payload disagree about copies")
    except SkipCTSError as error:
        raise _damage_to(block, error) from None
    if tick and block.engine in (STORED, MESSAGE):
        tick(block.size)
    return body


class Runs:
    """Decodes the runs of logs, which must come in order."""

    def __init__(self, primer: Primer | None) -> None:
        self._primer = primer
        self._decoder: LogDecoder | None = None

    def decode(self, run: Block, payload: bytes, tick: Tick | None = None) -> Body:
        assert run.log
        try:
            if not run.log.stored_before:
                self._decoder = None  # frees its tables first
                self._decoder = log_decoder(run, payload, self._primer)
            assert self._decoder
            body = self._decoder.whole(run, payload, tick)
        except SkipCTSError as error:
            raise _damage_to(run, error) from None
        if self._decoder.log.is_sealed:
            self._decoder = None
        return body


def log_decoder(block: Block, payload: bytes, primer: Primer | None) -> "LogDecoder":
    from skipcts.container.logs import LogDecoder

    return LogDecoder(block, payload, primer)


def _damage_to(block: Block, cause: SkipCTSError) -> SkipCTSError:
    return SkipCTSError(f"block {block.number + 1} is damaged: {cause}")


def decode_unchecked(
    block: Block, payload: bytes, primer: Primer | None, tick: Tick | None = None
) -> Body:
    """As much of a format 2 body as `payload` gives, which may be only its start."""
    if block.engine == STORED:
        return Body(payload.translate(REVEALED))
    if (block.uses_dictionary or block.engine == MESSAGE) and primer is None:
        raise SkipCTSError("it needs a dictionary")
    if primer and block.engine == MESSAGE:
        if not primer.takes_as_message(block.size):
            raise SkipCTSError("it is a message that no encoder would make with this dictionary")
        whole = len(payload) == block.payload_size
        return Body((primer.decode(payload, block.size) if whole else None) or b"")
    return _decode_modelled(block, payload, primer, tick, only_verified=False)


def decode_verified(block: Block, payload: bytes, primer: Primer | None) -> Body:
    """The start of a damaged body, as far as the checks within its payload pass."""
    if block.header.version == 1 or not ENGINES[block.engine].has_checks:
        return Body(b"")
    try:
        if block.log:
            return Body(log_decoder(block, payload, primer).verified(block, payload, None))
        return _decode_modelled(block, payload, primer, None, only_verified=True)
    except SkipCTSError:  # its recipe is damaged
        return Body(b"")


def _decode_modelled(
    block: Block, payload: bytes, primer: Primer | None, tick: Tick | None, only_verified: bool
) -> Body:
    content = primer.content if primer and block.uses_dictionary else None
    cut = only_verified or len(payload) < block.payload_size
    size, table, layers, payload = parts_of(block, payload)
    inner = Payload(block.engine, table, payload, size, cut, only_verified)
    tick = tick and scaled(tick, size, block.size)
    if block.engine == PATCH:
        from skipcts.container.patched import read_patch

        body = read_patch(inner, content or b"", tick or (lambda _: None))
    else:
        body = read_payload(inner, content, tick)
    if not block.is_opened:
        return body
    from skipcts.transforms.closing import Closing

    for layer, closed_size in closed_sizes(block, layers):
        pause = partial(tick, 0) if tick else lambda: None
        body = Closing(body, layer.size, layer.notes, closed_size, pause).body()
    return body
