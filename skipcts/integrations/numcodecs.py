"""The numcodecs codec "skipcts", which numcodecs finds by entry point."""

from typing import Any

from skipcts.errors import import_extra
from skipcts.integrations import DEFAULT_LEVEL, configuration, configured_dictionary
from skipcts.settings.registry import configure
from skipcts.streams.dictionary import Dictionary
from skipcts.streams.oneshot import compress, decompress

import_extra("numcodecs", "numcodecs")

from numcodecs.abc import Codec  # noqa: E402
from numcodecs.compat import ensure_contiguous_ndarray, ndarray_copy  # noqa: E402


class SkipCTS(Codec):  # type: ignore[misc]
    """Compresses each buffer with skipmix at `level`. Threads can share it."""

    codec_id = "skipcts"
    dictionary: Dictionary | None = None

    def __init__(
        self, level: int = DEFAULT_LEVEL, dictionary: Dictionary | bytes | str | None = None
    ) -> None:
        self.level = configure("skipmix", level=level).options()["level"]
        if dictionary is not None:
            self.dictionary = configured_dictionary(dictionary)

    def get_config(self) -> dict[str, Any]:
        return {"id": self.codec_id, **configuration(self.level, self.dictionary)}

    def encode(self, buf: Any) -> bytes:
        data = ensure_contiguous_ndarray(buf).view("u1")
        return compress(data, level=self.level, dictionary=self.dictionary)

    def decode(self, buf: Any, out: Any = None) -> Any:
        room = None if out is None else ensure_contiguous_ndarray(out).nbytes
        data = ensure_contiguous_ndarray(buf)
        return ndarray_copy(decompress(data, max_length=room, dictionary=self.dictionary), out)
