"""A dictionary as it is stored, and as the engines see it."""

from __future__ import annotations

import struct
import threading
from binascii import crc32
from functools import lru_cache
from typing import TYPE_CHECKING, NamedTuple

from skipcts.coding._channels import NativeDecoder, NativeEncoder
from skipcts.engines.fields import RecipeFields
from skipcts.errors import SkipCTSError
from skipcts.units import GIB, KIB, MIB

if TYPE_CHECKING:
    from skipcts.engines._messages import Messenger
    from skipcts.engines.skipmix.plan import Plan

ID_SIZE = 8
# A trained dictionary starts and ends with this, so that one whose start is damaged is still known.
MAGIC = b"\x89SCD\r\n\n\0"
VERSION = 1
# The version, the separator, whether samples include it, the table's KiB, and the recipe's size.
HEAD = struct.Struct("<BBBII")
CHECK_SIZE = 4
MAX_CONTENT = GIB - 1
MAX_TRAINED = 16 * MIB
MAX_TABLE = 512 * MIB


class Model(NamedTuple):
    """How messages are coded."""

    plan: Plan
    table: int
    separator: int
    inclusive: bool


def pack(model: Model, content: bytes) -> bytes:
    encoder = NativeEncoder(64 * KIB)
    model.plan.transfer(RecipeFields(encoder), model.plan)
    recipe = encoder.finish()
    assert recipe
    head = HEAD.pack(VERSION, model.separator, model.inclusive, model.table // KIB, len(recipe))
    return sealed(head + recipe + content)


def sealed(fields: bytes) -> bytes:
    body = MAGIC + fields
    return body + crc32(body).to_bytes(CHECK_SIZE, "little") + MAGIC


def _unpack(stored: bytes) -> tuple[Model, bytes]:
    from skipcts.engines.skipmix.plan import Plan

    body, check = stored[: -CHECK_SIZE - len(MAGIC)], stored[-CHECK_SIZE - len(MAGIC) :]
    if len(body) < len(MAGIC) + HEAD.size or check != crc32(body).to_bytes(4, "little") + MAGIC:
        raise SkipCTSError("its checksum does not match")
    version, separator, inclusive, kibibytes, size = HEAD.unpack_from(body, len(MAGIC))
    if version != VERSION:
        raise SkipCTSError(f"it has version {version}, from a newer skipcts")
    rest = body[len(MAGIC) + HEAD.size :]
    decoder = NativeDecoder(rest[:size])
    plan = Plan.transfer(RecipeFields(decoder), None)
    if decoder.exhausted or size > len(rest) or len(plan.kinds) > 1 or plan.filters() != [None]:
        raise SkipCTSError("its recipe is not one for messages")
    if inclusive > 1 or kibibytes * KIB > MAX_TABLE or len(rest) - size > MAX_TRAINED:
        raise SkipCTSError("it declares sizes beyond the limits")
    if not plan.kinds[0].code.is_complete():
        raise SkipCTSError("its byte code lacks some bytes")
    return Model(plan, kibibytes * KIB, separator, bool(inclusive)), rest[size:]


def _looks_trained(stored: bytes) -> bool:
    """A start that is half right is enough if the end is right, as after a transfer as text."""
    agreeing = sum(a == b for a, b in zip(stored, MAGIC, strict=False))
    ending = stored.endswith(MAGIC) or (agreeing >= 4 and MAGIC[1:4] in stored[-2 * len(MAGIC) :])
    return agreeing == len(MAGIC) or (ending and (agreeing >= 4 or not any(stored[: len(MAGIC)])))


class Primer:
    """`content` is what blocks may copy from and prime on. `id` is how headers name it."""

    def __init__(self, stored: bytes) -> None:
        import hashlib

        self.stored, self.content = stored, stored
        self.model: Model | None = None  # for plain content it is made when a message needs it
        if _looks_trained(stored):
            try:
                self.model, self.content = _unpack(stored)
            except SkipCTSError as error:
                raise SkipCTSError(f"the dictionary is damaged: {error}") from None
        if len(stored) > MAX_CONTENT:
            raise ValueError("a dictionary must be under 1 GiB")
        self.id = hashlib.sha256(stored).digest()[:ID_SIZE]
        self._lock = threading.Lock()
        self._messenger: Messenger | None = None

    def encode(self, message: bytes | memoryview) -> bytes:
        with self._lock:
            return self._primed().encode(message)

    def decode(self, payload: bytes | memoryview, most: int) -> bytes | None:
        """The message, or None if it is longer than `most`."""
        with self._lock:
            return self._primed().decode(payload, most)

    def _primed(self) -> Messenger:
        if self._messenger is None:
            from skipcts.engines._messages import Messenger
            from skipcts.engines.plain import plain_model

            content, model = (self.content, self.model) if self.model else plain_model(self.content)
            self._messenger = Messenger(content, *model)
        return self._messenger

    def __reduce__(self) -> tuple[object, tuple[bytes]]:
        return _shared_primer, (self.stored,)


@lru_cache(maxsize=2)
def _shared_primer(stored: bytes) -> Primer:
    """A worker that is sent the same dictionary with each task primes it once."""
    return Primer(stored)
