"""The compressors that a report can compare: our models, and their peers."""

import shutil
import subprocess
import tempfile
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from skipcts.errors import import_extra
from skipcts.settings.base import Settings
from skipcts.streams.budget import budget_for
from skipcts.streams.dictionary import Dictionary, primer_of
from skipcts.streams.oneshot import compress, decompress
from skipcts.units import KIB, MIB

# A peer is given this much at a time, so that signals are handled promptly.
PIECE = 64 * KIB


class Codec(NamedTuple):
    name: str
    compress: Callable[[bytes], bytes]
    decompress: Callable[[bytes], bytes]
    settings: Settings | None = None  # None for a peer


def own_codec(settings: Settings, dictionary: Dictionary | None = None) -> Codec:
    encode = partial(compress, model=settings, dictionary=dictionary)
    limit = budget_for(settings, primer_of(dictionary)).total
    decode = partial(decompress, memory_limit=limit, dictionary=dictionary)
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


def _pieces(data: bytes) -> Iterator[bytes]:
    return (data[start : start + PIECE] for start in range(0, len(data), PIECE))


def _streaming(name: str, compressor: Callable[[], Any], decompressor: Callable[[], Any]) -> Codec:
    def encode(data: bytes) -> bytes:
        stream = compressor()
        return b"".join([*map(stream.compress, _pieces(data)), stream.flush()])

    def decode(data: bytes) -> bytes:
        return b"".join(map(decompressor().decompress, _pieces(data)))

    return Codec(name, encode, decode)


def _gzip() -> Codec:
    import zlib

    framing = 16 + zlib.MAX_WBITS
    compressor = partial(zlib.compressobj, 9, wbits=framing)
    return _streaming("gzip -9", compressor, partial(zlib.decompressobj, framing))


def _bzip2() -> Codec:
    import bz2

    return _streaming("bzip2 -9", bz2.BZ2Compressor, bz2.BZ2Decompressor)


def _xz() -> Codec:
    import lzma

    compressor = partial(lzma.LZMACompressor, preset=9 | lzma.PRESET_EXTREME)
    return _streaming("xz -9e", compressor, lzma.LZMADecompressor)


def ppmd() -> Codec:
    """PPMd variant H at order 8. Its stream has no end, so the size is stored first."""
    pyppmd = import_extra("pyppmd", "peers")
    order, memory = 8, 256 * MIB

    def encode(data: bytes) -> bytes:
        encoder = pyppmd.Ppmd7Encoder(order, memory)
        coded = [*map(encoder.encode, _pieces(data)), encoder.flush()]
        return b"".join([len(data).to_bytes(4, "little"), *coded])

    def decode(data: bytes) -> bytes:
        decoder, size = pyppmd.Ppmd7Decoder(order, memory), int.from_bytes(data[:4], "little")
        # The decoder reads ahead, and without padding would wait for more input.
        payload, pieces = data[4:] + bytes(8), []
        for start in range(0, size, PIECE):
            pieces.append(decoder.decode(b"" if start else payload, min(size - start, PIECE)))
        return b"".join(pieces)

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
