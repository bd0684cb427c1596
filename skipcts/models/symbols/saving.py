"""The envelope of a saved model: a version, its arguments and its state, under one checksum."""

import json
import struct
from binascii import crc32
from typing import Any

from skipcts.errors import SkipCTSError

STATE_VERSION = 1
HEAD = struct.Struct("<III")  # version, CRC-32 of the rest, length of the arguments


def pack(arguments: dict[str, Any], state: bytes) -> bytes:
    text = json.dumps(arguments).encode()
    return b"".join([HEAD.pack(STATE_VERSION, crc32(state, crc32(text)), len(text)), text, state])


def unpack(saved: object) -> tuple[dict[str, Any], bytes]:
    if not isinstance(saved, bytes) or len(saved) < HEAD.size:
        raise SkipCTSError("the saved model is damaged: it has no header")
    version, checksum, length = HEAD.unpack_from(saved)
    if version != STATE_VERSION:
        raise SkipCTSError(
            f"the saved model has version {version}: damaged, or from a newer skipcts"
        )
    if crc32(memoryview(saved)[HEAD.size :]) != checksum:
        raise SkipCTSError("the saved model is damaged: its checksum does not match")
    try:
        return dict(json.loads(saved[HEAD.size : HEAD.size + length])), saved[HEAD.size + length :]
    except (TypeError, ValueError):
        raise SkipCTSError("the saved model is damaged: its arguments cannot be read") from None
