"""Importing this module teaches fsspec the suffix .sct and the compression "skipcts".

fsspec passes no options to a compression, so each level is one too: "skipcts-1" to "skipcts-9".
"""

from functools import partial
from typing import IO, Any

from skipcts.errors import import_extra
from skipcts.integrations import DEFAULT_LEVEL
from skipcts.streams.file import SkipCTSFile


class _Name(str):
    """A compression's name. Unpickling it, as a Dask worker does, imports this module."""

    def __reduce__(self) -> tuple[type["_Name"], tuple[str]]:
        return _Name, (str(self),)


def _wrap(file: IO[bytes], mode: str = "rb", **options: Any) -> SkipCTSFile:
    if mode.startswith("r"):
        options.pop("level", None)
    elif "model" not in options:
        # The keywords of `fsspec.open` go to the file system, which keeps them.
        given = getattr(getattr(file, "fs", None), "storage_options", {})
        options.setdefault("level", given.get("level", DEFAULT_LEVEL))
    return SkipCTSFile(file, mode, **options)


_register = import_extra("fsspec.compression", "fsspec").register_compression
_register(_Name("skipcts"), _wrap, "sct", force=True)
for _level in range(1, 10):
    _register(_Name(f"skipcts-{_level}"), partial(_wrap, level=_level), [], force=True)
