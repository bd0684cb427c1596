"""The envelope of a saved model: a version, its arguments and its state, under one checksum."""

import io
import json
import struct
from binascii import crc32
from collections.abc import Iterator
from typing import Any

from skipcts.errors import SkipCTSError

STATE_VERSION = 1
HEAD = struct.Struct("<III")  # version, CRC-32 of the rest, length of the arguments
PIECE = 1 << 24


def _pieces(*parts: bytes | memoryview) -> Iterator[memoryview]:
    """Signals are handled between them, which matters for a state of a gigabyte."""
    for part in parts:
        for start in range(0, len(part), PIECE):
            yield memoryview(part)[start : start + PIECE]


def _checksum(*parts: bytes | memoryview) -> int:
    checksum = 0
    for piece in _pieces(*parts):
        checksum = crc32(piece, checksum)
    return checksum


def _joined(*parts: bytes | memoryview) -> bytes:
    joined = io.BytesIO()
    joined.writelines(_pieces(*parts))
    return joined.getvalue()


def pack(arguments: dict[str, Any], state: bytes | memoryview) -> bytes:
    text = json.dumps(arguments).encode()
    return _joined(HEAD.pack(STATE_VERSION, _checksum(text, state), len(text)), text, state)


def unpack(saved: object) -> tuple[dict[str, Any], bytes]:
    if not isinstance(saved, bytes) or len(saved) < HEAD.size:
        raise SkipCTSError("the saved model is damaged: it has no header")
    version, checksum, length = HEAD.unpack_from(saved)
    if version != STATE_VERSION:
        raise SkipCTSError(
            f"the saved model has version {version}: damaged, or from a newer skipcts"
        )
    rest = memoryview(saved)[HEAD.size :]
    if _checksum(rest) != checksum:
        raise SkipCTSError("the saved model is damaged: its checksum does not match")
    try:
        return dict(json.loads(bytes(rest[:length]))), _joined(rest[length:])
    except (TypeError, ValueError):
        raise SkipCTSError("the saved model is damaged: its arguments cannot be read") from None
