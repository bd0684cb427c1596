"""The numcodecs codec "skipcts", which numcodecs finds by entry point."""

from typing import Any

from skipcts.errors import import_extra
from skipcts.integrations import DEFAULT_LEVEL
from skipcts.settings.registry import configure
from skipcts.streams.oneshot import compress, decompress

import_extra("numcodecs", "numcodecs")

from numcodecs.abc import Codec  # noqa: E402
from numcodecs.compat import ensure_contiguous_ndarray, ndarray_copy  # noqa: E402


class SkipCTS(Codec):  # type: ignore[misc]
    """Compresses each buffer with skipmix at `level`. It has no state, so threads can share it."""

    codec_id = "skipcts"

    def __init__(self, level: int = DEFAULT_LEVEL) -> None:
        self.level = configure("skipmix", level=level).options()["level"]

    def encode(self, buf: Any) -> bytes:
        return compress(ensure_contiguous_ndarray(buf).view("u1"), level=self.level)

    def decode(self, buf: Any, out: Any = None) -> Any:
        room = None if out is None else ensure_contiguous_ndarray(out).nbytes
        return ndarray_copy(decompress(ensure_contiguous_ndarray(buf), max_length=room), out)
