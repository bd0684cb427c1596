"""A dictionary as it is stored, and as the engines see it."""

from __future__ import annotations

import struct
import threading
from binascii import crc32
from functools import lru_cache
from typing import TYPE_CHECKING, NamedTuple

from skipcts.coding._channels import NativeDecoder, NativeEncoder
from skipcts.engines.fields import RecipeFields
from skipcts.engines.payload import MOST_PRIMED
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
# A block up to this size goes to a trained dictionary's own model, and needs no recipe or priming.
LONGEST_MESSAGE = 64 * KIB
# Besides its table a messenger has small tables and buffers. It also saves what a message changes:
# for each byte, some words, and a bucket for each of up to eight lines of each pattern.
MESSENGER_MEMORY, SAVED_WORDS, SAVED_LINES = 4 * MIB, 96, 8 * 132
PRIMING_BUFFERS = 3
HASHED_AT_ONCE = 16 * MIB  # so that signals are handled promptly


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

    end = max(len(stored) - CHECK_SIZE - len(MAGIC), 0)
    body, check = memoryview(stored)[:end], stored[end:]
    if len(body) < len(MAGIC) + HEAD.size or check != crc32(body).to_bytes(4, "little") + MAGIC:
        raise SkipCTSError("its checksum does not match")
    version, separator, inclusive, kibibytes, size = HEAD.unpack_from(body, len(MAGIC))
    if version != VERSION:
        raise SkipCTSError(f"it has version {version}, from a newer skipcts")
    rest = body[len(MAGIC) + HEAD.size :]
    decoder = NativeDecoder(bytes(rest[:size]))
    plan = Plan.transfer(RecipeFields(decoder), None)
    if decoder.exhausted or size > len(rest) or len(plan.kinds) > 1 or plan.filters() != [None]:
        raise SkipCTSError("its recipe is not one for messages")
    if inclusive > 1 or kibibytes * KIB > MAX_TABLE or len(rest) - size > MAX_TRAINED:
        raise SkipCTSError("it declares sizes beyond the limits")
    if not plan.kinds[0].code.is_complete():
        raise SkipCTSError("its byte code lacks some bytes")
    return Model(plan, kibibytes * KIB, separator, bool(inclusive)), bytes(rest[size:])


def _looks_trained(stored: bytes) -> bool:
    """A start that is half right is enough if the end is right, as after a transfer as text."""
    agreeing = sum(a == b for a, b in zip(stored, MAGIC, strict=False))
    ending = stored.endswith(MAGIC) or (agreeing >= 4 and MAGIC[1:4] in stored[-2 * len(MAGIC) :])
    return agreeing == len(MAGIC) or (ending and (agreeing >= 4 or not any(stored[: len(MAGIC)])))


def _id_of(stored: bytes) -> bytes:
    import hashlib

    digest = hashlib.sha256()
    for start in range(0, len(stored), HASHED_AT_ONCE):
        digest.update(memoryview(stored)[start : start + HASHED_AT_ONCE])
    return digest.digest()[:ID_SIZE]


class Primer:
    """`content` is what blocks may copy from and prime on. `id` is how headers name it."""

    def __init__(self, stored: bytes) -> None:
        self.stored, self.content = stored, stored
        self.model: Model | None = None  # for plain content it is made when a message needs it
        if _looks_trained(stored):
            try:
                self.model, self.content = _unpack(stored)
            except SkipCTSError as error:
                raise SkipCTSError(f"the dictionary is damaged: {error}") from None
        if len(stored) > MAX_CONTENT:
            raise ValueError("a dictionary must be under 1 GiB")
        self.id = _id_of(stored)
        self._lock = threading.Lock()
        self._messenger: Messenger | None = None

    def takes_as_message(self, size: int) -> bool:
        """Whether a block of this size may be coded as a message."""
        return self.model is not None and size <= LONGEST_MESSAGE

    def memory(self) -> int:
        """What its bytes take, and priming on them, in whole MiB. A model has room for the rest."""
        held = len(self.stored) + PRIMING_BUFFERS * min(len(self.content), MOST_PRIMED)
        if self.model:
            held += len(self.content)
        return held // MIB * MIB

    def message_memory(self, size: int = LONGEST_MESSAGE) -> int:
        """What a trained one's own model takes for a message of `size` bytes, in whole MiB."""
        if self.model is None:
            return 0
        table, patterns = self.model.table, len(self.model.plan.kinds[0].patterns)
        saved = min(size * patterns * SAVED_LINES, table + table // 32) + size * SAVED_WORDS
        return (MESSENGER_MEMORY + 2 * len(self.content) + table + saved) // MIB * MIB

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
