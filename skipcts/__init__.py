"""Compression and sequence prediction with Skip Context Tree Switching and D2-CTW.

The interface here follows `lzma`. The predictors are in `skipcts.models`.
"""

from skipcts.errors import SkipCTSError
from skipcts.models.registry import configure
from skipcts.models.settings import Settings
from skipcts.streams.file import SkipCTSFile, open
from skipcts.streams.incremental import Compressor, Decompressor
from skipcts.streams.oneshot import compress, decompress

__version__ = "1.0.0"

__all__ = [
    "Compressor",
    "Decompressor",
    "Settings",
    "SkipCTSError",
    "SkipCTSFile",
    "compress",
    "configure",
    "decompress",
    "open",
]
