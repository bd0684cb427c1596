"""The compressors that a report can compare: our models, and their peers."""

import shutil
import subprocess
import tempfile
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import NamedTuple

from skipcts.errors import import_extra
from skipcts.settings.base import Settings
from skipcts.streams.dictionary import Dictionary
from skipcts.streams.oneshot import compress, decompress
from skipcts.units import MIB


class Codec(NamedTuple):
    name: str
    compress: Callable[[bytes], bytes]
    decompress: Callable[[bytes], bytes]
    settings: Settings | None = None  # None for a peer


def own_codec(settings: Settings, dictionary: Dictionary | None = None) -> Codec:
    encode = partial(compress, model=settings, dictionary=dictionary)
    decode = partial(decompress, memory_limit=settings.memory, dictionary=dictionary)
    return Codec(settings.describe(), encode, decode, settings)


def peers() -> list[Codec]:
    """The standard library's compressors at their best, and PPMd and zpaq if installed."""
    found = []
    for peer in (_gzip, _bzip2, _xz, ppmd):
        with suppress(ImportError):  # a Python can be built without any of them
            found.append(peer())
    if shutil.which("zpaq"):
        found.append(Codec("zpaq -m5", _zpaq_compress, _zpaq_decompress))
    return found


def _gzip() -> Codec:
    import gzip

    return Codec("gzip -9", partial(gzip.compress, mtime=0), gzip.decompress)


def _bzip2() -> Codec:
    import bz2

    return Codec("bzip2 -9", bz2.compress, bz2.decompress)


def _xz() -> Codec:
    import lzma

    return Codec("xz -9e", partial(lzma.compress, preset=9 | lzma.PRESET_EXTREME), lzma.decompress)


def ppmd() -> Codec:
    """PPMd variant H at order 8. Its stream has no end, so the size is stored first."""
    pyppmd = import_extra("pyppmd", "peers")
    order, memory = 8, 256 * MIB

    def encode(data: bytes) -> bytes:
        encoder = pyppmd.Ppmd7Encoder(order, memory)
        return bytes(len(data).to_bytes(4, "little") + encoder.encode(data) + encoder.flush())

    def decode(data: bytes) -> bytes:
        decoder, size = pyppmd.Ppmd7Decoder(order, memory), int.from_bytes(data[:4], "little")
        # The decoder reads ahead, and without padding would wait for more input.
        return bytes(decoder.decode(data[4:] + bytes(8), size)) if size else b""

    return Codec("PPMd o8", encode, decode)


def _zpaq(arguments: str, data: bytes, source: str, result: str) -> bytes:
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, source).write_bytes(data)
        done = subprocess.run(["zpaq", *arguments.split()], cwd=folder, capture_output=True)
        if done.returncode:
            raise ValueError(f"zpaq failed with status {done.returncode}")
        return Path(folder, result).read_bytes()


def _zpaq_compress(data: bytes) -> bytes:
    return _zpaq("a a.zpaq f -m5 -t1 -noattributes", data, "f", "a.zpaq")


def _zpaq_decompress(data: bytes) -> bytes:
    return _zpaq("x a.zpaq -t1", data, "a.zpaq", "f")
