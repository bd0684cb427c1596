"""The zarr 3 codec "skipcts", which zarr finds by entry point."""

import asyncio
from dataclasses import dataclass
from typing import Any, Self

from skipcts.errors import import_extra
from skipcts.integrations import DEFAULT_LEVEL, configuration, configured_dictionary
from skipcts.settings.registry import configure
from skipcts.streams.dictionary import Dictionary
from skipcts.streams.oneshot import compress, decompress

import_extra("zarr", "zarr")

from zarr.abc.codec import BytesBytesCodec  # noqa: E402
from zarr.core.array_spec import ArraySpec  # noqa: E402
from zarr.core.buffer import Buffer  # noqa: E402


@dataclass(frozen=True)
class SkipCTSCodec(BytesBytesCodec):
    """Compresses each chunk with skipmix at `level`."""

    is_fixed_size = False

    level: int = DEFAULT_LEVEL
    dictionary: Dictionary | None = None

    def __post_init__(self) -> None:
        settings = configure("skipmix", level=self.level)
        object.__setattr__(self, "level", settings.options()["level"])
        object.__setattr__(self, "dictionary", configured_dictionary(self.dictionary))

    @classmethod
    def from_dict(cls, data: dict[str, Any]) -> Self:
        return cls(**data.get("configuration", {}))

    def to_dict(self) -> dict[str, Any]:
        return {"name": "skipcts", "configuration": configuration(self.level, self.dictionary)}

    async def _encode_single(self, chunk: Buffer, spec: ArraySpec) -> Buffer:
        data = await asyncio.to_thread(
            compress, chunk.to_bytes(), level=self.level, dictionary=self.dictionary
        )
        return spec.prototype.buffer.from_bytes(data)

    async def _decode_single(self, chunk: Buffer, spec: ArraySpec) -> Buffer:
        data = await asyncio.to_thread(decompress, chunk.to_bytes(), dictionary=self.dictionary)
        return spec.prototype.buffer.from_bytes(data)

    def compute_encoded_size(self, input_byte_length: int, chunk_spec: ArraySpec) -> int:
        raise NotImplementedError("the compressed size depends on the data")
