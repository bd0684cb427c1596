"""Compression and sequence prediction with Skip Context Tree Switching and D2-CTW.

The interface here follows `lzma`. The predictors are in `skipcts.models`.
"""

from skipcts.analysis.log_loss import log_loss
from skipcts.errors import SkipCTSError
from skipcts.settings.base import Settings
from skipcts.settings.registry import configure
from skipcts.streams.dictionary import Dictionary, train_dictionary
from skipcts.streams.file import SkipCTSFile, open
from skipcts.streams.incremental import FLUSH_BLOCK, FLUSH_FRAME, Compressor, Decompressor
from skipcts.streams.oneshot import compress, decompress

__version__ = "2.1.0"

__all__ = [
    "FLUSH_BLOCK",
    "FLUSH_FRAME",
    "Compressor",
    "Decompressor",
    "Dictionary",
    "Settings",
    "SkipCTSError",
    "SkipCTSFile",
    "compress",
    "configure",
    "decompress",
    "log_loss",
    "open",
    "train_dictionary",
]
