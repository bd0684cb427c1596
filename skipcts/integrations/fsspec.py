"""Importing this module teaches fsspec the compression "skipcts" and the suffix .sct."""

from typing import IO, Any

from skipcts.errors import import_extra
from skipcts.integrations import DEFAULT_LEVEL
from skipcts.streams.file import SkipCTSFile


class _Name(str):
    """The compression's name. Unpickling it, as a Dask worker does, imports this module."""

    def __reduce__(self) -> tuple[type["_Name"], tuple[str]]:
        return _Name, ("skipcts",)


def _wrap(file: IO[bytes], mode: str = "rb", **options: Any) -> SkipCTSFile:
    if not mode.startswith("r") and "model" not in options:
        options.setdefault("level", DEFAULT_LEVEL)
    return SkipCTSFile(file, mode, **options)


import_extra("fsspec.compression", "fsspec").register_compression(
    _Name("skipcts"), _wrap, "sct", force=True
)
