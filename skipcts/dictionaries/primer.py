"""A dictionary as encoders and decoders use it."""

from __future__ import annotations

import threading
from functools import lru_cache
from typing import TYPE_CHECKING

from skipcts.dictionaries.stored import (
    MAX_CONTENT,
    MessageModel,
    looks_trained,
    plain_model,
    unpack,
)
from skipcts.errors import SkipCTSError
from skipcts.format.limits import MOST_PRIMED
from skipcts.units import KIB, MIB

if TYPE_CHECKING:
    from skipcts.dictionaries._messages import Messenger

ID_SIZE = 8
# A block up to this size goes to a trained dictionary's own model, and needs no recipe or priming.
LONGEST_MESSAGE = 64 * KIB
MESSENGER_MEMORY = 4 * MIB  # for its small tables and buffers
PRIMING_BUFFERS = 3
HASHED_AT_ONCE = 16 * MIB  # so that signals are handled promptly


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
        self.model: MessageModel | None = None  # only a trained one's
        if looks_trained(stored):
            try:
                self.model = unpack(stored)
            except SkipCTSError as error:
                raise SkipCTSError(f"the dictionary is damaged: {error}") from None
            self.content = self.model.content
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
        held = MESSENGER_MEMORY + 2 * len(self.content) + self.model.table
        return (held + self.model.recipe.undo_memory(self.model.table, size)) // MIB * MIB

    def encode(self, message: bytes | memoryview) -> bytes:
        with self._lock:
            return self._primed().encode(message)

    def decode(self, payload: bytes | memoryview, most: int) -> bytes | None:
        """The message, or None if it is longer than `most`."""
        with self._lock:
            return self._primed().decode(payload, most)

    def costs(self, payload: bytes) -> list[float]:
        """The bits of each byte of the message."""
        with self._lock:
            return self._primed().costs(payload)

    def _primed(self) -> Messenger:
        if self._messenger is None:
            from skipcts.dictionaries._messages import Messenger

            model = self.model or plain_model(self.content)
            self._messenger = Messenger(*model)
        return self._messenger

    def __reduce__(self) -> tuple[object, tuple[bytes]]:
        return _shared_primer, (self.stored,)


@lru_cache(maxsize=2)
def _shared_primer(stored: bytes) -> Primer:
    """A worker that is sent the same dictionary with each task primes it once."""
    return Primer(stored)
